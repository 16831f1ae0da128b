// The checker's own graph, and the step that needs nothing else: the deletion set.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>
#include <utility>

#include "limits.h"

namespace checking {

enum Label : unsigned char { MERGE, FORK, FREE };

struct Range {
    const int *first, *last;
    const int *begin() const { return first; }
    const int *end() const { return last; }
    int size() const { return int(last - first); }
};

struct Rows {
    Indices start, items;
    Numbers weights;  // beside the items, heaviest first; empty if all are 1

    Range operator[](int row) const { return {items.data() + start[row], items.data() + start[row + 1]}; }

    // `each(add)` must call add(row, item) for the same pairs both times.
    template <class Each>
    Rows(int count, Each each) : start(filled(count + 2)) {
        each([&](int row, int) { ++start[row + 2]; });
        std::partial_sum(start.begin(), start.end(), start.begin());
        items = filled(start.back());
        each([&](int row, int item) { items[start[row + 1]++] = item; });
        start.pop_back();
    }
    Rows() = default;

    // Where each of `count` pairs stands among the items, or -1. `pair(i)` is a row and an item, which is a row too.
    template <class Pair>
    Indices places(int count, Pair pair) const {
        const int size = int(start.size()) - 1;
        const Rows asked(size, [&](auto add) {
            for (int i = 0; i < count; ++i)
                if (const int row = pair(i).first; start[row] < start[row + 1]) add(row, i);
        });
        Indices found = filled(count, -1), place = filled(size, -1);
        for (int row = 0; row < size; ++row) {
            for (int at = start[row]; at < start[row + 1]; ++at) place[items[at]] = at;
            for (int i : asked[row])
                if (const int at = place[pair(i).second]; at >= start[row]) found[i] = at;
        }
        return found;
    }

    void sort_by_weight() {
        std::vector<std::pair<Number, int>> row;
        for (std::size_t v = 0; v + 1 < start.size(); ++v) {
            const int first = start[v], end = start[v + 1];
            if (std::is_sorted(weights.begin() + first, weights.begin() + end, std::greater<>())) continue;
            row.clear();
            for (int at = first; at < end; ++at) row.emplace_back(weights[at], items[at]);
            std::sort(row.begin(), row.end(), [](const auto &a, const auto &b) { return a.first > b.first; });
            for (int at = first; at < end; ++at) std::tie(weights[at], items[at]) = row[at - first];
        }
    }
};

struct Graph {
    int size = 0;
    Rows parents[2];  // where a Merge and a Fork look for their parent: successors, and predecessors

    Indices component;  // each vertex's strong component, if there are cycles to break
    bool is_weighted = false;
    Numbers vertex_weights;  // empty if all are 1

    Number vertex_weight(int v) const { return vertex_weights.empty() ? 1 : vertex_weights[v]; }

    // The weight of the arc to a parent, which must be a reference into one of that side's rows.
    Number weight(int side, const int &parent) const {
        return is_weighted ? parents[side].weights[&parent - parents[side].items.data()] : 1;
    }
    Range successors(int v) const { return parents[MERGE][v]; }
    Range predecessors(int v) const { return parents[FORK][v]; }
    Number arc_count() const { return parents[0].items.size(); }
    bool is_isolated(int v) const { return !successors(v).size() && !predecessors(v).size(); }

    template <class Visit>
    void for_each_arc(Visit visit) const {
        for (int u = 0; u < size; ++u)
            for (int v : successors(u)) visit(u, v);
    }

    // Builds the graph from the arcs that `each_arc` lists. Duplicates count once, and predecessors come out sorted.
    template <class Each>
    void connect(int vertex_count, Each each_arc) {
        Rows out(vertex_count, each_arc);
        size = vertex_count, parents[MERGE] = std::move(out);
        Rows &into = parents[FORK] = Rows(size, [&](auto add) { for_each_arc([&](int u, int v) { add(v, u); }); });
        int kept = 0;
        for (int v = 0; v < size; ++v) {
            const Range row = into[v];
            into.start[v] = kept;
            for (int u : row)
                if (kept == into.start[v] || into.items[kept - 1] != u) into.items[kept++] = u;
        }
        if (kept == into.start[size]) return;
        into.items.resize(into.start[size] = kept);
        parents[MERGE] = Rows(size, [&](auto add) {
            for (int v = 0; v < size; ++v)
                for (int u : into[v]) add(u, v);
        });
    }

    // Takes the arcs' weights in the order of the successors.
    void weigh(Numbers weights) {
        Rows &into = parents[FORK], &out = parents[MERGE];
        out.weights = std::move(weights);
        into.weights.resize(out.weights.size());
        Indices next = into.start;
        for (int u = 0; u < size; ++u)
            for (int at = out.start[u]; at < out.start[u + 1]; ++at) {
                const int place = next[out.items[at]]++;
                into.items[place] = u, into.weights[place] = out.weights[at];
            }
        into.sort_by_weight(), out.sort_by_weight();
        is_weighted = true;
    }

