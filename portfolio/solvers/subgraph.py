"""The O(5^d) branching on forbidden subgraphs, with rising budgets. It uses no labelings.

Of a forbidden subgraph, a solution deletes one of two arcs in, one of two arcs out, or an arc of the path between.
Inner vertices of the path have no other arcs, so one of its arcs can stand for all.
"""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, int_array, u8
from cython.cimports.portfolio.solvers.shrinking import ShrinkingGraph

from portfolio.solvers.budgets import search_with_rising_budgets
from portfolio.solvers.task import Task


@cython.final
@cython.cclass
class SubgraphSearch:
    task: Task
    graph: ShrinkingGraph
    kept: vector[u8]  # arcs whose deletion an earlier sibling has covered
    choices: vector[i32]  # the arcs to branch on, level after level
    level_start: vector[i32]
    level_next: vector[i32]
    entry: vector[i32]  # for a vertex behind one with two arcs in: the arc that leads there, else -1
    nodes = cython.declare(i64, visibility="readonly")

    def __init__(self, task: Task) -> None:
        self.task = task
        self.graph = ShrinkingGraph(task.dag)
        self.graph.find_suspects()
        self.kept.assign(task.dag.arc_count, False)
        self.entry.assign(task.dag.vertex_count, -1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_path_end(self) -> i32:
        """The first vertex with two arcs out at or behind one with two arcs in, or -1 in a funnel."""
        for v in self.graph.suspects:
            self.entry[v] = -1
            for arc in self.graph.arcs_at(v, 1):
                if not self.graph.gone[arc]:
                    u: i32 = self.graph.end[1][arc]
                    if self.graph.degree[1][v] > 1 or self.entry[u] >= 0:
                        self.entry[v] = arc
                    break
            if self.entry[v] >= 0 and self.graph.degree[0][v] > 1:
                return v
        return -1

    @cython.cfunc
    def choose_two(self, v: i32, side: i32) -> cython.void:
        """Two arcs on one side of v. Arcs that must stay count among them, and are no choice."""
        needed: i32 = 2
        for arc in self.graph.arcs_at(v, side):
            needed -= self.kept[arc]
        for arc in self.graph.arcs_at(v, side):
            if needed > 0 and not self.kept[arc] and not self.graph.gone[arc]:
                self.choices.push_back(arc)
                needed -= 1

    @cython.cfunc
    def branch(self, last: i32) -> cython.void:
        self.level_start.push_back(self.choices.size())
        self.level_next.push_back(self.choices.size())
        first: i32 = last
        path_arc: i32 = -1
        while self.graph.degree[1][first] == 1:
            if not self.kept[self.entry[first]]:
                path_arc = self.entry[first]
            first = self.graph.end[1][self.entry[first]]
        self.choose_two(first, 1)
        self.choose_two(last, 0)
        if path_arc >= 0:
            self.choices.push_back(path_arc)

    @cython.cfunc
    def next_choice(self) -> cython.bint:
        while not self.level_start.empty():
            depth = self.level_start.size() - 1
            self.graph.restore(depth)
            position: i32 = self.level_next[depth]
            if position > self.level_start[depth]:
                self.kept[self.choices[position - 1]] = True
            if position < cython.cast(i32, self.choices.size()):
                self.graph.delete(self.choices[position])
                self.level_next[depth] += 1
                return True
            for i in range(self.level_start[depth], position):
                self.kept[self.choices[i]] = False
            self.choices.resize(self.level_start[depth])
            self.level_start.pop_back()
            self.level_next.pop_back()
        return False

    def bound(self) -> int:
        return self.graph.packing_bound()

    def advance(self, budget: i64, most_nodes: i64) -> bool:
        for _ in range(most_nodes):
            self.nodes += 1
            if cython.cast(i64, self.graph.deleted.size()) + self.graph.packing_bound() <= budget:
                last = self.find_path_end()
                if last < 0:
                    self.task.report_count("nodes", self.nodes)
                    self.task.report_deletion(int_array(self.graph.deleted))
                    break
                self.branch(last)
            if not self.next_choice():
                return False
        return True


def solve(task: Task) -> None:
    search_with_rising_budgets(task, SubgraphSearch(task))
