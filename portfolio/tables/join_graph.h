// The fixed structure that messages pass on: clusters, separators, the links between them, and who updates what.
#pragma once

#include <memory>

#include "tables/separators.h"

struct Link {
    int cluster, first_row;  // of the cluster's table
    Projection projection;   // from that table to the separator's
};

// Link k of a separator has the message at `first_message + k * rows`.
struct Separator {
    int first_link, link_count, first_message, rows;
};

// A link for a graph that is being put together, and where its message was in the graph before.
struct Draft {
    int separator, cluster, old_message = -1;
};

struct JoinGraph {
    std::shared_ptr<const Tables> given;  // the first clusters; the others are triangles that cost nothing
    Lists scopes, shared;                 // of the clusters, and of the separators
    std::vector<int> first_row{0};        // by cluster
    std::vector<Separator> separators;
    std::vector<Link> links;
    std::vector<int> message_of;  // by link
    Lists links_of;               // by cluster
    int widest_separator = 0;     // in rows, of all its links together
    long long work = 0;           // of one sweep, roughly in nanoseconds

    int variable_count() const { return given->variable_count; }
    int rows(int cluster) const { return first_row[cluster + 1] - first_row[cluster]; }

    long long work_at(const Separator &separator) const {
        long long total = 0;
        for (int k = 0; k < separator.link_count; ++k)
            total += 12 + 4 * separator.rows + rows(links[separator.first_link + k].cluster);
        return total;
    }

    // `origins` gets the old place of each message row, or -1.
    JoinGraph(std::shared_ptr<const Tables> tables, Lists cluster_scopes, const Lists &separator_scopes,
              const std::vector<Draft> &drafts, std::vector<int> &origins)
        : given(std::move(tables)), scopes(std::move(cluster_scopes)) {
        for (int c = 0; c < scopes.size(); ++c) first_row.push_back(first_row[c] + row_count(scopes[c].size()));
        auto separator_of = [&](int d) { return drafts[d].separator; };
        Lists drafts_at = Lists::grouping(int(drafts.size()), separator_scopes.size(), separator_of);
        std::size_t message_rows = 0;
        for (const Draft &draft : drafts) message_rows += row_count(separator_scopes[draft.separator].size());
        links.reserve(drafts.size()), message_of.reserve(drafts.size()), origins.reserve(message_rows);
        auto first_variable = [&](int s) { return separator_scopes[s][0]; };
        for (int s : Lists::grouping(separator_scopes.size(), variable_count(), first_variable).items) {
            int count = drafts_at[s].size(), size = row_count(separator_scopes[s].size());
            shared.add(separator_scopes[s]);
            separators.push_back({int(links.size()), count, int(origins.size()), size});
            for (int d : drafts_at[s]) {
                auto [_, cluster, message] = drafts[d];
                Projection projection(scopes[cluster].size(), mask_of(separator_scopes[s], scopes[cluster]));
                links.push_back({cluster, first_row[cluster], projection});
                message_of.push_back(int(origins.size()));
                for (int row = 0; row < size; ++row) origins.push_back(message < 0 ? -1 : message + row);
            }
            widest_separator = std::max(widest_separator, (count + 1) * size);
            work += work_at(separators.back());
        }
        links_of = Lists::grouping(int(links.size()), scopes.size(), [&](int k) { return links[k].cluster; });
    }
};

// Deals the separators out to threads, in phases within which no two threads touch one cluster. List
// `phase * threads + thread` has a thread's separators. Each thread takes a stretch of them in their order, and what
// clashes waits for the next phase.
inline Lists plan_phases(const JoinGraph &graph, int threads) {
    Lists plan;
    std::vector<int> waiting(graph.separators.size()), owner(graph.scopes.size(), -1), work(waiting.size());
    std::iota(waiting.begin(), waiting.end(), 0);
    for (int s : waiting) work[s] = int(graph.work_at(graph.separators[s]));
    for (long long left = graph.work, before = 2 * left;
         threads > 1 && 200 * left > graph.work && 20 * left < 19 * before;) {
        before = left;
        std::vector<std::size_t> next(threads + 1, waiting.size());
        long long passed = 0;
        for (std::size_t i = 0, thread = 0; i < waiting.size(); passed += work[waiting[i++]])
            if (passed * threads >= left * (long long)thread) next[thread++] = i;
        std::vector<std::size_t> end(next.begin() + 1, next.end());
        std::vector<std::vector<int>> taken(threads);
        std::vector<long long> load(threads);
        for (int first_list = plan.size();;) {  // the least loaded thread goes on, until it has nothing left
            int thread = int(std::min_element(load.begin(), load.end()) - load.begin()), list = first_list + thread;
            if (next[thread] == end[thread]) break;
            int &s = waiting[next[thread]++];
            const Link *first = &graph.links[graph.separators[s].first_link],
                       *last = first + graph.separators[s].link_count;
            auto clashes = [&](const Link &link) {
                return owner[link.cluster] >= first_list && owner[link.cluster] != list;
            };
            if (std::any_of(first, last, clashes)) continue;
            for (const Link *link = first; link < last; ++link) owner[link->cluster] = list;
            taken[thread].push_back(s);
            load[thread] += work[s], left -= work[s], s = -1;
        }
        for (auto &list : taken) plan.add(span_of(list));
        waiting.erase(std::remove(waiting.begin(), waiting.end(), -1), waiting.end());
    }
    for (int thread = 0; thread < threads; ++thread) plan.add(thread ? Span() : span_of(waiting));
    return plan;
}
