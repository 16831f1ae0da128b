"""The O(3^d (n + m)) search tree of Millani, Molter, Niedermeier and Sorge, with rising budgets. It is exact.

Two points differ from the rules as printed, which can give wrong distances. Satisfy Label deletes a Merge-to-Fork
arc at any degree. Set Label runs only once the branching vertex is satisfied, after Arc Branch.
"""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.graph.compiled import ResidualGraph
from cython.cimports.portfolio.native import FORK, FREE, MERGE, byte_array, i32, i64, u8
from cython.cimports.portfolio.solvers.compiled import Branch

from portfolio.solvers.budgets import search_with_rising_budgets
from portfolio.solvers.task import RaceTask


@cython.final
@cython.cclass
class SearchTree:
    task: RaceTask
    graph: ResidualGraph
    label: vector[u8]
    labeled: vector[i32]
    pending: vector[i32]
    undecided: vector[i32]  # the vertices that the rules leave unlabeled at the root
    neighbors: vector[i32]  # at 6 * v + 3 * side + label: v's remaining neighbors on that side with that label
    branches: vector[Branch]
    nodes = cython.declare(i64, visibility="readonly")

    def __init__(self, task: RaceTask) -> None:
        self.task = task
        self.graph = task.formulations.residual_graph()
        count: i32 = task.dag.vertex_count
        self.label.assign(count, FREE)
        self.neighbors.assign(6 * cython.cast(i64, count), 0)
        for v in range(count):
            self.pending.push_back(v)
            for side in range(2):
                self.neighbors[self.slot(v, side, FREE)] = self.graph.degree[side][v]
        self.set_labels()
        for v in range(count):
            if self.label[v] == FREE:
                self.undecided.push_back(v)
        self.graph.find_conflicts()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def slot(self, v: i64, side: i32, label: i32) -> i64:
        return 6 * v + 3 * side + label

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_arc(self, arc: i32, change: i32) -> cython.void:
        for side in range(2):
            far_label = self.label[self.graph.end[side][arc]]
            self.neighbors[self.slot(self.graph.end[1 - side][arc], side, far_label)] += change

    @cython.cfunc
    def delete(self, arc: i32) -> cython.void:
        self.count_arc(arc, -1)
        self.graph.delete(arc)
        for side in range(2):
            self.pending.push_back(self.graph.end[side][arc])

    @cython.cfunc
    def relabel(self, v: i32, label: i32) -> cython.void:
        for side in range(2):
            for arc in self.graph.arcs_at(v, side):
                if not self.graph.gone[arc]:
                    w: i32 = self.graph.end[side][arc]
                    self.neighbors[self.slot(w, 1 - side, self.label[v])] -= 1
                    self.neighbors[self.slot(w, 1 - side, label)] += 1
                    if self.label[w] == FREE and label != FREE:
                        self.pending.push_back(w)
        self.label[v] = label

    @cython.cfunc
    def satisfy_label(self, v: i32, label: i32, kept: i32) -> cython.void:
        """Label v, and delete its arcs to all parents under that label, except the arc `kept` (-1 for none)."""
        self.relabel(v, label)
        self.labeled.push_back(v)
        for arc in self.graph.arcs_at(v, label):
            if arc != kept and not self.graph.gone[arc]:
                self.delete(arc)

    @cython.cfunc
    @cython.exceptval(check=False)
    def parent_arc(self, v: i32, label: i32, position: i32) -> i32:
        """Return the index in `arcs_at(v, label)` of the next arc that v could keep to a parent, or -1 if none is left.

        Deleted arcs are ignored. If some parent has `label` already, the first arc to such a parent is the only choice,
        and it is returned only if `position` is 0. Otherwise, it is the first arc to a free parent from `position` on.
        """
        wanted: i32 = label if self.neighbors[self.slot(v, label, label)] else FREE
        arcs = self.graph.arcs_at(v, label)
        if wanted == FREE or position == 0:
            for i in range(position, arcs.size()):
                if not self.graph.gone[arcs[i]] and self.label[self.graph.end[label][arcs[i]]] == wanted:
                    return i
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def set_label_applies(self, v: i32, label: i32) -> cython.bint:
        parents: i32 = self.graph.degree[label][v]
        if parents != 1:
            return parents == 0
        if self.neighbors[self.slot(v, label, label)]:
            return True
        return self.graph.degree[1 - label][v] > 1 and not self.neighbors[self.slot(v, 1 - label, FREE)]

    @cython.cfunc
    def set_labels(self) -> cython.void:
        label: i32
        while not self.pending.empty():
            v: i32 = self.pending.back()
            self.pending.pop_back()
            for label in range(FORK, MERGE - 1, -1):
                if self.label[v] == FREE and self.set_label_applies(v, label):
                    place = self.parent_arc(v, label, 0)
                    self.satisfy_label(v, label, self.graph.arcs_at(v, label)[place] if place >= 0 else -1)

    @cython.cfunc
    def undo(self, labeled: cython.size_t, deleted: cython.size_t) -> cython.void:
        for i in range(deleted, self.graph.deleted.size()):
            self.count_arc(self.graph.deleted[i], 1)
        self.graph.restore(deleted)
        while self.labeled.size() > labeled:
            self.relabel(self.labeled.back(), FREE)
            self.labeled.pop_back()

    @cython.cfunc
    def label_branch(self) -> cython.bint:
        """Open a branch at the unlabeled vertex that is likely to force the most deletions. False if there is none."""
        best: i32 = -1
        best_score: i64 = -1
        side: i32
        for v in self.undecided:
            if self.label[v] != FREE:
                continue
            score: i64 = cython.cast(i64, self.graph.degree[0][v]) * self.graph.degree[1][v]
            for side in range(2):
                eligible: cython.bint = (
                    self.neighbors[self.slot(v, side, side)] or not self.neighbors[self.slot(v, side, FREE)]
                )
                if eligible and score > best_score:
                    best, best_score = v, score
        if best >= 0:
            cheaper: i32 = self.graph.degree[FORK][best] <= self.graph.degree[MERGE][best]
            self.branches.push_back(Branch(best, cheaper, 0, 0, self.labeled.size(), self.graph.deleted.size()))
        return best >= 0

    @cython.cfunc
    def arc_branch(self) -> cython.bint:
        """Backtrack to the deepest branch with an untried label or kept arc, and apply that. False if none is left."""
        while not self.branches.empty():
            branch = cython.address(self.branches[self.branches.size() - 1])
            self.undo(branch.labeled, branch.deleted)
            while branch.labels_tried < 2:
                label: i32 = branch.first_label ^ branch.labels_tried
                place = self.parent_arc(branch.vertex, label, branch.next_arc)
                if place >= 0 or branch.next_arc == 0:
                    branch.next_arc = max(place, 0) + 1
                    kept: i32 = self.graph.arcs_at(branch.vertex, label)[place] if place >= 0 else -1
                    self.satisfy_label(branch.vertex, label, kept)
                    self.set_labels()
                    return True
                branch.labels_tried += 1
                branch.next_arc = 0
            self.branches.pop_back()
        return False

    def bound(self) -> int:
        needed: i64 = self.graph.deleted.size() + self.graph.packing_bound()
        return needed

    def advance(self, budget: i64, most_nodes: i64) -> bool:
        for _ in range(most_nodes):
            self.nodes += 1
            spent: i64 = self.graph.deleted.size()
            if spent <= budget and spent + self.graph.packing_bound() <= budget and not self.label_branch():
                self.task.report_count("nodes", self.nodes)
                self.task.report_solution(byte_array(self.label))
                break
            if not self.arc_branch():
                return False
        return True


def solve_by_labels(task: RaceTask) -> None:
    search_with_rising_budgets(task, SearchTree(task))
