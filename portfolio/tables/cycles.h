// Tightens the Lagrangian bound with triangles that cover frustrated cycles.
//
// Around any cycle, the variables' values change an even number of times. A cycle on which the beliefs nearly call for
// an odd number is a violated cycle inequality, found as a short path between the two copies of a variable in a
// doubled graph (Barahona and Mahjoub). Empty clusters that triangulate the cycle, tied to the others by their pairs,
// enforce it.
#pragma once

#include <array>

#include "tables/messages.h"

// The settings `triangles.*` explain these.
struct CycleTuning {
    int reach, edges_per_cycle;
    float settled, step_cost, longest;
};

// For each bit of a table's index, the sum of the entries that have it. Folds the table in place.
inline void sums_by_bit(float *table, int arity, float *sums) {
    for (int bit = arity; bit--;) {
        float total = 0;
        for (int i = 0; i < 1 << bit; ++i) total += table[i | 1 << bit], table[i] += table[i | 1 << bit];
        sums[bit] = total;
    }
}

// The pairs of undecided variables that share a cluster. A variable that is as good as settled is on no violated cycle.
struct PairGraph {
    struct Edge {
        int from, to, cluster;
        float differ;  // the belief that the two ends differ
    };
    std::vector<Edge> edges;  // both ways, sorted; each from the narrowest cluster that has the pair
    std::vector<int> start;

    static void add_edges(const MessagePassing &passing, int cluster, float settled, std::vector<float> &table,
                          std::vector<Edge> &found) {
        Span scope = passing.graph->scopes[cluster];
        const float *beliefs = reinterpret_cast<const float *>(&passing.beliefs[passing.graph->first_row[cluster]]);
        float ones[WIDEST_CLUSTER], both[WIDEST_CLUSTER];
        table.assign(beliefs, beliefs + (1 << scope.size()));
        sums_by_bit(table.data(), scope.size(), ones);
        const float mass = table[0];
        auto is_open = [&](int bit) { return ones[bit] > settled * mass && ones[bit] < (1 - settled) * mass; };
        table.assign(beliefs, beliefs + (1 << scope.size()));
        for (int a = scope.size() - 1; a > 0; --a) {
            float *with_a = table.data() + (1 << a);
            for (int i = 0; i < 1 << a; ++i) table[i] += with_a[i];
            if (!is_open(a)) continue;
            sums_by_bit(with_a, a, both);
            for (int b = 0; b < a; ++b)
                if (is_open(b))
                    found.push_back(
                        {scope[b], scope[a], cluster, std::clamp((ones[a] + ones[b] - 2 * both[b]) / mass, 0.f, 1.f)});
        }
    }

    PairGraph(const MessagePassing &passing, float settled) {
        const JoinGraph &graph = *passing.graph;
        std::vector<std::vector<Edge>> found(passing.threads);
        in_ranges(passing.useful_threads(), graph.scopes.size(), [&](int thread, int first, int last) {
            std::vector<float> table;
            for (int cluster = first; cluster < last; ++cluster)
                add_edges(passing, cluster, settled, table, found[thread]);
        });
        std::vector<Edge> &all = found[0], pairs;
        for (int thread = 1; thread < passing.threads; ++thread)
            all.insert(all.end(), found[thread].begin(), found[thread].end());
        std::vector<int> place(graph.variable_count(), -1);
        for (int i :
             Lists::grouping(int(all.size()), graph.variable_count(), [&](int e) { return all[e].from; }).items) {
            int &known = place[all[i].to];
            if (known < 0 || pairs[known].from != all[i].from)
                known = int(pairs.size()), pairs.push_back(all[i]);
            else if (graph.rows(all[i].cluster) < graph.rows(pairs[known].cluster))
                pairs[known] = all[i];
        }
        auto end = [&](int i) { return i & 1 ? pairs[i / 2].to : pairs[i / 2].from; };
        Lists around = Lists::grouping(2 * int(pairs.size()), graph.variable_count(), end);
        for (int i : around.items) edges.push_back({end(i), end(i ^ 1), pairs[i / 2].cluster, pairs[i / 2].differ});
        start.swap(around.start);
    }

