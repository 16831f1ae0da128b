// From floating-point messages to integers that prove a bound: new tables, their least total, and a proof step.
//
// Each message is rounded to a whole number of 1 / scale, except a separator's first, which becomes minus the sum of
// the others. So every assignment keeps exactly `scale` times its cost, however wrong the floats were.
#pragma once

#include <charconv>
#include <numeric>
#include <string>

#include "tables/messages.h"

class ExactMessages {
    std::shared_ptr<const JoinGraph> graph;
    std::vector<Cost> amounts;  // laid out as the messages are
    Cost scale = 1;
    int threads = 1;

    // Writes the cluster's costs, and returns their minimum.
    Cost write_costs(int cluster, std::vector<Cost> &table) const {
        const int size = 1 << graph->scopes[cluster].size();
        table.assign(LANES * graph->rows(cluster), 0);
        if (cluster < graph->given->size())
            for (std::size_t i = 0; i < table.size(); ++i)
                table[i] = scale * graph->given->entries(cluster)[i & (size - 1)];
        for (int k : graph->links_of[cluster])
            graph->links[k].projection.add_exactly(&amounts[std::size_t(LANES) * graph->message_of[k]], table.data());
        table.resize(size);
        return *std::min_element(table.begin(), table.end());
    }

    // Calls take(cluster, costs, minimum) for every cluster, and returns the constant plus the minima.
    template <class Take>
    Cost for_each_cluster(Take take) const {
        std::atomic<Cost> total{scale * graph->given->constant};
        in_ranges(threads, graph->scopes.size(), [&](int, int first, int last) {
            std::vector<Cost> table;
            Cost minima = 0;
            for (int cluster = first; cluster < last; ++cluster) {
                Cost minimum = write_costs(cluster, table);
                take(cluster, table, minimum);
                minima += minimum;
            }
            total += minima;
        });
        return total;
    }

    template <class Number>
    static void write_list(std::string &text, int count, Number number) {
        char digits[24];
        text += '[';
        for (int i = 0; i < count; ++i) {
            if (i) text += ',';
            text.append(digits, std::to_chars(digits, digits + sizeof digits, number(i)).ptr);
        }
        text += ']';
    }

public:
    void round(const MessagePassing &passing, Cost finer_by) {
        graph = passing.graph, scale = finer_by, threads = passing.useful_threads();
        amounts.assign(LANES * passing.messages.size(), 0);
        const float *messages = reinterpret_cast<const float *>(passing.messages.data());
        const double factor = scale * passing.unit, room = 4e18 - scale * passing.magnitude;  // under 2^62
        std::vector<double> moved(threads);
        in_ranges(threads, int(graph->separators.size()), [&](int thread, int first, int last) {
            double total = 0;
            for (int s = first; s < last; ++s) {
                const Separator &separator = graph->separators[s];
                const std::size_t giver = std::size_t(LANES) * separator.first_message, size = LANES * separator.rows;
                for (std::size_t taker = giver + size; taker < giver + size * separator.link_count; taker += size) {
                    double largest = 0;
                    for (int i = 0; i < 1 << graph->shared[s].size(); ++i) {
                        double amount = (double(messages[taker + i]) - messages[taker]) * factor;  // a constant is idle
                        if (!(std::abs(amount) < room / separator.link_count)) continue;
                        amounts[taker + i] = Cost(amount + std::copysign(0.5, amount));
                        amounts[giver + i] -= amounts[taker + i];
                        largest = std::max(largest, std::abs(amount) + 1);
                    }
                    total += 2 * largest;
                }
            }
            moved[thread] += total;
        });
        // Sums could overflow. Moving nothing gives a weak bound, but a true one.
        if (std::accumulate(moved.begin(), moved.end(), 0.0) > room) amounts.assign(amounts.size(), 0);
    }

    Cost least_total() const {
        return for_each_cluster([](int, const std::vector<Cost> &, Cost) {});
    }

    // One table per cluster, each with minimum 0.
    void write_tables(Tables &tables) const {
        tables.variable_count = graph->variable_count(), tables.scopes = graph->scopes;
        for (int c = 0; c < tables.size(); ++c)
            tables.start.push_back(tables.start[c] + (1 << tables.scopes[c].size()));
        tables.costs.resize(tables.start.back());
        tables.constant = for_each_cluster([&](int cluster, const std::vector<Cost> &costs, Cost minimum) {
            for (std::size_t i = 0; i < costs.size(); ++i) tables.entries(cluster)[i] = costs[i] - minimum;
        });
    }

    // The arguments of a proof's `bound` step, as JSON. `names` has the proof's number for each variable.
    std::string spell(Span names) const {
        std::string text = std::to_string(scale) + ",[";
        auto write_scope = [&](Span scope) { write_list(text, scope.size(), [&](int i) { return names[scope[i]]; }); };
        for (int c = 0; c < graph->scopes.size(); ++c) text += c ? "," : "", write_scope(graph->scopes[c]);
        text += "],[";
        for (int s = 0; s < graph->shared.size(); ++s) {
            const Separator &separator = graph->separators[s];
            text += s ? ",[" : "[", write_scope(graph->shared[s]), text += ',';
            write_list(text, separator.link_count,
                       [&](int k) { return graph->links[separator.first_link + k].cluster; });
            text += ",[";
            for (int k = 1; k < separator.link_count; ++k) {
                const Cost *amount = &amounts[std::size_t(LANES) * graph->message_of[separator.first_link + k]];
                text += k > 1 ? "," : "",
                    write_list(text, 1 << graph->shared[s].size(), [&](int i) { return amount[i]; });
            }
            text += "]]";
        }
        text += ']';
        return text;
    }
};
