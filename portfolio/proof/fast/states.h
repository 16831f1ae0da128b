// Deleting vertices: the deletion set, and the states that the reduction rules exclude.
#pragma once

#include "graph.h"

namespace checking {

constexpr int DELETED = 2;  // a vertex's third state, after its two labels

// Returns the weight of the deleted vertices. Without their arcs, the graph must be a funnel.
inline Number check_vertex_deletion(const Graph &graph, const Indices &deleted) {
    std::vector<bool> is_gone(graph.size);
    for (int v : deleted) require(!is_gone[v], "a number is repeated"), is_gone[v] = true;
    Indices ends;
    graph.for_each_arc([&](int u, int v) {
        if (is_gone[u] || is_gone[v]) ends.push_back(u), ends.push_back(v);
    });
    check_deletion(graph, ends);
    Number total = 0;
    for (int v : deleted) total += graph.vertex_weight(v);
    return total;
}

class States {
    struct Parents {
        int live = 0, settled = 0, opposed = 0;  // that can stay, must stay, and can have the other label
    };
    const Graph &graph;
    std::vector<unsigned char> possible;  // one bit per state
    std::vector<Parents> parents[2];      // by label

    bool is_safe(int v, int label) const { return parents[label][v].live <= 1 && !parents[label][v].opposed; }

    bool may_exclude_label(int v, int label) const {
        return settled_parents(v, label) > 1 || (can(v, 1 - label) && is_safe(v, 1 - label));
    }

    bool may_settle(int v) const {
        if (can(v, MERGE) == can(v, FORK)) return false;
        const int label = can(v, FORK) ? FORK : MERGE;
        int contested = 0;
        for (int child : graph.parents[1 - label][v])
            if (can(child, label) && parents[label][child].live > 1)
                contested += can(child, DELETED) && graph.vertex_weight(child) <= graph.vertex_weight(v) ? 1 : 2;
        return is_safe(v, label) && contested <= 1;
    }

public:
    Number must_go = 0;

    explicit States(const Graph &graph) : graph(graph) {}

    bool can(int v, int state) const { return possible[v] >> state & 1; }
    bool is_undecided(int v) const { return can(v, DELETED) && (can(v, MERGE) || can(v, FORK)); }
    int settled_parents(int v, int label) const { return parents[label][v].settled; }

    // Each item is 3 * vertex + state.
    void check(Range excluded) {
        possible.assign(graph.size, 0b111), must_go = 0;
        for (int label : {MERGE, FORK}) {
            parents[label].assign(graph.size, {});
            for (int v = 0; v < graph.size; ++v)
                parents[label][v].live = parents[label][v].opposed = graph.parents[label][v].size();
        }
        for (int item : excluded) {
            const int v = item / 3, state = item % 3;
            if (!can(v, state) || !(state == DELETED ? may_settle(v) : may_exclude_label(v, state)))
                reject("no rule excludes that state of " + name_of(v));
            possible[v] &= ~(1 << state);
            const bool is_gone = !can(v, MERGE) && !can(v, FORK);
            if (is_gone) must_go += graph.vertex_weight(v);
            for (int label : {MERGE, FORK})
                for (int child : graph.parents[1 - label][v]) {
                    Parents &tally = parents[label][child];
                    tally.live -= is_gone, tally.settled += state == DELETED, tally.opposed -= state == 1 - label;
                }
        }
    }
};

}  // namespace checking
