// The terms of the objective that belong to some free vertices: as tables (`part`), or bounded by a packing (`pack`).
#pragma once

#include "tables.h"

namespace checking {

class PartTerms {
    const Graph &graph;
    const Fixed &fixed;
    Budget &budget;
    Marks variable;   // by vertex
    Marks clause_of;  // by 2 * vertex + label

    // The vertex has the other label, or a free parent has this one.
    struct Clause {
        int vertex, label;
        bool is_split = false;
    };
    std::vector<Clause> clauses;
    Indices scope;

    int variable_of(int v) const {
        require(variable[v] >= 0, "a term ties the part to a free vertex outside it");
        return variable[v];
    }

    // A neighbor on this side whose label is fixed, and which needs a free parent.
    bool depends(int w, int side) const { return fixed.label(w) == 1 - side && !fixed.is_supplied(w, 1 - side); }

    // Into `scope`.
    void list_free_parents(Clause clause) {
        scope.clear();
        for (int w : graph.parents[clause.label][clause.vertex])
            if (fixed.label(w) == FREE) scope.push_back(variable_of(w));
        std::sort(scope.begin(), scope.end());
        scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
    }

    // The clause over the parents in `scope`. `before` and `after` tie it into a chain, or are -1.
    void add_link(Problem &problem, Clause clause, int before, int after) {
        afford(scope.size() + 3 <= MAX_WIDTH, "a clause over so many variables needs a chain");
        int violated = clause.label ? 0 : (1 << scope.size()) - 1;
        auto append = [&](int v, int value) {
            if (v >= 0) violated |= value << scope.size(), scope.push_back(v);
        };
        append(variable[clause.vertex], clause.label), append(before, 1), append(after, 0);
        budget.spend(Number(1) << scope.size());
        Table table(range_of(scope));
        table.entries()[violated] = 1;
        problem.add(std::move(table), budget);
    }

    Indices surroundings(int v, int side) const {
        Indices found;
        for (int w : graph.parents[side][v])
            if (fixed.label(w) == side)
                found.push_back(-1);
            else if (fixed.label(w) == FREE || depends(w, side))
                found.push_back(w);
        std::sort(found.begin(), found.end());
        return found;
    }

    void share_variables(Parser &line) {
        std::vector<bool> is_taken(vertices.size());
        line.list([&] {
            const Indices twins = line.indices(vertices.size());
            require(twins.size() > 1, "a class needs two twins");
            for (std::size_t i = 0; i < twins.size(); ++i) {
                require(!is_taken[twins[i]], "a number is repeated");
                is_taken[twins[i]] = true;
                for (int side : {MERGE, FORK})
                    require(surroundings(vertices[twins[i]], side) == surroundings(vertices[twins[0]], side),
                            "these are no twins");
                if (i > 1) variable.set(vertices[twins[i]], twins[1]);
            }
        });
    }

public:
    Indices vertices;

    PartTerms(const Graph &graph, const Fixed &fixed, Budget &budget) : graph(graph), fixed(fixed), budget(budget) {}

    // Reads the part's vertices, finds its clauses, and checks that no term leads outside.
    void open(Parser &line) {
        line.next().indices(graph.size, vertices);
        variable.reset(graph.size), clause_of.reset(2 * std::size_t(graph.size));
        for (std::size_t i = 0; i < vertices.size(); ++i) {
            require(fixed.label(vertices[i]) == FREE, "a vertex is fixed, or in an earlier part");
            variable.set_once(vertices[i], int(i));
        }
        clauses.clear();
        auto add_clause = [&](int v, int label) {
            if (fixed.label(v) == 1 - label || fixed.is_supplied(v, label) || clause_of[2 * v + label] >= 0) return;
            clause_of.set(2 * v + label, int(clauses.size()));
            clauses.push_back({v, label});
            for (int w : graph.parents[label][v])
                if (fixed.label(w) == FREE) variable_of(w);
        };
        for (int v : vertices)
            for (int label : {MERGE, FORK}) {
                add_clause(v, label);
                for (int w : graph.parents[1 - label][v]) {
                    if (fixed.label(w) == FREE)
                        variable_of(w);
                    else
                        add_clause(w, label);
                }
            }
    }

