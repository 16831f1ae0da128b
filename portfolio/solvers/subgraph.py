"""Exact branching on forbidden subgraphs, after Millani, Molter, Niedermeier and Sorge, with rising budgets.

The tree has O(5^d) nodes for arcs and O(6^d) for vertices, and each takes linear time.

Of a forbidden subgraph, a solution deletes one of two arcs in, one of two arcs out, or an arc of the path between.
Inner vertices of the path have no other arcs, so its lightest arc can stand for all, and its first vertex for them.
A digraph without forbidden subgraphs may still have cycles. They are disjoint, so each just loses its lightest arc.
"""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.graph.compiled import ResidualGraph
from cython.cimports.portfolio.native import i32, i64, u8
from cython.cimports.portfolio.solvers.compiled import Level

from portfolio.solvers.budgets import search_with_rising_budgets
from portfolio.solvers.task import RaceTask


@cython.final
@cython.cclass
class SubgraphSearch:
    task: RaceTask
    graph: ResidualGraph
    kept: vector[u8]  # items whose deletion an earlier sibling has covered
    choices: vector[i32]  # the items to branch on, level after level
    levels: vector[Level]
    spent: i64
    behind_merge: vector[i64]  # by vertex: the last node at which a walk from two arcs in came here
    nodes = cython.declare(i64, visibility="readonly")

    def __init__(self, task: RaceTask) -> None:
        self.task = task
        self.graph = task.formulations.residual_graph()
        self.kept.assign(max(task.dag.arc_count, task.dag.vertex_count), False)
        self.behind_merge.assign(task.dag.vertex_count, -1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def first_arc(self, v: i32, side: i32) -> i32:
        arc: i32
        for arc in self.graph.arcs_at(v, side):
            if not self.graph.gone[arc]:
                return arc
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def path_end(self, v: i32) -> i32:
        """If v has two or more arcs in, walk forward from v and return the first vertex with two or more arcs out.

        Returns -1 otherwise, or if the walk meets a sink or a vertex that was already walked at this search node.
        """
        if self.graph.degree[1][v] < 2:
            return -1
        while self.behind_merge[v] != self.nodes:
            self.behind_merge[v] = self.nodes
            if self.graph.degree[0][v] != 1:
                return v if self.graph.degree[0][v] else -1
            v = self.graph.end[0][self.first_arc(v, 0)]
        return -1

    @cython.cfunc
    def choose(self, item: i32) -> cython.void:
        for i in range(self.levels.back().first, self.choices.size()):
            if self.choices[i] == item:
                return
        if item >= 0 and not self.kept[item]:
            self.choices.push_back(item)

    @cython.cfunc
    def choose_two(self, v: i32, side: i32) -> cython.void:
        """Pick two remaining arcs out of v (`side` 0) or into v (1), and add their items to the choices to branch on.

        Arcs whose items must stay are picked first, since they add no choice.
        """
        needed: i32 = 2
        for must_stay in range(1, -1, -1):
            for arc in self.graph.arcs_at(v, side):
                item: i32 = self.graph.outer_item(arc, side)
                if needed and not self.graph.gone[arc] and self.kept[item] == must_stay:
                    self.choose(item)
                    needed -= 1

    @cython.cfunc
    def branch(self, last: i32) -> cython.void:
        self.levels.push_back(Level(self.choices.size(), self.choices.size(), self.graph.deleted.size(), self.spent))
        first: i32 = last
        lightest: i32 = -1
        while self.graph.degree[1][first] == 1:
            arc = self.first_arc(first, 1)
            if lightest < 0 or self.graph.graph.arc_weight(arc) < self.graph.graph.arc_weight(lightest):
                lightest = arc
            first = self.graph.end[1][arc]
        self.choose(self.graph.path_item(first, lightest))
        self.choose(self.graph.path_item(last, lightest))
        self.choose_two(first, 1)
        self.choose_two(last, 0)

    @cython.cfunc
    def next_choice(self) -> cython.bint:
        while not self.levels.empty():
            level = cython.address(self.levels[self.levels.size() - 1])
            self.graph.restore(level.deleted)
            self.spent = level.spent
            if level.following > level.first:
                self.kept[self.choices[level.following - 1]] = True
            if level.following < cython.cast(i32, self.choices.size()):
                self.spent += self.graph.delete_item(self.choices[level.following])
                level.following += 1
                return True
            for i in range(level.first, level.following):
                self.kept[self.choices[i]] = False
            self.choices.resize(level.first)
            self.levels.pop_back()
        return False

    @cython.cfunc
    def branch_or_report(self) -> cython.bint:
        """Branch on a forbidden subgraph, or report the solution if none is left. Returns whether it reported."""
        for v in self.graph.conflicted:
            last = self.path_end(v)
            if last >= 0:
                self.branch(last)
                return False
        self.task.report_count("nodes", self.nodes)
        deleted = [self.choices[level.following - 1] for level in self.levels]
        self.task.report_solution(self.graph.solution(deleted))
        return True

    def bound(self) -> int:
        needed: i64 = self.graph.packing_bound()
        return needed

    def advance(self, budget: i64, most_nodes: i64) -> bool:
        for _ in range(most_nodes):
            self.nodes += 1
            is_leaf: cython.bint = self.spent + self.graph.packing_bound() <= budget and self.branch_or_report()
            if not self.next_choice():
                return False
            if is_leaf:
                break
        return True


def solve_by_subgraphs(task: RaceTask) -> None:
    search_with_rising_budgets(task, SubgraphSearch(task))
