// From cost tables to clusters, and to the separators on which clusters must agree.
//
// Any two clusters should agree on all the variables that they share, since that gives the tightest bound. Agreement on
// a set implies agreement on its subsets, so implied separators are left out, as in a join graph. Any choice gives a
// valid bound. The time is linear in a variable's number of clusters, apart from sorting.
#pragma once

#include <numeric>

#include "tables/costs.h"
#include "tables/lanes.h"

enum { WIDEST_CLUSTER = 18 };

// The first scope that has all these variables and passes the test, or -1.
template <class Test>
int first_cover(Span variables, const Lists &scopes, const Lists &holders, Test test) {
    int rarest = variables[0];
    for (int v : variables)
        if (holders[v].size() < holders[rarest].size()) rarest = v;
    for (int holder : holders[rarest])
        if (test(holder) && mask_of(variables, scopes[holder]) >= 0) return holder;
    return -1;
}

// One cluster per table that no other covers. Each table goes to the first cluster that covers it, as in a proof.
inline Tables gather_clusters(const Tables &tables) {
    const Lists &scopes = tables.scopes;
    Lists holders = scopes.holders(tables.variable_count);
    Tables clusters;
    clusters.variable_count = tables.variable_count, clusters.constant = tables.constant;
    // In the order of the variables, which follows the graph, neighbors lie close in memory.
    Lists by_first = Lists::grouping(scopes.size(), tables.variable_count, [&](int t) { return scopes[t][0]; });
    for (int table : by_first.items) {
        if (scopes[table].size() > WIDEST_CLUSTER) throw std::bad_alloc();
        auto goes_first = [&](int other) { return other < table || scopes[other].size() > scopes[table].size(); };
        if (first_cover(scopes[table], scopes, holders, goes_first) < 0) clusters.add(scopes[table]);
    }
    holders = clusters.scopes.holders(tables.variable_count);
    for (int table = 0; table < tables.size(); ++table) {
        int home = first_cover(scopes[table], clusters.scopes, holders, [](int) { return true; });
        int mask = mask_of(scopes[table], clusters.scopes[home]),
            others = ((1 << clusters.scopes[home].size()) - 1) ^ mask;
        Cost *sum = clusters.entries(home), *entry = tables.entries(table);
        int base = 0, rest = 0;
        do {
            do sum[base | rest] += *entry;
            while ((rest = (rest - others) & others));
            ++entry;
        } while ((base = (base - mask) & mask));
    }
    return clusters;
}

// Sets of variables, each with clusters that have them.
struct Ties {
    Lists variables, clusters;

    int size() const { return variables.size(); }
    void add(Span shared, Span tied) { variables.add(shared), clusters.add(tied); }
};

// Adds the larger sets that two of these clusters share, where the set's lowest two variables are `pair`.
inline void add_intersections(const Lists &scopes, Span pair, Span group, Ties &overlaps) {
    constexpr int COMPARED = 24;  // in a larger group, each cluster meets its nearest few only
    std::vector<int> tied;
    for (int i = 0; i + 1 < group.size(); ++i) {
        Span scope = scopes[group[i]];
        int window = std::min(group.size() - i, COMPARED), masks[COMPARED] = {}, shared[WIDEST_CLUSTER];
        for (int j = 1; j < window; ++j) {
            Span other = scopes[group[i + j]];
            for (int a = 0, b = 0; a < scope.size() && b < other.size();) {
                int x = scope[a], y = other[b];
                masks[j] |= (x == y) << a;
                a += x <= y, b += y <= x;
            }
        }
        for (int j = 1; j < window; ++j) {
            if (count_bits(masks[j]) < 3 || std::find(masks, masks + j, masks[j]) != masks + j) continue;
            int size = 0;
            for (int bit = 0; bit < scope.size(); ++bit)
                if (masks[j] >> bit & 1) shared[size++] = scope[bit];
            if (shared[1] != pair[1]) continue;
            tied.assign(1, group[i]);
            for (int k = 1; k < window; ++k)
                if ((masks[k] & masks[j]) == masks[j]) tied.push_back(group[i + k]);
            overlaps.add(Span(shared, shared + size), span_of(tied));
        }
    }
}

// Each variable, pair and intersection that several clusters share.
inline Ties find_overlaps(const Lists &scopes, int variable_count) {
    Ties overlaps;
    Lists holders = scopes.holders(variable_count);
    std::vector<std::pair<int, int>> partners;
    std::vector<int> group;
    for (int v = 0; v < variable_count; ++v) {
        if (holders[v].size() < 2) continue;
        overlaps.add(Span(&v, &v + 1), holders[v]);
        partners.clear();
        for (int cluster : holders[v])
            for (int w : scopes[cluster])
                if (w > v) partners.emplace_back(w, cluster);
        std::sort(partners.begin(), partners.end());
        for (std::size_t i = 0; i < partners.size();) {
            int pair[2] = {v, partners[i].first};
            for (group.clear(); i < partners.size() && partners[i].first == pair[1]; ++i)
                group.push_back(partners[i].second);
            if (group.size() < 2) continue;
            overlaps.add(Span(pair, pair + 2), span_of(group));
            add_intersections(scopes, Span(pair, pair + 2), span_of(group), overlaps);
        }
    }
    return overlaps;
}

// Largest first, each overlap ties one cluster from each group that earlier separators do not make agree on it.
inline Ties choose_separators(const Lists &scopes, int variable_count) {
    Ties overlaps = find_overlaps(scopes, variable_count), chosen;
    struct Tie {
        int separator, mask, next;
    };
    std::vector<Tie> ties;
    std::vector<int> first_tie(scopes.size(), -1), cluster_seen(scopes.size(), -1), separator_seen, stack, tied;
    auto narrowness = [&](int i) { return WIDEST_CLUSTER - overlaps.variables[i].size(); };
    for (int i : Lists::grouping(overlaps.size(), WIDEST_CLUSTER, narrowness).items) {
        Span shared = overlaps.variables[i];
        tied.clear();
        for (int origin : overlaps.clusters[i]) {
            if (cluster_seen[origin] == i) continue;
            cluster_seen[origin] = i;
            tied.push_back(origin);
            for (stack.assign(1, origin); !stack.empty();) {
                int cluster = stack.back(), mask = mask_of(shared, scopes[cluster]);
                stack.pop_back();
                if (scopes[cluster].size() < scopes[tied.back()].size()) tied.back() = cluster;  // the cheapest
                for (int t = first_tie[cluster]; t >= 0; t = ties[t].next) {
                    if ((ties[t].mask & mask) != mask || separator_seen[ties[t].separator] == i) continue;
                    separator_seen[ties[t].separator] = i;
                    for (int other : chosen.clusters[ties[t].separator])
                        if (cluster_seen[other] != i) cluster_seen[other] = i, stack.push_back(other);
                }
            }
        }
        if (tied.size() < 2) continue;
        for (int cluster : tied) {
            ties.push_back({chosen.size(), mask_of(shared, scopes[cluster]), first_tie[cluster]});
            first_tie[cluster] = int(ties.size()) - 1;
        }
        chosen.add(shared, span_of(tied));
        separator_seen.push_back(-1);
    }
    return chosen;
}
