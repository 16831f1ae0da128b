"""Compiled routines that turn two columns of vertex numbers into adjacency arrays, and order or contract them."""

from __future__ import annotations

from array import array
from collections.abc import Collection

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, int_array, ints, longs, prefetch, span, u64, zeros

SHORT_ROW = cython.declare(i32, 24)  # up to here, sorting by insertion is quickest


def group_by(vertex_count: i32, keys: array[int], values: array[int]) -> tuple[array[int], array[int]]:
    """Group `values` by `keys`, in order and without repeats. Key v gets `items[start[v]:start[v + 1]]`.

    Returns `start` and `items`. Such a pair of arrays is called *rows*.
    """
    count: i32 = len(keys)
    if len(values) != count:
        raise ValueError("the two columns differ in length")
    start_array, item_array = zeros(vertex_count + 1), zeros(count)
    key, value, start, items = ints(keys), ints(values), ints(start_array), ints(item_array)
    for i in range(count):
        if not (0 <= key[i] < vertex_count and 0 <= value[i] < vertex_count):
            raise ValueError(f"arc {i} has an end outside 0..{vertex_count - 1}")
        start[key[i]] += 1
    for v in range(vertex_count):
        start[v + 1] += start[v]
    for i in range(count - 1, -1, -1):
        start[key[i]] -= 1
        items[start[key[i]]] = value[i]

    seen = vector[u64](vertex_count // 64 + 1, 0)  # one bit per value, so that it stays in the cache
    one: u64 = 1
    kept: i32 = 0
    for v in range(vertex_count):
        first, end = start[v], start[v + 1]
        start[v] = kept
        for i in range(first, end):
            item = items[i]
            if not seen[item >> 6] >> (item & 63) & 1:
                seen[item >> 6] |= one << (item & 63)
                items[kept] = item
                kept += 1
        for i in range(start[v], kept):
            seen[items[i] >> 6] = 0
    start[vertex_count] = kept
    del item_array[kept:]
    return start_array, item_array


def arc_numbers(row_start: array[int], row_items: array[int], tails: array[int], heads: array[int]) -> array[int]:
    """For each arc (tail, head), the index in `row_items` of the entry for head in row tail, or -1 if there is none.

    The tails and heads must be valid vertex numbers. That is not checked.
    """
    result = zeros(len(tails))
    start, items, tail, head, number = ints(row_start), ints(row_items), ints(tails), ints(heads), ints(result)
    last = vector[i32](len(row_start), -1)  # by long row: the arcs to look for in it, as a list linked through `number`
    long_rows = vector[i32]()
    for i in range(len(tails)):
        first, end = start[tail[i]], start[tail[i] + 1]
        if end - first > SHORT_ROW:
            if last[tail[i]] < 0:
                long_rows.push_back(tail[i])
            number[i], last[tail[i]] = last[tail[i]], i
            continue
        found: i32 = -1
        for at in range(first, end):
            found = at if items[at] == head[i] else found
        number[i] = found
    place = vector[i32](0 if long_rows.empty() else last.size(), -1)
    for u in long_rows:
        for at in range(start[u], start[u + 1]):
            place[items[at]] = at
        arc: i32 = last[u]
        while arc >= 0:
            earlier: i32 = number[arc]
            number[arc] = place[head[arc]] if start[u] <= place[head[arc]] < start[u + 1] else -1
            arc = earlier
    return result


def as_columns(arcs: Collection[tuple[int, int]]) -> tuple[array[int], array[int]]:
    """The tails and the heads of these arcs."""
    tails, heads = vector[i32](), vector[i32]()
    for u, v in arcs:
        tails.push_back(u)
        heads.push_back(v)
    return int_array(tails), int_array(heads)


def counting(count: i32) -> array[int]:
    """The numbers 0..count-1."""
    result = zeros(count)
    number = ints(result)
    for i in range(count):
        number[i] = i
    return result


def rising(numbers: array[int]) -> array[int]:
    """The numbers in rising order, without any -1."""
    kept = vector[i32]()
    for number in span(numbers):
        if number >= 0:
            kept.push_back(number)
    sort(kept.begin(), kept.end())
    return int_array(kept)


def taken(values: array[int], places: array[int]) -> array[int]:
    """The value at each of these places, and -1 for the place -1."""
    result = zeros(len(places))
    value, place, item = ints(values), ints(places), ints(result)
    for i in range(len(places)):
        item[i] = value[place[i]] if place[i] >= 0 else -1
    return result


def transpose_weighted(
    row_start: array[int], row_items: array[int], row_weights: array[int], new_start: array[int]
) -> tuple[array[int], array[int]]:
    """Reverse the arcs of weighted adjacency rows. Returns the new items and weights, given the new rows' starts."""
    item_array, weight_array, next_array = zeros(len(row_items)), array("q", [0]) * len(row_items), new_start[:]
    start, old_items, old_weights = ints(row_start), ints(row_items), longs(row_weights)
    items, weights, next_place = ints(item_array), longs(weight_array), ints(next_array)
    for v in range(len(row_start) - 1):
        for i in range(start[v], start[v + 1]):
            at: i32 = next_place[old_items[i]]
            items[at], weights[at], next_place[old_items[i]] = v, old_weights[i], at + 1
    return item_array, weight_array


def put_heaviest_first(row_start: array[int], row_items: array[int], row_weights: array[int]) -> None:
    """Sort each adjacency row in place by falling weight. Items that were in rising order stay so on ties."""
    start, items, weights = ints(row_start), ints(row_items), longs(row_weights)
    row = vector[pair[i64, i32]]()
    for v in range(len(row_start) - 1):
        first, end = start[v], start[v + 1]
        rises: i32 = 0
        for i in range(first + 1, end):
            rises += weights[i - 1] < weights[i]
        if rises and end - first > SHORT_ROW:
            row.clear()
            for i in range(first, end):
                row.push_back(pair[i64, i32](-weights[i], items[i]))
            sort(row.begin(), row.end())
            for i in range(first, end):
                items[i], weights[i] = row[i - first].second, -row[i - first].first
        elif rises:
            for i in range(first + 1, end):
                item, weight, at = items[i], weights[i], i
                while at > first and weights[at - 1] < weight:
                    items[at], weights[at] = items[at - 1], weights[at - 1]
                    at -= 1
                items[at], weights[at] = item, weight


def transpose(row_start: array[int], row_items: array[int]) -> tuple[array[int], array[int]]:
    """Reverse the arcs of a graph in adjacency rows. Returns the new starts and items, with each row sorted."""
    vertex_count: i32 = len(row_start) - 1
    start_array, item_array = zeros(vertex_count + 1), zeros(len(row_items))
    old_start, old_items, start, items = ints(row_start), ints(row_items), ints(start_array), ints(item_array)
    for w in span(row_items):
        start[w] += 1
    for v in range(vertex_count):
        start[v + 1] += start[v]
    for v in range(vertex_count - 1, -1, -1):
        for i in range(old_start[v], old_start[v + 1]):
            start[old_items[i]] -= 1
            items[start[old_items[i]]] = v
    return start_array, item_array


def row_numbers(row_start: array[int]) -> array[int]:
    """The row of each entry, given the offsets at which the rows start: [0, 2, 2, 3] gives [0, 0, 2]."""
    row_count: i32 = len(row_start) - 1
    start = ints(row_start)
    result = zeros(start[row_count])
    rows = ints(result)
    for v in range(row_count):
        for i in range(start[v], start[v + 1]):
            rows[i] = v
    return result


def topological_order(out_start: array[int], heads: array[int], in_start: array[int]) -> array[int]:
    """A topological order: 0..n-1 if that is one, since loops over it read memory in sequence, and else Kahn's.

    The graph is in CSR form. Vertices on a cycle, or reachable from one, are left out.
    """
    vertex_count: i32 = len(out_start) - 1
    start, head, into = ints(out_start), ints(heads), ints(in_start)
    result = counting(vertex_count)
    order = ints(result)
    ascends: cython.bint = True
    for v in range(vertex_count):
        for i in range(start[v], start[v + 1]):
            ascends &= v < head[i]
        if not ascends:
            break
    if ascends:
        return result
    waiting_array = zeros(vertex_count)
    waiting = ints(waiting_array)
    placed: i32 = 0
    for v in range(vertex_count):
        waiting[v] = into[v + 1] - into[v]
        if waiting[v] == 0:
            order[placed] = v
            placed += 1
    done: i32 = 0
    while done < placed:
        v = order[done]
        if done + 16 < placed:
            prefetch(start + order[done + 16])
            prefetch(head + start[order[done + 8]])
        done += 1
        for i in range(start[v], start[v + 1]):
            waiting[head[i]] -= 1
            order[placed] = head[i]  # kept only if ready: a branch here would wait for memory
            placed += waiting[head[i]] == 0
    del result[placed:]
    return result


def find_cycle(in_start: array[int], tails: array[int], partial_order: array[int]) -> list[int]:
    """One cycle among the vertices that `topological_order` left out."""
    vertex_count: i32 = len(in_start) - 1
    start, tail = ints(in_start), ints(tails)
    ordered = vector[cython.bint](vertex_count, False)
    for v in span(partial_order):
        ordered[v] = True
    v = 0
    while ordered[v]:
        v += 1
    came_from = vector[i32](vertex_count, -1)
    while came_from[v] < 0:
        i = start[v]
        while ordered[tail[i]]:
            i += 1
        came_from[v] = tail[i]
        v = tail[i]
    cycle = [v]
    u = came_from[v]
    while u != v:
        cycle.append(u)
        u = came_from[u]
    return cycle[:1] + cycle[:0:-1]


def strong_components(out_start: array[int], heads: array[int]) -> tuple[array[int], array[int]]:
    """Return (each vertex's strong component, each component's least vertex). Components are numbered by the latter.

    Tarjan's algorithm on an explicit stack.
    """
    vertex_count: i32 = len(out_start) - 1
    start, head = ints(out_start), ints(heads)
    index = vector[i32](vertex_count, -1)
    low = vector[i32](vertex_count)
    root = vector[i32](vertex_count, -1)
    next_arc = vector[i32](vertex_count)
    path = vector[i32]()
    pending = vector[i32]()
    visited: i32 = 0
    for origin in range(vertex_count):
        if index[origin] < 0:
            path.push_back(origin)
        while not path.empty():
            v: i32 = path.back()
            if index[v] < 0:
                index[v] = low[v] = visited
                visited += 1
                next_arc[v] = start[v]
                pending.push_back(v)
            if next_arc[v] < start[v + 1]:
                w = head[next_arc[v]]
                if index[w] < 0:
                    path.push_back(w)
                    continue
                if root[w] < 0:
                    low[v] = min(low[v], low[w])
                next_arc[v] += 1
                continue
            path.pop_back()
            while low[v] == index[v] and root[v] < 0:
                root[pending.back()] = v
                pending.pop_back()

    number = vector[i32](vertex_count, -1)
    firsts = vector[i32]()
    for v in range(vertex_count):
        if number[root[v]] < 0:
            number[root[v]] = firsts.size()
            firsts.push_back(v)
        root[v] = number[root[v]]
    return int_array(root), int_array(firsts)


def loop_vertices(tails: array[int], heads: array[int]) -> array[int]:
    tail, head, vertices = ints(tails), ints(heads), vector[i32]()
    for i in range(len(tails)):
        if tail[i] == head[i]:
            vertices.push_back(tail[i])
    return int_array(vertices)


def contract(tails: array[int], heads: array[int], groups: array[int]) -> tuple[array[int], array[int]]:
    """The tails and heads after replacing each vertex v by `groups[v]`. Loops are dropped, and repeated arcs stay."""
    tail, head, group = ints(tails), ints(heads), ints(groups)
    new_tails = vector[i32]()
    new_heads = vector[i32]()
    for i in range(len(tails)):
        if group[tail[i]] != group[head[i]]:
            new_tails.push_back(group[tail[i]])
            new_heads.push_back(group[head[i]])
    return int_array(new_tails), int_array(new_heads)
