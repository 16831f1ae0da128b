// The terms of the objective that belong to some free vertices, as tables.
#pragma once

#include <set>

#include "fixed.h"
#include "gates.h"
#include "subtours.h"
#include "tables.h"

namespace checking {

class PartTerms {
    const Graph &graph;
    const Fixed &fixed;
    Budget &budget;
    Marks variable;   // by vertex
    Marks clause_of;  // by 2 * vertex + label

    // If the vertex has the label, it pays what its parents fall short of its credit.
    struct Clause {
        int vertex, label;
        bool is_split = false;
    };
    // A variable's value that forgives this much of a clause.
    struct Way {
        int variable, value;
        Number relief;
        const Literals *gates = nullptr;  // these must hold too
        bool operator<(const Way &other) const { return variable < other.variable; }
        bool operator==(const Way &other) const { return variable == other.variable; }
    };
    using Links = std::vector<Indices>;
    std::vector<Clause> clauses;
    std::vector<Way> ways, link;
    Indices scope;
    bool has_twins = false;
    Gates gates;

    int variable_of(int v) const {
        require(variable[v] >= 0, "a term ties the part to a free vertex outside it");
        return variable[v];
    }

    // Whether w, a neighbor on this side, has a fixed label and would gain by a parent arc of this weight.
    bool depends(int w, int side, Number weight = 1) const {
        return fixed.label(w) == 1 - side && weight > fixed.supply(w, 1 - side);
    }

    // Lists the clause's reliefs by free parents in `ways`. Returns the relief that the fixed labels give.
    Number list_ways(Clause clause) {
        const Number floor = fixed.supply(clause.vertex, clause.label);
        ways.clear();
        for (const int &w : graph.parents[clause.label][clause.vertex])
            if (fixed.label(w) == FREE && graph.weight(clause.label, w) > floor)
                ways.push_back({variable_of(w), clause.label, graph.weight(clause.label, w),
                                gates.of(clause.vertex, clause.label, w)});
        return floor;
    }

    // The table that costs `top` less the largest relief that applies among `link`.
    void add_link(CostFunction &problem, Clause owner, Number top, Number floor) {
        if (fixed.label(owner.vertex) == FREE) link.push_back({variable[owner.vertex], 1 - owner.label, top});
        scope.clear();
        for (Way way : link) {
            scope.push_back(way.variable);
            for (Literal gate : way.gates ? *way.gates : NO_GATES) scope.push_back(gate.variable);
        }
        std::sort(scope.begin(), scope.end());
        scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
        afford(scope.size() <= MAX_WIDTH, "a clause over so many variables needs a chain");
        budget.spend(Number(link.size()) << scope.size());
        CostTable table(range_of(scope));
        Number *entries = table.entries();
        std::fill_n(entries, table.size(), top - floor);
        for (Way way : link) {
            int mask = stride_of(way.variable, table.scope()), bits = way.value * mask;
            for (Literal gate : way.gates ? *way.gates : NO_GATES) {
                const int stride = stride_of(gate.variable, table.scope());
                mask |= stride, bits |= gate.value * stride;
            }
            const int others = int(table.size() - 1) & ~mask;
            int rest = 0;
            do entries[bits | rest] = std::min(entries[bits | rest], top - way.relief);
            while ((rest = (rest - others) & others));
        }
        problem.add(std::move(table), budget);
    }

    // The clause over `ways`: as one table, or split into these links.
    void add_clause(CostFunction &problem, Clause owner, Number floor, const Links *links, int &variable_count) {
        std::sort(ways.begin(), ways.end());
        ways.erase(std::unique(ways.begin(), ways.end()), ways.end());
        if (!links) {
            Number top = floor;
            for (Way way : link = ways) top = std::max(top, way.relief);
            return add_link(problem, owner, top, floor);
        }
        Indices named;
        for (const Indices &link : *links) named.insert(named.end(), link.begin(), link.end());
        std::sort(named.begin(), named.end());
        auto is_of = [](int variable, Way way) { return way.variable == variable; };
        require(links->empty() || std::equal(named.begin(), named.end(), ways.begin(), ways.end(), is_of),
                "a chain does not list its clause's variables");
        auto way_of = [&](int variable) { return *std::lower_bound(ways.begin(), ways.end(), Way{variable, 0, 0}); };
        Numbers tops(links->size() + 1, floor);
        for (std::size_t i = links->size(); i--;) {
            tops[i] = tops[i + 1];
            for (int v : (*links)[i]) tops[i] = std::max(tops[i], way_of(v).relief);
        }
        for (std::size_t i = 0; i < links->size(); ++i) {
            link.clear();
            for (int v : (*links)[i]) link.push_back(way_of(v));
            if (i) link.push_back({variable_count - 1, 0, tops[i]});
            if (i + 1 < links->size()) link.push_back({variable_count++, 1, tops[i + 1]});
            budget.hold(0, -1), add_link(problem, owner, tops[i], floor);
        }
    }

    Links read_links(Parser &line) {
        Links links;
        line.next().list([&] { budget.hold(0), links.push_back(line.indices(vertices.size())); });
        line.expect(']');
        return links;
    }

