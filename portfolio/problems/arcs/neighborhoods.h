// A graph laid out for sweeps over its free vertices: renumbered, with each vertex's arcs in the order of their use.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "native/native.h"

struct Neighborhoods {
    enum { MERGE, FORK, FREE };
    enum { BLOCK = 1024, LOOK_AHEAD = 24 };

    // What a flip of one free vertex touches, by the label that makes these its children.
    struct Offer {
        int child_count[2];
        int sure_weight[2];  // of arcs to children that are fixed to the other label, and so not listed
    };

    std::vector<int> vertex;                   // the graph's number for each of ours; the free ones come first
    std::vector<int> number;                   // the reverse
    std::vector<Offer> offers;                 // by free vertex
    std::vector<int> children, child_weights;  // of all offers in turn, and LOOK_AHEAD more
    std::vector<int> parent_start[2], parents[2], parent_weights[2];  // by label, heaviest first
    long long largest_gain = 0;                                       // by any flip

    // Weights count in multiples of `unit`, and as at most `cap`.
    Neighborhoods(const Graph &graph, const unsigned char *fixed, long long unit, long long cap) {
        choose_order(graph, fixed);
        number.resize(vertex.size());
        for (size_t v = 0; v < vertex.size(); ++v) number[vertex[v]] = v;
        auto weight = [&](int v, int label, int place) {
            return int((std::min(cap, graph.weight(v, label, place)) + unit / 2) / unit);
        };
        for (int v : vertex) {
            if (fixed[v] == FREE) offers.push_back({});
            for (int label : {MERGE, FORK}) {
                const Span row = graph.parents(v, label);
                long long gain = weight(v, 1 - label, 0);
                parent_start[label].push_back(parents[label].size());
                for (int place = 0; place < row.size(); ++place) {
                    parents[label].push_back(number[row[place]]);
                    parent_weights[label].push_back(weight(v, label, place));
                    gain += weight(v, label, place);
                }
                if (fixed[v] != 1 - label) largest_gain = std::max(largest_gain, gain);
                for (int place = 0; fixed[v] == FREE && place < graph.children(v, label).size(); ++place) {
                    const int child = graph.children(v, label)[place];
                    if (fixed[child] == 1 - label) {
                        offers.back().sure_weight[label] += weight(v, 1 - label, place);
                    } else {
                        ++offers.back().child_count[label];
                        children.push_back(number[child]);
                        child_weights.push_back(weight(v, 1 - label, place));
                    }
                }
            }
        }
        for (int label : {MERGE, FORK}) parent_start[label].push_back(parents[label].size());
        children.resize(children.size() + LOOK_AHEAD);
    }

private:
    // Breadth first, so that neighbors are close in memory. Within a block by degree, which makes loops predictable.
    void choose_order(const Graph &graph, const unsigned char *fixed) {
        std::vector<bool> is_seen(graph.vertex_count);
        auto visit = [&](int v) {
            if (!is_seen[v]) vertex.push_back(v);
            is_seen[v] = true;
        };
        std::vector<std::tuple<bool, int, int, int, int>> keys;
        for (int root = 0; root < graph.vertex_count; ++root)
            for (visit(root); keys.size() < vertex.size();) {
                const int v = vertex[keys.size()];
                int child_count[2] = {};
                for (int label : {MERGE, FORK})
                    for (int child : graph.children(v, label))
                        visit(child), child_count[label] += fixed[child] != 1 - label;
                keys.emplace_back(fixed[v] != FREE, keys.size() / BLOCK, child_count[MERGE], child_count[FORK], v);
            }
        std::sort(keys.begin(), keys.end());
        for (size_t place = 0; place < keys.size(); ++place) vertex[place] = std::get<4>(keys[place]);
    }
};
