// The labels that the dominance rule fixes, and the terms of the objective that they decide.
#pragma once

#include "graph.h"

namespace checking {

class Fixed {
    struct Vertex {
        unsigned char label : 2, supplied : 2;  // one bit per label: a parent is fixed to it
    };
    struct Heaviest {
        Number supply = 0;
        int places[2] = {0, 1};  // no heavier parents than these can still have the label
    };
    const Graph &graph;
    std::vector<Vertex> vertices;
    // By label. Without weights, counting is enough: the parents that are not fixed to the other label.
    Indices possible[2];
    std::vector<Heaviest> heaviest[2];

    // The heaviest arc that w could keep in place of the one to v.
    Number rival(int w, int label, int v) {
        if (!graph.is_weighted) return possible[label][w] > 1;
        const Range row = graph.parents[label][w];
        auto &[first, second] = heaviest[label][w].places;
        while (this->label(row.first[first]) == 1 - label) first = second++;
        while (second < row.size() && this->label(row.first[second]) == 1 - label) ++second;
        const int place = row.first[first] == v ? second : first;
        return place < row.size() ? graph.weight(label, row.first[place]) : 0;
    }

    // Whether v never keeps less weight under this label than under the other.
    bool dominates(int v, int label) {
        Number loss = 0, spared = supply(v, label), gain = 0, largest = 0;
        for (const int &u : graph.parents[label][v]) {
            const Number weight = graph.weight(label, u);
            const Number covered = this->label(u) == label ? 0 : std::min(weight, supply(u, 1 - label));
            loss += weight - (this->label(u) == 1 - label ? covered : 0);
            if (this->label(u) != FREE) continue;
            spared = std::max(spared, covered);
            if (!graph.component.empty() && graph.component[u] == graph.component[v] && weight > supply(v, label))
                return false;
        }
        for (const int &w : graph.parents[1 - label][v]) {
            if (gain - largest >= loss - spared) break;
            Number weight = graph.weight(1 - label, w);
            if (this->label(w) != 1 - label) weight = std::max<Number>(0, weight - rival(w, label, v));
            gain += weight;
            if (this->label(w) != label) largest = std::max(largest, weight);
        }
        return gain - largest >= loss - spared;
    }

    void fix(int v, int label) {
        vertices[v].label = label;
        if (graph.is_weighted) {
            for (const int &w : graph.parents[1 - label][v])
                heaviest[label][w].supply = std::max(heaviest[label][w].supply, graph.weight(1 - label, w));
            return;
        }
        for (int w : graph.parents[1 - label][v]) vertices[w].supplied |= 1 << label;
        for (int u : graph.parents[label][v]) --possible[1 - label][u];
    }

public:
    Number settled = 0;  // the objective's terms that these labels decide

    explicit Fixed(const Graph &graph) : graph(graph) {}

    int label(int v) const { return vertices[v].label; }

    // The heaviest arc to a parent that is fixed to the label.
    Number supply(int v, int label) const {
        return graph.is_weighted ? heaviest[label][v].supply : vertices[v].supplied >> label & 1;
    }

    // The heaviest arc to a parent that can still have the label.
    Number credit(int v, int label) const {
        if (!graph.is_weighted && supply(v, label)) return 1;
        for (const int &u : graph.parents[label][v])
            if (this->label(u) != 1 - label) return graph.weight(label, u);
        return 0;
    }

    // Each fix is 2 * vertex + label.
    void check(Range fixes) {
        vertices.resize(graph.size);
        for (int v = 0; v < graph.size; ++v) vertices[v] = {graph.is_isolated(v) ? FORK : FREE, 0};
        for (int side : {MERGE, FORK}) {
            if (graph.is_weighted) {
                heaviest[side].assign(graph.size, {});
                continue;
            }
            possible[side] = filled(graph.size);
            for (int v = 0; v < graph.size; ++v) possible[side][v] = graph.parents[side][v].size();
        }
        for (const int *at = fixes.first; at < fixes.last; ++at) {
            if (fixes.last - at > 16)
                for (const Rows &rows : graph.parents)
                    __builtin_prefetch(&rows.start[at[16] >> 1]), __builtin_prefetch(rows[at[8] >> 1].first);
            const int v = *at >> 1, label = *at & 1;
            if (this->label(v) != FREE || !dominates(v, label))
                reject("the dominance rule does not make " + name_of(v) + (label ? " a Fork" : " a Merge"));
            fix(v, label);
        }
        for (Indices &counts : possible) counts = Indices();
        settled = 0;
        for (int v = 0; v < graph.size; ++v) {
            for (const int &w : graph.successors(v))
                settled += (label(v) == MERGE || label(w) == FORK) * graph.weight(MERGE, w);
            if (label(v) != FREE) settled -= credit(v, label(v));
        }
    }
};

}  // namespace checking
