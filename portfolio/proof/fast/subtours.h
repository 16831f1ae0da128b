// The subtours of a `part` step, which version 2 wrote.
//
// What it costs to break the cycles among some vertices that all have one label: Edmonds' algorithm, on those alone.
#pragma once

#include <map>

#include "graph.h"

namespace checking {

struct Subtour {
    Number cost = 0;
    std::map<int, Number> reliefs;  // by parent outside: what it forgives if it has the label too

    Subtour(const Graph &graph, const Indices &members, int label, Budget &budget) {
        struct Arc {
            int parent, child;
            Number weight;
        };
        const int size = int(members.size());
        std::map<int, int> place;
        for (int i = 0; i < size; ++i) place[members[i]] = i;
        std::vector<Arc> inner, outer;
        Numbers level(size);  // the weight at which an arc into a member loses nothing
        for (int i = 0; i < size; ++i)
            for (const int &u : graph.parents[label][members[i]]) {
                const Number weight = graph.weight(label, u);
                if (place.count(u))
                    inner.push_back({place[u], i, weight}), level[i] = std::max(level[i], weight);
                else
                    outer.push_back({u, i, weight});
            }
        while (true) {
            budget.spend(OVERHEAD * Number(inner.size() + outer.size() + size));
            Graph tight;
            tight.connect(size, [&](auto add) {
                for (Arc arc : inner)
                    if (arc.weight >= level[arc.child]) add(arc.parent, arc.child);
            });
            Indices stack, order, source;  // the last to finish is in a component that no tight arc enters
            std::vector<bool> seen(size), is_inside(size);
            for (int i = 0; i < size; ++i) Graph::reach(i, tight.parents[MERGE], seen, stack, order);
            Graph::reach(order.back(), tight.parents[FORK], is_inside, stack, source);
            if (int(source.size()) == size) break;
            Number slack = MAX_NUMBER;
            for (Arc arc : inner)
                if (is_inside[arc.child] && !is_inside[arc.parent])
                    slack = std::min(slack, level[arc.child] - arc.weight);
            require(slack < MAX_NUMBER, "a subtour is not strongly connected");
            for (int i : source) require((level[i] -= slack) > 0, "a subtour costs nothing");
        }
        cost = *std::min_element(level.begin(), level.end());
        for (Arc arc : outer)
            reliefs[arc.parent] =
                std::max(reliefs[arc.parent], cost - std::max<Number>(0, level[arc.child] - arc.weight));
    }
};

}  // namespace checking
