// A Lagrangian lower bound by smoothed message passing.
//
// Messages move cost between clusters over a separator and sum to zero there, so the clusters' minima always add up to
// a lower bound. A cluster's *beliefs* are exp(-cost / temperature), normalized. Balancing a separator makes its
// clusters' beliefs agree on it, which is the best step there for the sum of soft minima. Soft minima at a falling
// temperature, unlike exact ones, keep the ascent from stalling below the optimum of the linear relaxation.
#pragma once

#include <cmath>
#include <map>

#include "native/threads.h"
#include "tables/join_graph.h"

class MessagePassing {
    // Beliefs below NEGLIGIBLE are left alone, so that their messages do not drift. FLOOR avoids slow denormal numbers.
    static constexpr float NEGLIGIBLE = 1e-6f, FLOOR = 1e-26f, LOG2_FLOOR = -86;
    static constexpr double STEEPEST = 1000;  // arcs; a cost beyond this only forbids, and needs no heat

    std::map<int, Lists> plans;  // by the number of threads

    template <int ROWS>  // 0 for any number
    void balance(const Separator &separator, Row *scratch) {
        const int count = separator.link_count, rows = ROWS ? ROWS : separator.rows;
        const Link *links = &graph->links[separator.first_link];
        Row *message = &messages[separator.first_message], *mean = scratch, *marginals = scratch + rows;
        Floats mass = {};
        for (int row = 0; row < rows; ++row) mean[row].lanes = Floats{};
        for (int k = 0; k < count; ++k) {
            Row *marginal = marginals + k * rows;
            for (int row = 0; row < rows; ++row) marginal[row].lanes = all(NEGLIGIBLE);
            links[k].projection.add_sums(&beliefs[links[k].first_row], marginal);
            for (int row = 0; row < rows; ++row) {
                mass += marginal[row].lanes;
                mean[row].lanes += marginal[row].lanes = quick_log2(marginal[row].lanes);
            }
        }
        const float share = 1.f / count, rescale = count / sum(mass), cost_per_bit = float(temperature * M_LN2);
        for (int k = 0; k < count; ++k) {
            Row *factors = marginals + k * rows;
            for (int row = 0; row < rows; ++row, ++message) {
                Floats step = mean[row].lanes * share - factors[row].lanes;
                step += overshoot * lesser(greater(step, all(-1.5f)), all(1.5f));
                message->lanes -= cost_per_bit * step;
                factors[row].lanes = quick_exp2(step) * rescale;
            }
            auto reweigh = [](Floats belief, Floats factor) { return greater(belief * factor, all(FLOOR)); };
            links[k].projection.spread(factors, &beliefs[links[k].first_row], reweigh);
        }
    }

    VECTORIZED void balance_all(Span list, Row *scratch) {
        const Link *end = graph->links.data() + graph->links.size();
        for (int s : list) {
            const Separator &separator = graph->separators[s];
            const Link *first = &graph->links[separator.first_link], *last = first + separator.link_count;
            for (const Link *link = first; link < last && link + 12 < end; ++link)
                __builtin_prefetch(&beliefs[link[12].first_row]);
            separator.rows == 1 ? balance<1>(separator, scratch) : balance<0>(separator, scratch);
        }
    }

    // Rounding leaves a separator's messages with a sum that is not zero.
    VECTORIZED void center(int first, int last) {
        for (int s = first; s < last; ++s) {
            auto [_, count, first_message, rows] = graph->separators[s];
            for (Row *message = &messages[first_message]; message < &messages[first_message] + rows; ++message) {
                Floats excess = {};
                for (int k = 0; k < count; ++k) excess += message[k * rows].lanes;
                for (int k = 0; k < count; ++k) message[k * rows].lanes -= excess / float(count);
            }
        }
    }

    struct Totals {
        double bound = 0, slack = 0;
    };

    VECTORIZED Totals set_beliefs(int first, int last) {
        Totals totals;
        const float bits_per_cost = float(1 / (temperature * M_LN2));
        for (int cluster = first; cluster < last; ++cluster) {
            Row *table = &beliefs[graph->first_row[cluster]], *end = table + graph->rows(cluster);
            write_costs(cluster, table);
            Floats lowest = table->lanes, mass = {}, paid = {};
            for (Row *row = table; row < end; ++row) lowest = lesser(lowest, row->lanes);
            const float minimum = least(lowest);
            for (Row *row = table; row < end; ++row) {
                Floats cost = row->lanes - minimum;
                mass += row->lanes = quick_exp2(greater(-cost * bits_per_cost, all(LOG2_FLOOR)));
                paid += row->lanes * cost;
            }
            const float scale = 1 / sum(mass);
            for (Row *row = table; row < end; ++row) row->lanes *= scale;
            totals.bound += minimum, totals.slack += sum(paid) * scale;
        }
        return totals;
    }

public:
    std::shared_ptr<const JoinGraph> graph;
    std::vector<Row> given_costs;  // in arcs, less each table's minimum
    std::vector<Row> messages, beliefs, earlier_messages;
    double unit = 1, given_minima = 0;  // `unit` is what one arc costs in the tables
    double steepness = 0;               // what a variable typically costs in a cluster, in arcs
    double magnitude = 0;               // no sum of given entries, one per table, is further from 0
    double temperature = 1, bound = 0;
    double slack = 0;     // what the beliefs expect to pay above the bound: once balanced, all that cooling can gain
    float overshoot = 0;  // small steps are taken this much further (successive over-relaxation)
    long long work_per_thread = 1;
    int threads = 1;

