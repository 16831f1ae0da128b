// The checker's own graph, and the steps that need nothing else: the deletion set and the fixed labels.
#pragma once

#include <algorithm>
#include <numeric>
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

    Range operator[](int row) const { return {items.data() + start[row], items.data() + start[row + 1]}; }

    // `each(add)` must call add(row, item) for the same pairs both times.
    template <class Each>
    Rows(int count, Each each) : start(count + 2) {
        each([&](int row, int) { ++start[row + 2]; });
        std::partial_sum(start.begin(), start.end(), start.begin());
        items.resize(start.back());
        each([&](int row, int item) { items[start[row + 1]++] = item; });
        start.pop_back();
    }
    Rows() = default;
};

struct Graph {
    int size = 0;
    Rows parents[2];  // where a Merge and a Fork look for their parent: successors, and predecessors

    Range successors(int v) const { return parents[MERGE][v]; }
    Range predecessors(int v) const { return parents[FORK][v]; }
    Number arc_count() const { return parents[0].items.size(); }
    bool is_isolated(int v) const { return !successors(v).size() && !predecessors(v).size(); }

    template <class Visit>
    void for_each_arc(Visit visit) const {
        for (int u = 0; u < size; ++u)
            for (int v : successors(u)) visit(u, v);
    }

    // Duplicates count once. They are neighbors among a vertex's predecessors, which come out sorted.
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

    bool is_acyclic() const {
        bool ascends = true;
        for (int v = 0; v < size && ascends; ++v) ascends = !predecessors(v).size() || predecessors(v).last[-1] < v;
        if (ascends) return true;
        Indices waiting(size), order;
        order.reserve(size);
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

    // Contracts each strong component into its lowest vertex, which is returned for each (Kosaraju).
    Indices condense() {
        Indices group(size), order, members, stack;
        std::vector<bool> seen(size), grouped(size);
        for (int v = 0; v < size; ++v) reach(v, parents[MERGE], seen, stack, order);
        for (auto origin = order.rbegin(); origin != order.rend(); ++origin, members.clear()) {
            reach(*origin, parents[FORK], grouped, stack, members);
            const auto lowest = std::min_element(members.begin(), members.end());
            for (int v : members) group[v] = *lowest;
        }
        connect(size, [&](auto add) {
            for_each_arc([&](int u, int v) {
                if (group[u] != group[v]) add(group[u], group[v]);
            });
        });
        return group;
    }
};

inline std::string name_of(int v) { return "{" + std::to_string(v) + "}"; }

// Returns the number of arcs. In a funnel, no vertex with two arcs in reaches one with two arcs out.
inline Number check_deletion(const Graph &graph, const Indices &ends) {
    require(ends.size() % 2 == 0, "an arc lacks its head");
    Rows gone(graph.size, [&](auto add) {
        for (std::size_t i = 0; i < ends.size(); i += 2) add(ends[i], ends[i + 1]);
    });
    constexpr int NONE = -1, SEVERAL = -2;
    Indices arcs_in(graph.size), exit(graph.size, NONE), gone_from(graph.size, -1);
    for (int v = 0; v < graph.size; ++v) arcs_in[v] = graph.predecessors(v).size();
    for (int u = 0; u < graph.size; ++u) {
        const Range heads = graph.successors(u);
        if (!gone[u].size() && heads.size() > 1) {
            exit[u] = SEVERAL;
            continue;
        }
        int removed = 0;
        for (int v : gone[u]) gone_from[v] = u, --arcs_in[v];
        for (int v : heads) {
            if (gone[u].size() && gone_from[v] == u)
                ++removed;
            else
                exit[u] = exit[u] == NONE ? v : SEVERAL;
        }
        require(removed == gone[u].size(), "an arc is repeated or not in the graph");
    }
    for (int origin = 0; origin < graph.size; ++origin)
        for (int v = arcs_in[origin] > 1 ? origin : NONE; v != NONE; v = std::exchange(exit[v], NONE))
            if (exit[v] == SEVERAL) reject("what remains is no funnel: a forbidden subgraph ends at " + name_of(v));
    return ends.size() / 2;
}

class Fixed {
    struct Vertex {
        unsigned char label : 2, supplied : 2;  // one bit per label: a parent is fixed to it
    };
    std::vector<Vertex> vertices;

    // The dominance rule: taking this label can never keep fewer arcs than the other would.
    bool dominates(const Graph &graph, int v, int label, const Indices &possible) const {
        int loss = 0, crossing = 0, adopted = 0;
        bool spared = false;
        for (int u : graph.parents[label][v]) {
            spared |= this->label(u) == label || (this->label(u) == FREE && is_supplied(u, 1 - label));
            loss += this->label(u) != 1 - label || !is_supplied(u, 1 - label);
        }
        for (int w : graph.parents[1 - label][v]) {
            if (adopted + std::max(0, crossing - 1) >= loss - spared) break;
            if (this->label(w) == 1 - label)
                ++crossing;
            else if (possible[w] == 1)
                ++(this->label(w) == FREE ? crossing : adopted);
        }
        return adopted + std::max(0, crossing - 1) >= loss - spared;
    }

public:
    int label(int v) const { return vertices[v].label; }
    bool is_supplied(int v, int label) const { return vertices[v].supplied >> label & 1; }

    // Each fix is 2 * vertex + label.
    void check(const Graph &graph, const Indices &fixes) {
        Indices possible[2] = {Indices(graph.size), Indices(graph.size)};  // parents not fixed to the other label
        vertices.resize(graph.size);
        for (int v = 0; v < graph.size; ++v) {
            vertices[v] = {graph.is_isolated(v) ? FORK : FREE, 0};
            for (int side : {MERGE, FORK}) possible[side][v] = graph.parents[side][v].size();
        }
        for (std::size_t i = 0; i < fixes.size(); ++i) {
            if (i + 16 < fixes.size())
                for (const Rows &rows : graph.parents)
                    __builtin_prefetch(&rows.start[fixes[i + 16] >> 1]),
                        __builtin_prefetch(rows[fixes[i + 8] >> 1].first);
            const int v = fixes[i] >> 1, label = fixes[i] & 1;
            if (this->label(v) != FREE || !dominates(graph, v, label, possible[label]))
                reject("the dominance rule does not make " + name_of(v) + (label ? " a Fork" : " a Merge"));
            vertices[v].label = label;
            for (int w : graph.parents[1 - label][v]) vertices[w].supplied |= 1 << label;
            for (int u : graph.parents[label][v]) --possible[1 - label][u];
        }
        settled = -graph.size, free_count = 0;
        for (int v = 0; v < graph.size; ++v) {
            if (label(v) == MERGE)
                settled += graph.successors(v).size();
            else
                for (int w : graph.successors(v)) settled += label(w) == FORK;
            if (label(v) == FREE)
                ++free_count;
            else
                settled += possible[label(v)][v] == 0;
        }
    }

    Number settled = 0;  // the objective's terms that these labels decide
    int free_count = 0;
};

}  // namespace checking