    bool is_acyclic() const {
        bool ascends = true;
        for (int v = 0; v < size && ascends; ++v)
            ascends = !predecessors(v).size() || predecessors(v).last[-1] < v;  // `connect` sorts these
        if (ascends) return true;
        Indices waiting = filled(size), order = filled(size);
        order.clear();
        for (int v = 0; v < size; ++v)
            if (!(waiting[v] = predecessors(v).size())) order.push_back(v);
        for (std::size_t done = 0; done < order.size(); ++done) {
            if (done + 8 < order.size()) __builtin_prefetch(successors(order[done + 8]).first);
            for (int v : successors(order[done]))
                if (!--waiting[v]) order.push_back(v);
        }
        return int(order.size()) == size;
    }

    // Appends the unseen vertices that the origin reaches, in depth-first post-order.
    static void reach(int origin, const Rows &rows, std::vector<bool> &seen, Indices &stack, Indices &finished) {
        for (stack.assign(1, origin); !stack.empty();) {
            const int v = stack.back();
            stack.pop_back();
            if (v < 0) finished.push_back(~v);
            if (v < 0 || seen[v]) continue;
            seen[v] = true;
            stack.push_back(~v);
            stack.insert(stack.end(), rows[v].begin(), rows[v].end());
        }
    }

    // For each vertex, the lowest of its strong component (Kosaraju).
    Indices strong_components() const {
        Indices group(size), order, members, stack;
        std::vector<bool> seen(size), grouped(size);
        for (int v = 0; v < size; ++v) reach(v, parents[MERGE], seen, stack, order);
        for (auto origin = order.rbegin(); origin != order.rend(); ++origin, members.clear()) {
            reach(*origin, parents[FORK], grouped, stack, members);
            const auto lowest = std::min_element(members.begin(), members.end());
            for (int v : members) group[v] = *lowest;
        }
        return group;
    }

    // Moves each arc's ends to `target(end)`, and drops loops.
    template <class Target>
    void contract(Target target) {
        connect(size, [&](auto add) {
            for_each_arc([&](int u, int v) {
                if (target(u) != target(v)) add(target(u), target(v));
            });
        });
    }
};

inline std::string name_of(int v) { return "{" + std::to_string(v) + "}"; }

// Arcs that are given as tails and heads in turn, by their tails.
inline Rows rows_of(int size, const Indices &ends) {
    return Rows(size, [&](auto add) {
        for (std::size_t i = 0; i < ends.size(); i += 2) add(ends[i], ends[i + 1]);
    });
}

// Checks that deleting these arcs leaves a funnel, and returns their weight.
inline Number check_deletion(const Graph &graph, const Indices &ends) {
    require(ends.size() % 2 == 0, "an arc lacks its head");
    const Rows gone = rows_of(graph.size, ends);
    constexpr int NONE = -1, SEVERAL = -2;
    Indices arcs_in = filled(graph.size), exit = filled(graph.size, NONE), gone_from = filled(graph.size, -1);
    Number total = 0;
    for (int v = 0; v < graph.size; ++v) arcs_in[v] = graph.predecessors(v).size();
    for (int u = 0; u < graph.size; ++u) {
        const Range heads = graph.successors(u);
        if (!gone[u].size() && heads.size() > 1) {
            exit[u] = SEVERAL;
            continue;
        }
        int removed = 0;
        for (int v : gone[u]) gone_from[v] = u, --arcs_in[v];
        for (const int &v : heads) {
            if (gone[u].size() && gone_from[v] == u)
                ++removed, total += graph.weight(MERGE, v);
            else
                exit[u] = exit[u] == NONE ? v : SEVERAL;
        }
        require(removed == gone[u].size(), "an arc is repeated or not in the graph");
    }
    for (int origin = 0; origin < graph.size; ++origin)
        for (int v = arcs_in[origin] > 1 ? origin : NONE; v != NONE; v = std::exchange(exit[v], NONE))
            if (exit[v] == SEVERAL) reject("what remains is no funnel: a forbidden subgraph ends at " + name_of(v));
    if (graph.component.empty()) return total;
    Graph rest;
    rest.connect(graph.size, [&](auto add) {
        for (int u = 0; u < graph.size; ++u) {
            for (int v : gone[u]) gone_from[v] = ~u - 1;
            for (int v : graph.successors(u))
                if (gone_from[v] != ~u - 1) add(u, v);
        }
    });
    require(rest.is_acyclic(), "what remains has a cycle");
    return total;
}

}  // namespace checking