    int degree(int v) const { return start[v + 1] - start[v]; }

    // A cluster that has the pair, or -1.
    int holder(int a, int b) const {
        if (degree(b) < degree(a)) std::swap(a, b);
        for (int e = start[a]; e < start[a + 1]; ++e)
            if (edges[e].to == b) return edges[e].cluster;
        return -1;
    }
};

// Dijkstra's algorithm on the states 2 * variable + parity.
class CycleSearch {
    const PairGraph &pairs;
    std::vector<float> distance;
    std::vector<int> previous, touched, cycle, way_back;
    std::vector<std::pair<float, int>> heap, meetings;
    std::vector<int> covered;

    // Joins the two paths that end at a variable, up to the first other one that they share.
    bool trace(int meeting) {
        cycle.clear(), way_back.clear();
        for (int state = meeting; state >= 0; state = previous[state]) cycle.push_back(state >> 1);
        for (int state = previous[meeting ^ 1]; state >= 0; state = previous[state]) {
            auto shared = std::find(cycle.begin() + 1, cycle.end(), state >> 1);
            if (shared != cycle.end()) {
                cycle.erase(shared + 1, cycle.end());
                cycle.insert(cycle.end(), way_back.rbegin(), way_back.rend());
                return cycle.size() > 2;
            }
            way_back.push_back(state >> 1);
        }
        return false;
    }

public:
    Lists cycles;

    explicit CycleSearch(const PairGraph &pairs)
        : pairs(pairs), distance(2 * pairs.start.size(), 1), previous(distance.size()), covered(pairs.start.size()) {}

    void search(int origin, const CycleTuning &tuning) {
        // A dense graph needs many triangles per variable.
        const int wanted = 1 + pairs.degree(origin) / tuning.edges_per_cycle;
        if (pairs.degree(origin) < 2 || covered[origin] >= wanted) return;
        for (int state : touched) distance[state] = 1;
        touched.assign(1, 2 * origin), heap.assign(1, {0.f, 2 * origin});
        distance[2 * origin] = 0, previous[2 * origin] = -1;
        float best = tuning.longest;
        for (int work = 0; !heap.empty() && work < tuning.reach;) {
            std::pop_heap(heap.begin(), heap.end(), std::greater<>());
            auto [length, state] = heap.back();
            heap.pop_back();
            if (2 * length >= best) break;
            if (length > distance[state]) continue;
            work += pairs.degree(state >> 1);
            for (int e = pairs.start[state >> 1]; e < pairs.start[(state >> 1) + 1]; ++e) {
                const auto &edge = pairs.edges[e];
                for (int flip = 0; flip < 2; ++flip) {
                    int target = 2 * edge.to + ((state & 1) ^ flip);
                    float total = length + tuning.step_cost + (flip ? 1 - edge.differ : edge.differ);
                    if (total >= std::min(tuning.longest, distance[target])) continue;
                    if (distance[target] == 1) touched.push_back(target);
                    distance[target] = total, previous[target] = state;
                    if (wanted == 1) best = std::min(best, total + distance[target ^ 1]);
                    if (2 * total >= best) continue;
                    heap.emplace_back(total, target);
                    std::push_heap(heap.begin(), heap.end(), std::greater<>());
                }
            }
        }
        meetings.clear();
        for (int state : touched)
            if (state & 1 && distance[state] + distance[state ^ 1] < tuning.longest)
                meetings.emplace_back(distance[state] + distance[state ^ 1], state);
        std::sort(meetings.begin(), meetings.end());
        for (int i = 0; i < std::min(wanted, int(meetings.size())); ++i) {
            if (!trace(meetings[i].second)) continue;
            cycles.add(span_of(cycle));
            for (int v : cycle) ++covered[v];
        }
    }
};

