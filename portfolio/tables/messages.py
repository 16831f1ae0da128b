"""A Lagrangian lower bound by smoothed message passing.

The tables are gathered into clusters. Messages move cost between clusters over the variables that they
share (a separator) and sum to zero there, so the clusters' minima always add up to a lower bound. Balancing soft
minima at a falling temperature, rather than exact ones, keeps the ascent from stalling below the LP optimum.
"""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

import cython
from cython.cimports.libc.math import llround, sqrt
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Span, count_bits, f32, f32_ptr, f64, i32, i64, long_array, longs, span
from cython.cimports.portfolio.native.records import Link
from cython.cimports.portfolio.tables.costs import CostTables, PairMap
from cython.cimports.portfolio.tables.lanes import LANE_BITS, LANES, add_lanes, quick_exp, quick_log, scale_lanes

# Beliefs are exp(-cost / temperature) in single precision. States below NEGLIGIBLE are left alone, so that their
# messages do not drift, and FLOOR keeps the arithmetic clear of slow denormal numbers.
NEGLIGIBLE = cython.declare(f32, 1e-6)
FLOOR = cython.declare(f32, 1e-26)


class MessagePassing:
    if TYPE_CHECKING:  # declared in the .pxd
        clusters_of: vector[vector[int]]  # by variable
        links_at: vector[vector[int]]  # by separator
        links: vector[Link]
        messages: vector[float]
        costs: vector[float]  # with the messages added, and each minimum taken off
        beliefs: vector[float]
        scratch: vector[float]
        rows: vector[float]
        projections: vector[int]
        temperature: float
        bound: float
        slack: float  # what the beliefs expect to pay above the bound: once balanced, all that cooling can still gain

    def __init__(self, tables: CostTables) -> None:
        """Start with a cluster for each table that no other covers. `separate` ties them together."""
        self.clusters = CostTables(tables.variable_count, tables.constant)
        self.separators = CostTables(tables.variable_count)
        self.clusters_of.resize(tables.variable_count)
        self.projection_of, self.cluster_with, self.pair_separator = PairMap(), PairMap(), PairMap()
        self.temperature = 1
        # Over-relaxation: small steps are taken this much further. The farther cost must travel, the more it helps.
        self.overshoot = min(0.95, max(0.7, 1 - 10 / sqrt(tables.variable_count + 1)))
        widest_first = vector[i64]()
        for table in range(tables.table_count()):
            widest_first.push_back(cython.cast(i64, 32 - tables.scope(table).size()) << 32 | table)
        sort(widest_first.begin(), widest_first.end())
        for key in widest_first:
            table = key & 0x7FFFFFFF
            scope = tables.scope(table)
            cluster = self.find_cluster(scope)
            if cluster < 0:
                cluster = self.add_cluster(scope)
            arity = self.clusters.scope(cluster).size()
            first = self.projection(arity, self.mask(scope, cluster))
            for i in range(1 << arity):
                self.clusters.entries(cluster)[i] += tables.entries(table)[self.projections[first + i]]

    def mask(self, part: Span, cluster: i32) -> i32:
        """The cluster's bits that hold these variables, or -1 if it lacks one."""
        scope = self.clusters.scope(cluster)
        mask: i32 = 0
        found: i32 = 0
        for bit in range(scope.size()):
            if found < part.size() and scope[bit] == part[found]:
                mask |= 1 << bit
                found += 1
        return mask if found == part.size() else -1

    def projection(self, arity: i32, mask: i32) -> i32:
        """Where `projections` lists, for each index of a table, its bits under the mask."""
        first: i32 = self.projection_of.put(arity, mask + 64, self.projections.size())
        if first >= 0:
            return first
        first = self.projections.size()
        self.projections.push_back(0)
        stride: i32 = 1
        for bit in range(arity):
            for i in range(1 << bit):
                self.projections.push_back(self.projections[first + i] + stride * (mask >> bit & 1))
            stride <<= mask >> bit & 1
        return first

    def find_cluster(self, scope: Span) -> i32:
        """The first cluster that covers the scope, or -1."""
        rarest: i32 = scope[0]
        for v in scope:
            if self.clusters_of[v].size() < self.clusters_of[rarest].size():
                rarest = v
        for cluster in self.clusters_of[rarest]:
            if self.mask(scope, cluster) >= 0:
                return cluster
        return -1

    def add_cluster(self, scope: Span) -> i32:
        cluster = self.clusters.table_count()
        self.clusters.add_table(scope.begin(), scope.size())
        for i in range(scope.size()):
            self.clusters_of[scope[i]].push_back(cluster)
            for j in range(i):
                self.cluster_with.put(scope[i], scope[j], cluster)
        return cluster

    def add_separator(self, scope: Span) -> i32:
        separator = self.separators.table_count()
        self.separators.add_table(scope.begin(), scope.size())
        self.links_at.resize(separator + 1)
        if scope.size() == 2:
            self.pair_separator.put(scope[0], scope[1], separator)
        return separator

    def link(self, cluster: i32, separator: i32) -> i32:
        arity, shared = self.clusters.scope(cluster).size(), self.separators.scope(separator)
        self.links_at[separator].push_back(self.links.size())
        self.links.resize(self.links.size() + 1)
        link = cython.address(self.links[self.links.size() - 1])
        link.cluster, link.size = cluster, 1 << arity
        link.belief, link.message = self.clusters.table_start[cluster], self.messages.size()
        mask = self.mask(shared, cluster)
        link.projection = self.projection(arity, mask)
        row_bits = count_bits(mask >> LANE_BITS)
        if arity - LANE_BITS - row_bits > 0:
            link.rows = 1 << row_bits
            link.row_projection = self.projection(arity - LANE_BITS, mask >> LANE_BITS)
            link.lane_projection = self.projection(LANE_BITS + row_bits, (link.rows - 1) * LANES | mask % LANES)
            self.rows.resize(max(self.rows.size(), cython.cast(cython.size_t, link.rows * LANES)))
        self.messages.resize(link.message + (1 << shared.size()), 0)
        room: cython.size_t = (self.links_at[separator].size() + 2) << shared.size()
        self.scratch.resize(max(self.scratch.size(), room))
        return 0

    def tie(self, variables: array[int], clusters: list[int]) -> None:
        """Make these clusters agree on these variables."""
        separator = self.add_separator(span(variables))
        for cluster in clusters:
            self.link(cluster, separator)

    def add_triangle(self, a: i32, b: i32, c: i32) -> i32:
        """Add an empty cluster that agrees with the others on each of its three pairs. 0 if one covers it already."""
        members = vector[i32](5)
        corners, pair = members.data(), members.data() + 3
        corners[0], corners[1], corners[2] = a, b, c
        sort(corners, corners + 3)
        if self.find_cluster(Span(corners, corners + 3)) >= 0:
            return 0
        triangle = self.add_cluster(Span(corners, corners + 3))
        for skipped in range(3):
            pair[0], pair[1] = corners[skipped == 0], corners[2 - (skipped == 2)]
            separator = self.pair_separator.get(pair[0], pair[1])
            if separator < 0:
                separator = self.add_separator(Span(pair, pair + 2))
                if self.cluster_with.get(pair[0], pair[1]) != triangle:
                    self.link(self.cluster_with.get(pair[0], pair[1]), separator)
            self.link(triangle, separator)
        return 1

    def add_marginal(self, index: i32, marginal: f32_ptr) -> None:
        link = cython.address(self.links[index])
        belief, projections, size = self.beliefs.data() + link.belief, self.projections.data(), link.size
        state = projections + link.projection
        if link.rows:
            rows, row = self.rows.data(), projections + link.row_projection
            size, state = link.rows * LANES, projections + link.lane_projection
            for i in range(size):
                rows[i] = 0
            for i in range(link.size // LANES):
                add_lanes(rows + LANES * row[i], belief + LANES * i)
            belief = rows
        for i in range(size):
            marginal[state[i]] += belief[i]

    def reweigh(self, index: i32, factors: f32_ptr) -> None:
        link = cython.address(self.links[index])
        belief, projections, floor = self.beliefs.data() + link.belief, self.projections.data(), FLOOR
        if not link.rows:
            state = projections + link.projection
            for i in range(link.size):
                belief[i] = max(belief[i] * factors[state[i]], floor)
            return
        rows, row, state = self.rows.data(), projections + link.row_projection, projections + link.lane_projection
        for i in range(link.rows * LANES):
            rows[i] = factors[state[i]]
        for i in range(link.size // LANES):
            scale_lanes(belief + LANES * i, rows + LANES * row[i], floor)

    def balance(self, separator: i32) -> None:
        """Equalize the linked clusters' marginals on the separator, at their geometric mean."""
        count: i32 = self.links_at[separator].size()
        states: i32 = 1 << self.separators.scope(separator).size()
        linked = self.links_at[separator].data()
        mean = self.scratch.data()
        steps = mean + states  # first each link's marginal, then its logarithm, its step, and its factor
        for i in range((count + 1) * states):
            mean[i] = NEGLIGIBLE
        for k in range(count):
            self.add_marginal(linked[k], steps + k * states)
        for i in range(count * states):
            steps[i] = quick_log(steps[i])
        total: f32 = 0
        for s in range(states):
            logs: f32 = 0
            for k in range(count):
                logs += steps[k * states + s]
            mean[s] = logs / count
        for s in range(states):
            total += quick_exp(mean[s])
        rescale: f32 = -quick_log(total)
        one: f32 = 1
        overshoot, temperature = self.overshoot, self.temperature
        for k in range(count):
            message, own = self.messages.data() + self.links[linked[k]].message, steps + k * states
            for s in range(states):
                step: f32 = mean[s] - own[s]
                step += overshoot * max(-one, min(one, step))
                message[s] -= temperature * step
                own[s] = step + rescale
        for i in range(count * states):
            steps[i] = quick_exp(steps[i])
        for k in range(count):
            self.reweigh(linked[k], steps + k * states)

    def sweep(self) -> None:
        for separator in range(self.separators.table_count()):
            self.balance(separator)

    def refresh(self, temperature: f64) -> None:
        """Recompute costs, beliefs and the bound from the messages, which also clears rounding drift."""
        for separator in range(self.separators.table_count()):
            for s in range(1 << self.separators.scope(separator).size()):
                excess: f64 = 0
                for k in self.links_at[separator]:
                    excess += self.messages[self.links[k].message + s]
                for k in self.links_at[separator]:
                    self.messages[self.links[k].message + s] -= excess / self.links_at[separator].size()
        self.costs.resize(self.clusters.costs.size())
        self.beliefs.resize(self.costs.size())
        for i in range(self.costs.size()):
            self.costs[i] = self.clusters.costs[i]
        for link in self.links:
            cost, message = self.costs.data() + link.belief, self.messages.data() + link.message
            state = self.projections.data() + link.projection
            for j in range(link.size):
                cost[j] += message[state[j]]
        self.temperature = temperature
        coldness: f64 = 1 / temperature
        lowest: f32 = quick_log(FLOOR)
        self.bound, self.slack = self.clusters.constant, 0
        for cluster in range(self.clusters.table_count()):
            first = self.clusters.table_start[cluster]
            size: i32 = self.clusters.table_start[cluster + 1] - first
            cost, belief = self.costs.data() + first, self.beliefs.data() + first
            least: f64 = cost[0]
            for j in range(size):
                least = min(least, cost[j])
            total: f32 = 0
            for j in range(size):
                cost[j] -= least
                belief[j] = quick_exp(max(lowest, cython.cast(f32, -cost[j] * coldness)))
            for j in range(size):
                total += belief[j]
            for j in range(size):
                belief[j] /= total
                self.slack += belief[j] * cost[j]
            self.bound += least

    def rounded_messages(self, scale: i64) -> array[int]:
        """The messages in whole units of 1 / scale, summing to exactly zero at each separator."""
        rounded = vector[i64](self.messages.size(), 0)
        for separator in range(self.separators.table_count()):
            first = self.links[self.links_at[separator][0]].message
            for k in range(1, self.links_at[separator].size()):
                own = self.links[self.links_at[separator][k]].message
                for s in range(1 << self.separators.scope(separator).size()):
                    rounded[own + s] = llround(self.messages[own + s] * scale)
                    rounded[first + s] -= rounded[own + s]
        return long_array(rounded)

    def moves(self, rounded_messages: array[int]) -> list[tuple[list[int], list[int], list[list[int]]]]:
        """Per separator: its variables, its clusters, and what each cluster but the first takes from the first."""
        moves = []
        for separator, variables in enumerate(self.separators.scopes()):
            clusters, amounts = [], []
            for k in self.links_at[separator]:
                first = self.links[k].message
                clusters.append(self.links[k].cluster)
                amounts.append(rounded_messages[first : first + (1 << len(variables))].tolist())
            moves.append((variables, clusters, amounts[1:]))
        return moves

    def exact_bound(self, rounded_messages: array[int], scale: i64) -> int:
        """The bound that rounded messages prove, in integer arithmetic throughout."""
        message = longs(rounded_messages)
        costs = vector[i64](self.clusters.costs.size())
        for i in range(costs.size()):
            costs[i] = self.clusters.costs[i] * scale
        for link in self.links:
            for j in range(link.size):
                costs[link.belief + j] += message[link.message + self.projections[link.projection + j]]
        total: int = 0  # a Python integer, which cannot overflow
        for cluster in range(self.clusters.table_count()):
            least: i64 = costs[self.clusters.table_start[cluster]]
            for at in range(self.clusters.table_start[cluster], self.clusters.table_start[cluster + 1]):
                least = min(least, costs[at])
            total += least
        return self.clusters.constant + -(-total // scale)
