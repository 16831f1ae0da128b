// The step `pack`: a bound on a part's terms from forbidden subgraphs that share no arc.
#pragma once

#include <tuple>

#include "fixed.h"
#include "parser.h"

namespace checking {

class Packing {
    // An end of -1 is some fixed parent. Such arcs have copies, the heaviest first, and the first counts the used ones.
    struct Arc {
        int tail, head;
        Number weight;
        int used = 0;
        bool operator<(const Arc &other) const {
            return std::tie(tail, head, other.weight) < std::tie(other.tail, other.head, weight);
        }
    };
    const Graph &graph;
    const Fixed &fixed;
    std::vector<Arc> arcs;
    Number bound = 0;

    Number use(int tail, int head) {
        const auto first = std::lower_bound(arcs.begin(), arcs.end(), Arc{tail, head, MAX_NUMBER});
        const auto copy = first == arcs.end() ? first : first + first->used++;
        require(copy != arcs.end() && copy->tail == tail && copy->head == head,
                "an arc is used twice, or is not the part's");
        return copy->weight;
    }

    // What a vertex with this label loses of its arcs to these parents.
    Number all_but_one(int v, int label, const Indices &parents) {
        Number total = 0, heaviest = 0;
        for (int u : parents) {
            const Number weight = label == FORK ? use(u, v) : use(v, u);
            total += weight, heaviest = std::max(heaviest, weight);
        }
        return total - heaviest;
    }

    Number least_loss(const Indices &tails, const Indices &path, const Indices &heads) {
        require(!path.empty(), "a path is empty");
        const int first = path.front(), last = path.back();
        Number least = MAX_NUMBER;
        for (std::size_t i = 1; i < path.size(); ++i) least = std::min(least, use(path[i - 1], path[i]));
        if (path.size() > 1 && first == last && tails.empty() && heads.empty()) return least;  // a cycle
        if (fixed.label(first) != MERGE) least = std::min(least, all_but_one(first, FORK, tails));
        if (fixed.label(last) != FORK) least = std::min(least, all_but_one(last, MERGE, heads));
        return least;
    }

public:
    // No term at these free vertices may lead outside. An arc to a dependent counts with its surplus over the supply.
    Packing(const Graph &graph, const Fixed &fixed, const Indices &vertices) : graph(graph), fixed(fixed) {
        Indices dependents;
        for (int v : vertices)
            for (int side : {MERGE, FORK})
                for (const int &w : graph.parents[side][v]) {
                    const Number weight = graph.weight(side, w), surplus = weight - fixed.supply(w, 1 - side);
                    auto add = [&](int end, Number amount) {
                        arcs.push_back(side == FORK ? Arc{end, v, amount} : Arc{v, end, amount});
                    };
                    if (fixed.label(w) == side) add(-1, weight);
                    if (fixed.label(w) == FREE && side == MERGE) add(w, weight);
                    if (fixed.label(w) == 1 - side && surplus > 0)
                        add(w, surplus), bound -= surplus, dependents.push_back(w);
                }
        std::sort(arcs.begin(), arcs.end());
        std::sort(dependents.begin(), dependents.end());
        dependents.erase(std::unique(dependents.begin(), dependents.end()), dependents.end());
        for (int w : dependents) bound += fixed.credit(w, fixed.label(w)) - fixed.supply(w, fixed.label(w));
    }

    // Reads the subgraphs.
    Number check(Parser &line, Budget &budget) {
        Indices tails, path, heads;
        auto read_ends = [&](Indices &ends) {
            ends.clear();
            line.list([&] { ends.push_back(int(line.number(-1, graph.size))); });
        };
        line.next().list([&] {
            budget.spend(0);
            line.expect('['), read_ends(tails);
            line.next().indices(graph.size, path);
            line.next(), read_ends(heads), line.expect(']');
            bound += least_loss(tails, path, heads);
        });
        return bound;
    }
};

}  // namespace checking