    void add_subtours(CostFunction &problem, Parser &line, int &variable_count) {
        std::set<Indices> charged[2];
        line.list([&] {
            require(!has_twins, "twins go with neither weights nor subtours");
            line.expect('[');
            const Indices members = line.indices(graph.size);
            const int label = int(line.next().number(0, 2));
            const Links links = read_links(line);
            Indices sorted = members;
            std::sort(sorted.begin(), sorted.end());
            require(std::adjacent_find(sorted.begin(), sorted.end()) == sorted.end(), "a number is repeated");
            require(members.size() > 1 && charged[label].insert(sorted).second, "a subtour is too small, or repeated");
            const Subtour subtour(graph, members, label, budget);
            Number floor = 0;
            for (auto [u, relief] : subtour.reliefs) floor = fixed.label(u) == label ? std::max(floor, relief) : floor;
            require(subtour.cost > floor, "a subtour costs nothing");
            ways.clear();
            for (int v : members) ways.push_back({variable_of(v), 1 - label, subtour.cost});
            ways.erase(ways.begin());
            for (auto [u, relief] : subtour.reliefs)
                if (fixed.label(u) == FREE && relief > floor) ways.push_back({variable_of(u), label, relief});
            add_clause(problem, {members[0], label}, floor, &links, variable_count);
        });
    }

    // The pairs and subtours of a `cyclic-part` step. Returns the subtours, whose clauses come after the chains.
    std::vector<RootedSubtour> read_gates(Parser &line, int &variable_count) {
        const Indices ends = line.next().indices(vertices.size());
        require(ends.size() % 2 == 0, "an arc lacks its head");
        for (std::size_t i = 0; i < ends.size(); i += 2)
            gates.add_pair(vertices[ends[i]], vertices[ends[i + 1]], variable_count++);
        std::vector<RootedSubtour> subtours;
        line.next().list([&] {
            line.expect('[');
            RootedSubtour &subtour = subtours.emplace_back();
            subtour.label = int(line.number(0, 2)), subtour.links = read_links(line);
            for (const Indices &link : subtour.links)
                for (int position : link) subtour.members.push_back(vertices[position]);
            gates.add_roots(graph, subtour, variable_count, budget);
        });
        return subtours;
    }

    // If the first member has the label, some member with that label is a root.
    void add_root_clause(CostFunction &problem, const RootedSubtour &subtour, int &variable_count) {
        ways.clear();
        for (std::size_t i = 0; i < subtour.members.size(); ++i)
            ways.push_back({variable[subtour.members[i]], subtour.label, subtour.penalty, &subtour.is_root[i]});
        add_clause(problem, {subtour.members[0], subtour.label}, 0, &subtour.links, variable_count);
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
            require(!graph.is_weighted, "twins go with neither weights nor subtours");
            has_twins = true;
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
        clauses.clear(), gates.clear(), has_twins = false;
        auto find_clause = [&](int v, int label) {
            if (clause_of[2 * v + label] >= 0) return;
            list_ways({v, label});
            if (ways.empty()) return;
            clause_of.set(2 * v + label, int(clauses.size()));
            clauses.push_back({v, label});
        };
        for (int v : vertices)
            for (int side : {MERGE, FORK}) {
                find_clause(v, side);
                for (const int &w : graph.parents[side][v]) {
                    if (fixed.label(w) == FREE) variable_of(w);
                    if (depends(w, side, graph.weight(side, w))) find_clause(w, 1 - side);
                }
            }
    }

    // The rest of a `part` or `cyclic-part` step. Sets the number of variables.
    CostFunction tables(Parser &line, bool is_cyclic, int &variable_count) {
        std::vector<std::pair<Clause, Links>> chains;
        line.next().list([&] {
            line.expect('[');
            const int v = int(line.number(0, graph.size)), clause = clause_of[2 * v + int(line.next().number(0, 2))];
            require(clause >= 0 && !std::exchange(clauses[clause].is_split, true),
                    "a chain splits a clause that is not there");
            chains.emplace_back(clauses[clause], read_links(line));
        });
        variable_count = int(vertices.size());
        std::vector<RootedSubtour> subtours;
        if (is_cyclic)
            subtours = read_gates(line, variable_count);
        else if (line.accept(','))
            share_variables(line);

        CostFunction problem;
        for (int v : vertices) {
            const Number credit = std::max(fixed.credit(v, MERGE), fixed.credit(v, FORK));
            Number cost_as[2];
            for (int side : {MERGE, FORK}) {
                cost_as[side] = credit - fixed.credit(v, side);
                for (const int &w : graph.parents[side][v]) {
                    const Number weight = graph.weight(side, w);
                    if (fixed.label(w) == side) cost_as[side] += weight;
                    if (side == MERGE && fixed.label(w) == FREE)
                        problem.add({{variable[v], variable[w]}, {weight, 0, weight, weight}}, budget);
                }
            }
            problem.constant -= credit;
            if (cost_as[MERGE] || cost_as[FORK]) problem.add({{variable[v]}, {cost_as[MERGE], cost_as[FORK]}}, budget);
        }
        for (const auto &[clause, links] : chains)
            add_clause(problem, clause, list_ways(clause), &links, variable_count);
        for (Clause clause : clauses)
            if (!clause.is_split) add_clause(problem, clause, list_ways(clause), nullptr, variable_count);
        for (const RootedSubtour &subtour : subtours) add_root_clause(problem, subtour, variable_count);
        if (!is_cyclic && line.accept(',')) add_subtours(problem, line, variable_count);
        problem.magnitude();
        return problem;
    }
};

}  // namespace checking
