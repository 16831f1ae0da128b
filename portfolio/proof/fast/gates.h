// The gates of a `cyclic-part` step: further conditions for keeping an arc to a parent, which rule out cycles.
#pragma once

#include <map>
#include <tuple>
#include <unordered_map>

#include "graph.h"

namespace checking {

struct Literal {
    int variable, value;
};
using Literals = std::vector<Literal>;
inline const Literals NO_GATES;

struct RootedSubtour {
    int label = 0;
    std::vector<Indices> links;
    Indices members;
    std::vector<Literals> is_root;  // by member
    Number penalty = 0;             // the heaviest arc inside
};

class Gates {
    std::unordered_map<unsigned long long, Literals> by_arc;
    std::map<std::tuple<int, int, Indices>, int> root_variables;  // by vertex, label and the parents that it gives up

    static unsigned long long key(int child, int label, int parent) { return (2ULL * child + label) << 31 | parent; }

public:
    void clear() {
        if (!by_arc.empty()) by_arc = {};
        root_variables.clear();
    }

    const Literals *of(int child, int label, int parent) const {
        const auto found = by_arc.find(key(child, label, parent));
        return found == by_arc.end() ? nullptr : &found->second;
    }

    // The variable is 1 if `first` comes before `second` in a topological order of the funnel.
    void add_pair(int first, int second, int variable) {
        for (auto [tail, head, value] : {std::tuple(first, second, 1), std::tuple(second, first, 0)}) {
            by_arc[key(head, FORK, tail)].push_back({variable, value});
            by_arc[key(tail, MERGE, head)].push_back({variable, value});
        }
    }

    // A member's variable is 1 if it keeps no arc to a parent in the subtour. Completes the subtour.
    void add_roots(const Graph &graph, RootedSubtour &subtour, int &variable_count, Budget &budget) {
        Indices sorted = subtour.members;
        std::sort(sorted.begin(), sorted.end());
        require(std::adjacent_find(sorted.begin(), sorted.end()) == sorted.end(), "a number is repeated");
        require(sorted.size() > 1, "a subtour is too small, or repeated");
        for (int v : subtour.members) {
            Indices inside;
            budget.spend(OVERHEAD * Number(graph.parents[subtour.label][v].size()));
            for (const int &u : graph.parents[subtour.label][v])
                if (std::binary_search(sorted.begin(), sorted.end(), u))
                    inside.push_back(u), subtour.penalty = std::max(subtour.penalty, graph.weight(subtour.label, u));
            std::sort(inside.begin(), inside.end());
            const auto [root, is_new] = root_variables.try_emplace({v, subtour.label, inside}, variable_count);
            if (is_new) {
                budget.hold(0, int(inside.size())), ++variable_count;
                for (int u : inside) by_arc[key(v, subtour.label, u)].push_back({root->second, 0});
            }
            subtour.is_root.push_back({{root->second, 1}});
        }
        require(subtour.penalty > 0, "a subtour costs nothing");
    }
};

}  // namespace checking