    // The rest of a `part` step. Sets the number of variables.
    Problem tables(Parser &line, int &variable_count) {
        struct Chain {
            int clause;
            std::vector<Indices> links;
        };
        std::vector<Chain> chains;
        line.next().list([&] {
            line.expect('[');
            const int v = int(line.number(0, graph.size)), clause = clause_of[2 * v + int(line.next().number(0, 2))];
            require(clause >= 0 && !std::exchange(clauses[clause].is_split, true),
                    "a chain splits a clause that is not there");
            chains.push_back({clause, {}});
            line.next().list([&] { budget.hold(0), chains.back().links.push_back(line.indices(vertices.size())); });
            line.expect(']');
        });
        if (line.accept(',')) share_variables(line);

        Problem problem{{}, 0, 4 * (graph.size + graph.arc_count())};
        variable_count = int(vertices.size());
        for (int v : vertices) {
            Number to_fixed[2] = {};  // arcs that cross only if v has the other label
            for (int side : {MERGE, FORK})
                for (int w : graph.parents[side][v]) {
                    to_fixed[side] += fixed.label(w) == side;
                    if (side == MERGE && fixed.label(w) == FREE)
                        problem.add({{variable[v], variable[w]}, {1, 0, 1, 1}}, budget);
                }
            if (to_fixed[MERGE]) problem.add({{variable[v]}, {to_fixed[MERGE], 0}}, budget);
            if (to_fixed[FORK]) problem.add({{variable[v]}, {0, to_fixed[FORK]}}, budget);
        }
        for (const auto &[clause, links] : chains) {
            Indices named;
            for (const Indices &link : links) named.insert(named.end(), link.begin(), link.end());
            std::sort(named.begin(), named.end());
            list_free_parents(clauses[clause]);
            require(links.empty() || named == scope, "a chain does not list its clause's parents");
            problem.magnitude += links.size();
            for (std::size_t i = 0; i < links.size(); ++i) {
                const int before = i ? variable_count - 1 : -1, after = i + 1 < links.size() ? variable_count++ : -1;
                scope = links[i];
                budget.hold(0, -1), add_link(problem, clauses[clause], before, after);
            }
        }
        for (Clause clause : clauses)
            if (!clause.is_split) list_free_parents(clause), add_link(problem, clause, -1, -1);
        return problem;
    }

    // The rest of a `pack` step: a bound on the part's terms from forbidden subgraphs that share no arc.
    Number packing_bound(Parser &line) {
        Number bound = vertices.size();
        for (Clause clause : clauses) bound += fixed.label(clause.vertex) != FREE;
        // An arc is known by its place among its head's predecessors. Arcs to fixed parents are only counted.
        std::vector<bool> is_used(graph.arc_count());
        Indices spare(2 * vertices.size());
        for (int v : vertices)
            for (int side : {MERGE, FORK})
                for (int w : graph.parents[side][v])
                    spare[2 * variable[v] + side] += fixed.label(w) == side, bound -= depends(w, side);
        auto use = [&](int v, int side, int w) {
            constexpr const char *REASON = "an arc is used twice, or is not the part's";
            if (w < 0) return require(variable[v] >= 0 && spare[2 * variable[v] + side]-- > 0, REASON);
            const int tail = side == FORK ? w : v, head = side == FORK ? v : w;
            const Range tails = graph.predecessors(head);
            const int *place = std::lower_bound(tails.begin(), tails.end(), tail);
            require(place < tails.end() && *place == tail && !is_used[place - graph.parents[FORK].items.data()],
                    REASON);
            require(variable[tail] >= 0 ? variable[head] >= 0 || depends(head, MERGE)
                                        : variable[head] >= 0 && depends(tail, FORK),
                    REASON);
            is_used[place - graph.parents[FORK].items.data()] = true;
        };
        Indices path, neighbors[2];
        auto read_neighbors = [&](int side) {
            neighbors[side].clear();
            line.list([&] { neighbors[side].push_back(int(line.number(-1, graph.size))); });
        };
        line.next().list([&] {
            budget.spend(0);
            line.expect('['), read_neighbors(FORK);
            line.next().indices(graph.size, path);
            line.next(), read_neighbors(MERGE), line.expect(']');
            require(!path.empty(), "a path is empty");
            for (std::size_t i = 1; i < path.size(); ++i) use(path[i], FORK, path[i - 1]);
            Number needed = path.size() > 1 ? 1 : graph.arc_count();
            for (int side : {FORK, MERGE}) {
                const int end = side == FORK ? path.front() : path.back();
                if (fixed.label(end) == 1 - side) continue;  // that label does the work of two arcs or more
                for (int w : neighbors[side]) use(end, side, w);
                needed = std::min(needed, Number(neighbors[side].size()) - 1);
            }
            bound += std::max<Number>(0, needed);
        });
        return bound;
    }
};

}  // namespace checking
