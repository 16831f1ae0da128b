"""Finds the subtours of a labeling: the vertex sets of one label in which avoiding cycles costs extra.

They are the sets that Edmonds' algorithm contracts at a loss, so a model that has them prices that labeling exactly. A
member with only one neighbor in the set is left out, since its two-way pair is in every model anyway. So is a whole set
that is a tree of such pairs. Nested sets can add up to quadratic size, so the search stops after linear work.

A large set also takes in the vertices that would have parents only inside it if they had its label. Otherwise
flipping one would evade the subtour, and a dense component would need one subtour after another. These hangers-on
differ between solutions, so they stay out where they would be the majority: such a set would hardly ever occur again.
"""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Graph, i32, i64, octets, span, u8_ptr, view

from portfolio.graph.compiled import Branching
from portfolio.graph.dag import Dag
from portfolio.problems.formulations import Subtour

WORK_PER_ARC = cython.declare(i64, 20)
LEAST_WORK = cython.declare(i64, 1_000_000)
LARGE_SUBTOUR = cython.declare(i32, 13)


@cython.final
@cython.cclass
class Peeler:
    """Removes from a vertex set each member with at most one neighbor in the set, until no such member is left."""

    graph: Graph
    degree: vector[i32]  # a member's neighbors in the set; -1 for any other vertex
    seen_by: vector[i32]  # the last vertex whose neighbors were listed, and had this one
    neighbors: vector[i32]
    work: i64

    @cython.cfunc
    def list_neighbors(self, v: i32) -> i32:
        self.neighbors.clear()
        side: i32
        for side in range(2):
            self.work += self.graph.parents(v, side).size()
            for w in self.graph.parents(v, side):
                if self.degree[w] >= 0 and self.seen_by[w] != v:
                    self.seen_by[w] = v
                    self.neighbors.push_back(w)
        for w in self.neighbors:
            self.seen_by[w] = -1
        return self.neighbors.size()

    @cython.cfunc
    def core(self, members: vector[i32]) -> vector[i32]:
        for v in members:
            self.degree[v] = 0
        for v in members:
            self.degree[v] = self.list_neighbors(v)
        for origin in members:
            leaf: i32 = origin
            while 0 <= self.degree[leaf] <= 1:
                self.degree[leaf] = -1
                if self.list_neighbors(leaf):
                    leaf = self.neighbors[0]
                    self.degree[leaf] -= 1
        rest = vector[i32]()
        for v in members:
            if self.degree[v] >= 0:
                rest.push_back(v)
            self.degree[v] = -1
        return rest

    @cython.cfunc
    def hangers_on(self, members: vector[i32], labels: u8_ptr) -> vector[i32]:
        """The children of a subtour's `members` that have the other label and lie in the same strong component.

        A child is left out if it also has a parent of the members' label that is no member.
        """
        label: i32 = labels[members[0]]
        found = vector[i32]()
        self.neighbors.clear()
        for v in members:
            self.degree[v] = 0
        for v in members:
            self.work += self.graph.children(v, label).size()
            for child in self.graph.children(v, label):
                if labels[child] != label and self.seen_by[child] < 0 and self.graph.share_cycle(v, child):
                    self.seen_by[child] = v
                    self.neighbors.push_back(child)
        for child in self.neighbors:
            self.seen_by[child] = -1
            self.work += self.graph.parents(child, label).size()
            for parent in self.graph.parents(child, label):
                if labels[parent] == label and self.degree[parent] < 0:
                    break
            else:
                found.push_back(child)
        for v in members:
            self.degree[v] = -1
        return found


@cython.cfunc
@cython.exceptval(check=False)
def surest(graph: Graph, members: vector[i32], label: i32) -> i32:
    """The member likeliest to keep `label`: the one whose children under that label most outnumber its parents."""
    best: i32 = -1
    best_margin: i32 = 0
    for v in members:
        margin: i32 = graph.children(v, label).size() - graph.parents(v, label).size()
        if best < 0 or margin > best_margin:
            best, best_margin = v, margin
    return best


def find_subtours(dag: Dag, labels: bytes) -> list[Subtour]:
    above_array, losing = Branching(dag, labels).nesting()
    graph, above = view(dag), span(above_array)
    first_inside = vector[i32](above.size(), -1)
    next_beside = vector[i32](above.size(), -1)
    for node in range(above.size()):
        if above[node] >= 0:
            next_beside[node], first_inside[above[node]] = first_inside[above[node]], node
    peeler: Peeler = Peeler()
    peeler.graph = graph
    peeler.degree.assign(graph.vertex_count, -1)
    peeler.seen_by.assign(graph.vertex_count, -1)
    subtours, members, stack = [], vector[i32](), vector[i32]()
    for whole in span(losing):
        if peeler.work > LEAST_WORK + WORK_PER_ARC * graph.arc_count:
            break
        members.clear()
        stack.push_back(whole)
        while not stack.empty():
            node = stack.back()
            stack.pop_back()
            if node < graph.vertex_count:
                members.push_back(node)
            node = first_inside[node]
            while node >= 0:
                stack.push_back(node)
                node = next_beside[node]
        members = peeler.core(members)
        if not members.empty():
            label: i32 = labels[members[0]]
            anchor = surest(graph, members, label)
            if cython.cast(i32, members.size()) >= LARGE_SUBTOUR:
                hangers_on = peeler.hangers_on(members, octets(labels))
                if hangers_on.size() < members.size():
                    for v in hangers_on:
                        members.push_back(v)
            subtours.append(Subtour(label, frozenset([v for v in members]), anchor))  # noqa: C416
    return subtours