    void start(const Tables &tables, double cost_of_arc) {
        unit = cost_of_arc;
        auto clusters = std::make_shared<Tables>(gather_clusters(tables));
        Ties ties = choose_separators(clusters->scopes, tables.variable_count);
        std::vector<Draft> drafts;
        for (int s = 0; s < ties.size(); ++s)
            for (int cluster : ties.clusters[s]) drafts.push_back({s, cluster});
        rebuild(clusters, clusters->scopes, ties.variables, drafts);
        std::vector<Row> costs(graph->first_row.back());
        for (int c = 0; c < clusters->size(); ++c) {
            int size = 1 << clusters->scopes[c].size();
            Cost *entries = clusters->entries(c), minimum = *std::min_element(entries, entries + size);
            for (int i = 0; i < LANES * graph->rows(c); ++i)
                costs[graph->first_row[c] + i / LANES].lanes[i % LANES] =
                    float((entries[i & (size - 1)] - minimum) / unit);
            given_minima += minimum / unit;
            const Cost maximum = *std::max_element(entries, entries + size);
            steepness += std::pow(std::min(STEEPEST, (maximum - minimum) / unit / clusters->scopes[c].size()), 2);
            magnitude += std::max(maximum, -minimum);
        }
        magnitude += std::abs(clusters->constant);
        steepness = std::sqrt(steepness / std::max(1, clusters->size()));
        given_costs.swap(costs);
    }

    int most_threads() const { return int(1 + graph->work / work_per_thread); }
    int useful_threads() const { return std::min(threads, most_threads()); }

    // The cluster's costs with its messages added, up to a constant.
    void write_costs(int cluster, Row *table) const {
        bool is_given = cluster < graph->given->size();
        for (int row = 0; row < graph->rows(cluster); ++row)
            table[row] = is_given ? given_costs[graph->first_row[cluster] + row] : Row();
        for (int k : graph->links_of[cluster])
            graph->links[k].projection.spread(&messages[graph->message_of[k]], table,
                                              [](Floats a, Floats b) { return a + b; });
    }

    // Goes on with other triangles and separators. Refresh afterwards.
    void rebuild(std::shared_ptr<const Tables> given, Lists scopes, const Lists &shared,
                 const std::vector<Draft> &drafts) {
        std::vector<int> origins;
        graph = std::make_shared<JoinGraph>(std::move(given), std::move(scopes), shared, drafts, origins);
        for (std::vector<Row> *old : {&messages, &earlier_messages}) {
            std::vector<Row> carried;
            carried.reserve(origins.size());
            for (int origin : origins) carried.push_back(origin < 0 ? Row() : (*old)[origin]);
            old->swap(carried);
        }
        plans.clear();
    }

    // Balanced messages depend almost linearly on the temperature. This repeats part of their change since the last
    // call.
    void extrapolate(float factor) {
        for (std::size_t i = 0; i < messages.size(); ++i) {
            Floats change = messages[i].lanes - earlier_messages[i].lanes;
            earlier_messages[i] = messages[i];
            messages[i].lanes += factor * change;
        }
    }

    // Recomputes the beliefs, the bound and the slack from the messages.
    void refresh(double new_temperature) {
        temperature = new_temperature;
        beliefs.resize(graph->first_row.back());
        in_ranges(useful_threads(), int(graph->separators.size()),
                  [&](int, int first, int last) { center(first, last); });
        std::vector<Totals> totals(threads);
        in_ranges(useful_threads(), graph->scopes.size(), [&](int thread, int first, int last) {
            Totals part = set_beliefs(first, last);
            totals[thread].bound += part.bound, totals[thread].slack += part.slack;
        });
        bound = graph->given->constant / unit + given_minima, slack = 0;
        for (Totals part : totals) bound += part.bound, slack += part.slack;
    }

    long long work() const { return graph->work; }
    int cluster_count() const { return graph->scopes.size(); }

    // Balances every separator `count` times.
    void sweep(int count) {
        const int team = useful_threads();
        const Lists &phases = plans.count(team) ? plans[team] : plans[team] = plan_phases(*graph, team);
        std::vector<Row> scratch(std::size_t(graph->widest_separator + 4) * team);
        Barrier barrier(team);
        in_parallel(team, [&](int thread) {
            for (int sweep = 0; sweep < count; ++sweep)
                for (int list = thread; list < phases.size(); list += team) {
                    balance_all(phases[list], &scratch[scratch.size() / team * thread]);
                    barrier.wait();
                }
        });
    }
};
