// How many of some undecided vertices must go: as tables (`vertex-part`), or bounded by a packing (`vertex-pack`).
// Rules that mention other vertices are left out or weakened, so any disjoint sets may be parts.
#pragma once

#include "states.h"
#include "tables.h"

namespace checking {

class VertexTerms {
    const Graph &graph;
    const States &states;
    Budget &budget;
    Marks stays;     // by vertex: its first variable; a second one follows if it can take both labels
    Marks has_rule;  // by 2 * vertex + label: its chain was read
    Marks is_used;   // by vertex, in a packing
    Number penalty = 0;

    int width(int v) const { return states.can(v, MERGE) && states.can(v, FORK) ? 2 : 1; }

    // The state that v has if its variables have these bits as values. Higher bits are ignored.
    int state(int v, int bits) const {
        if (!(bits & 1)) return DELETED;
        return width(v) == 2 ? bits >> 1 & 1 : states.can(v, FORK) ? FORK : MERGE;
    }

    Indices variables(int v) const { return width(v) == 2 ? Indices{stays[v], stays[v] + 1} : Indices{stays[v]}; }

    void add_arc(CostFunction &problem, int u, int v) {
        Indices scope = variables(u);
        for (int variable : variables(v)) scope.push_back(variable);
        CostTable table(range_of(scope));
        const Number heavier = std::max(graph.vertex_weight(u), graph.vertex_weight(v));
        bool can_clash = false;
        for (int index = 0; index < int(table.size()); ++index) {
            const int tail = state(u, index), head = state(v, index >> width(u));
            if (tail == DELETED || head == DELETED) continue;
            if ((tail == MERGE && head == FORK) || (tail == MERGE && states.settled_parents(u, MERGE)) ||
                (head == FORK && states.settled_parents(v, FORK)))
                table.entries()[index] = penalty * heavier, can_clash = true;
        }
        if (can_clash) problem.add(std::move(table), budget);
    }

    // The first variables of the parents that could be v's one parent, in rising order.
    Indices rivals(int v, int label) const {
        Indices found;
        if (states.can(v, label) && !states.settled_parents(v, label))
            for (int u : graph.parents[label][v])
                if (stays[u] >= 0 && states.can(u, label)) found.push_back(stays[u]);
        std::sort(found.begin(), found.end());
        return found;
    }

    // Penalizes v's label if two of the links' variables are 1. A new variable says that an earlier link has a 1.
    void add_at_most_one(CostFunction &problem, int v, int label, const std::vector<Indices> &links,
                         int &variable_count) {
        for (std::size_t i = 0; i < links.size(); ++i) {
            Indices scope = variables(v);
            scope.insert(scope.end(), links[i].begin(), links[i].end());
            if (i) scope.push_back(variable_count - 1);
            const int counted = int(scope.size());
            const bool goes_on = i + 1 < links.size();
            if (goes_on) scope.push_back(variable_count++);
            afford(scope.size() <= MAX_WIDTH, "a clause over so many variables needs a chain");
            budget.spend(Number(1) << scope.size());
            CostTable table(range_of(scope));
            for (int index = 0; index < int(table.size()); ++index) {
                const int staying = __builtin_popcount((index & ((1 << counted) - 1)) >> width(v));
                if (state(v, index) == label && staying > (goes_on ? index >> counted : 1))
                    table.entries()[index] = penalty * graph.vertex_weight(v);
            }
            problem.add(std::move(table), budget);
        }
    }

    void use(int v) {
        require(stays[v] >= 0 && is_used[v] < 0, "a vertex is used twice, or is not the part's");
        is_used.set(v, 0);
    }

    void require_arc(int u, int v) const {
        const Range tails = graph.predecessors(v);
        require(std::binary_search(tails.begin(), tails.end(), u), "an arc is not in the graph");
    }

public:
    Indices vertices;

    VertexTerms(const Graph &graph, const States &states, Budget &budget)
        : graph(graph), states(states), budget(budget) {}

    void open(Parser &line) {
        line.next().indices(graph.size, vertices);
        stays.reset(graph.size);
        int variable = 0;
        for (int v : vertices) {
            require(states.is_undecided(v), "a vertex is fixed, or in an earlier part");
            stays.set_once(v, variable), variable += width(v);
        }
    }

    // The rest of a `vertex-part` step. Sets the number of variables.
    CostFunction tables(Parser &line, int &variable_count) {
        struct Chain {
            int vertex, label;
            std::vector<Indices> links;
        };
        variable_count = vertices.empty() ? 0 : stays[vertices.back()] + width(vertices.back());
        std::vector<Chain> chains;
        has_rule.reset(2 * std::size_t(graph.size));
        line.next().list([&] {
            Chain &chain = chains.emplace_back();
            line.expect('['), chain.vertex = int(line.number(0, graph.size));
            chain.label = int(line.next().number(0, 2));
            require(stays[chain.vertex] >= 0, "a chain splits a clause that is not there");
            has_rule.set_once(2 * chain.vertex + chain.label, 0);
            line.next().list([&] { budget.spend(0), chain.links.push_back(line.indices(variable_count)); });
            line.expect(']');
            Indices named;
            for (const Indices &link : chain.links) named.insert(named.end(), link.begin(), link.end());
            std::sort(named.begin(), named.end());
            require(named == rivals(chain.vertex, chain.label), "a chain does not list its clause's variables");
        });
        penalty = line.next().number(0, 1 << 20);

        CostFunction problem;
        for (int v : vertices) {
            const Number weight = graph.vertex_weight(v);
            if (width(v) == 2)
                problem.add({{stays[v], stays[v] + 1}, {weight, 0, weight + penalty, 0}}, budget);
            else
                problem.add({{stays[v]}, {weight, 0}}, budget);
            for (int u : graph.predecessors(v))
                if (stays[u] >= 0) add_arc(problem, u, v);
            for (int label : {MERGE, FORK})
                if (const Indices all = rivals(v, label); has_rule[2 * v + label] < 0 && all.size() > 1)
                    add_at_most_one(problem, v, label, {all}, variable_count);
        }
        for (const Chain &chain : chains)
            add_at_most_one(problem, chain.vertex, chain.label, chain.links, variable_count);
        problem.magnitude();
        return problem;
    }

    // The rest of a `vertex-pack` step: forbidden subgraphs that share no vertex.
    Number packing_bound(Parser &line) {
        Number bound = 0;
        is_used.reset(graph.size);
        Indices tails, path, heads;
        auto is_ruled_out = [&](int v, int label, const Indices &parents) {
            return !states.can(v, label) || states.settled_parents(v, label) + parents.size() > 1;
        };
        line.next().list([&] {
            budget.spend(0);
            line.expect('['), line.indices(graph.size, tails);
            line.next().indices(graph.size, path), line.next().indices(graph.size, heads), line.expect(']');
            require(!path.empty(), "a path is empty");
            for (const Indices *piece : {&tails, &path, &heads})
                for (int v : *piece) use(v);
            for (int tail : tails) require_arc(tail, path.front());
            for (std::size_t i = 1; i < path.size(); ++i) require_arc(path[i - 1], path[i]);
            for (int head : heads) require_arc(path.back(), head);
            require(is_ruled_out(path.front(), FORK, tails) && is_ruled_out(path.back(), MERGE, heads),
                    "the subgraph is not forbidden");
            ++bound;
        });
        return bound;
    }
};

}  // namespace checking
