// The step `vertex-cliques`: a Lagrangian bound from sets of events of which at most one can hold.
#pragma once

#include "parser.h"
#include "states.h"

namespace checking {

class Cliques {
    static constexpr Number MAX_SCALE = 1 << 20;

    const Graph &graph;
    const States &states;
    Budget &budget;
    Marks is_member;
    Numbers charge[2], best_refund[2];  // by label, and then by vertex
    Numbers refund[2];                  // by label, and then by arc: what the child gets back if this parent stays
    Number total = 0;                   // of all amounts
    Indices row;

    // The index of the arc from u to v in the array of all predecessors, or -1 if there is no such arc.
    Number find_arc(int u, int v) const {
        const Range tails = graph.predecessors(v);
        const int *found = std::lower_bound(tails.begin(), tails.end(), u);
        return found < tails.end() && *found == u ? found - graph.parents[FORK].items.data() : -1;
    }

    // Reads a row's vertices into `row`, and returns its amount.
    Number read_row(Parser &line) {
        line.expect('[');
        const Number amount = line.number(0, MAX_NUMBER);
        for (row.clear(); line.accept(',');) {
            row.push_back(int(line.number(0, graph.size)));
            require(is_member[row.back()] >= 0, "a vertex is not the part's");
        }
        line.expect(']');
        budget.spend(Number(row.size()) * row.size());
        afford((total += amount) < MAX_NUMBER, "sums could exceed 62 bits");
        return amount;
    }

    void charge_arc(Number amount) {
        require(row.size() == 2 && find_arc(row[0], row[1]) >= 0, "an arc is not in the graph");
        charge[MERGE][row[0]] += amount, charge[FORK][row[1]] += amount;
    }

    // The pivot comes first. Its successors are charged as Forks, and its predecessors as Merges.
    void charge_clique(Number amount) {
        require(!row.empty(), "a clique lacks its pivot");
        const int pivot = row[0];
        auto label_of = [&](int v) { return find_arc(pivot, v) >= 0 ? FORK : MERGE; };
        charge[MERGE][pivot] += amount, charge[FORK][pivot] += amount;
        for (std::size_t i = 1; i < row.size(); ++i) {
            const int label = label_of(row[i]);
            charge[label][row[i]] += amount;
            for (std::size_t j = 0; j < i; ++j) {
                const Number arc = std::max(find_arc(row[i], row[j]), find_arc(row[j], row[i]));
                require(arc >= 0, "the vertices are no clique");
                if (!j || label_of(row[j]) == label) refund[label][arc] += amount;
            }
        }
    }

    // Calls visit(tail, head, arc) for each arc into the part.
    template <class Visit>
    void for_each_arc(const Indices &vertices, Visit visit) const {
        for (int v : vertices)
            for (const int &u : graph.predecessors(v)) visit(u, v, &u - graph.parents[FORK].items.data());
    }

    void clear(const Indices &vertices) {
        is_member.reset(graph.size), total = 0;
        for (int v : vertices) is_member.set(v, 0);
        for (int label : {MERGE, FORK}) {
            charge[label].resize(graph.size), best_refund[label].resize(graph.size);
            refund[label].resize(graph.arc_count());
            for (int v : vertices) charge[label][v] = best_refund[label][v] = 0;
            for_each_arc(vertices, [&](int, int, Number arc) { refund[label][arc] = 0; });
        }
    }

    Number cheapest_state(int v, Number scale) const {
        Number cheapest = scale * graph.vertex_weight(v);
        for (int label : {MERGE, FORK})
            if (const int settled = states.settled_parents(v, label); states.can(v, label) && settled < 2)
                cheapest = std::min(cheapest, charge[label][v] - (settled ? 0 : best_refund[label][v]));
        return cheapest;
    }

public:
    Cliques(const Graph &graph, const States &states, Budget &budget) : graph(graph), states(states), budget(budget) {}

    // Reads the rest of the step, after its vertices, and returns the bound that it proves.
    Number bound(Parser &line, const Indices &vertices) {
        clear(vertices);
        const Number scale = line.next().number(1, MAX_SCALE);
        line.next().list([&] { charge_arc(read_row(line)); });
        line.next().list([&] { charge_clique(read_row(line)); });
        for_each_arc(vertices, [&](int u, int v, Number arc) {
            best_refund[FORK][v] = std::max(best_refund[FORK][v], refund[FORK][arc]);
            best_refund[MERGE][u] = std::max(best_refund[MERGE][u], refund[MERGE][arc]);
        });
        __int128 sum = -total;
        for (int v : vertices) sum += cheapest_state(v, scale);
        return Number(sum / scale + (sum % scale > 0));
    }
};

}  // namespace checking