// The join graph with more triangles.
class Triangulation {
    const JoinGraph &graph;
    const PairGraph &pairs;
    Lists scopes, shared;
    std::vector<Draft> drafts;
    PairMap separator_of, triangles;  // the last by the separator of two corners, and the third
    std::vector<int> cycle;

    // False if the triangle was there already.
    bool record(int a, int b, int c) { return triangles.put(separator(a, b), (1 << 30) + c, 0) < 0; }

    int separator(int a, int b) {
        int pair[2] = {a, b}, found = separator_of.put(a, b, shared.size());
        if (found >= 0) return found;
        if (int cluster = pairs.holder(a, b); cluster >= 0) drafts.push_back({shared.size(), cluster});
        return shared.add(Span(pair, pair + 2));
    }

    void add_triangle(std::array<int, 3> corners) {
        std::sort(corners.begin(), corners.end());
        auto [a, b, c] = corners;
        Span scope(corners.data(), corners.data() + 3);
        if (a == b || b == c) return;
        for (int cluster : {pairs.holder(a, b), pairs.holder(a, c), pairs.holder(b, c)})
            if (cluster >= 0 && mask_of(scope, scopes[cluster]) >= 0) return;
        if (!record(a, b, c)) return;
        for (int side : {separator(a, b), separator(a, c), separator(b, c)}) drafts.push_back({side, scopes.size()});
        scopes.add(scope);
    }

public:
    Triangulation(const JoinGraph &graph, const PairGraph &pairs)
        : graph(graph), pairs(pairs), scopes(graph.scopes), shared(graph.shared) {
        drafts.reserve(graph.links.size() * 5 / 4);
        separator_of.reserve(shared.size());
        for (int s = 0; s < shared.size(); ++s) {
            if (shared[s].size() == 2) separator_of.put(shared[s][0], shared[s][1], s);
            for (int k = graph.separators[s].first_link, end = k + graph.separators[s].link_count; k < end; ++k)
                drafts.push_back({s, graph.links[k].cluster, graph.message_of[k]});
        }
        triangles.reserve(scopes.size() - graph.given->size());
        for (int c = graph.given->size(); c < scopes.size(); ++c) record(scopes[c][0], scopes[c][1], scopes[c][2]);
    }

    // Cuts off corners, where possible along a pair that a cluster has already.
    void cover(Span found) {
        cycle.assign(found.begin(), found.end());
        for (int size; (size = int(cycle.size())) > 2;) {
            int corner = 0, best = 1 << 30;
            for (int i = 0; i < size && best; ++i) {
                int before = cycle[(i + size - 1) % size], after = cycle[(i + 1) % size];
                bool is_known = size == 3 || pairs.holder(before, after) >= 0 || separator_of.get(before, after) >= 0;
                if (int score = is_known ? 0 : pairs.degree(cycle[i]); score < best) corner = i, best = score;
            }
            add_triangle({cycle[(corner + size - 1) % size], cycle[corner], cycle[(corner + 1) % size]});
            cycle.erase(cycle.begin() + corner);
        }
    }

    int apply(MessagePassing &passing) {
        int added = scopes.size() - graph.scopes.size();
        if (added) passing.rebuild(graph.given, std::move(scopes), shared, drafts);
        return added;
    }
};

// Covers the cycles that the beliefs violate, and returns the number of new triangles. Refresh afterwards.
inline int cover_cycles(MessagePassing &passing, const CycleTuning &tuning) {
    PairGraph pairs(passing, tuning.settled);
    std::vector<CycleSearch> searches(passing.useful_threads(), CycleSearch(pairs));
    in_ranges(passing.useful_threads(), passing.graph->variable_count(), [&](int thread, int first, int last) {
        for (int origin = first; origin < last; ++origin) searches[thread].search(origin, tuning);
    });
    Triangulation next(*passing.graph, pairs);
    for (const CycleSearch &search : searches)
        for (int i = 0; i < search.cycles.size(); ++i) next.cover(search.cycles[i]);
    return next.apply(passing);
}
