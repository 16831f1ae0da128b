// Simulated annealing of many labelings at once, one in each lane of a vector.
//
// All lanes visit the same vertex at the same time, so an offer to all of them costs one pass over its arcs. A vector
// has 32 lanes where every gain fits a byte, and else 16 or 8. Lanes are independent, so a processor without AVX2 takes
// them in two halves, with the same result.
#pragma once

#include <cmath>

#include "problems/arcs/supports.h"

class Population {
public:
    virtual ~Population() = default;
    virtual int lanes() const = 0;
    virtual void load(const unsigned char *labels) = 0;  // into every lane
    // Writes the labelings of the first `count` lanes, end to end.
    virtual void store(unsigned char *labels, int count) = 0;
    // Offers each free vertex `count` flips. Each lane has a temperature, in the unit of the weights.
    virtual void sweep(const float *temperatures, long long count, bool in_halves) = 0;
    // The same, but a flip must gain, or lead to these labels at no loss.
    virtual void pull_to(const unsigned char *labels, long long count, bool in_halves) = 0;
};

template <class Vertex>
class Lanes final : public Population {
    typedef typename Vertex::Lane Lane;
    typedef typename Vertex::template View<VECTOR_BYTES> Whole;
    typedef typename Vertex::template View<VECTOR_BYTES / 2> Half;
    enum { MERGE, FORK, LANES = VECTOR_BYTES / sizeof(Lane), MOST_ROWS = 2048, DRAWS = 1 << 17 };

    struct alignas(VECTOR_BYTES) Row {
        Lane largest_loss[LANES];  // with which a flip is taken
    };

    const Neighborhoods graph;
    std::vector<Vertex> state;
    std::vector<Row> noise;          // an offer takes a random row
    std::vector<signed char> guide;  // while the lanes are pulled: the label of each free vertex
    Random random;

    template <class View>
    void sweep_lanes(int first, long long count, unsigned long long dice) {
        typedef typename View::Vector Vector;
        const View view{state.data(), first};
        const Row *const rows = noise.data();
        const unsigned long long row_count = noise.size();
        const int *const children = graph.children.data(), *const weights = graph.child_weights.data();
        const signed char *const guided = guide.empty() ? nullptr : guide.data();
        const auto *const offers = graph.offers.data();
        for (const int free_count = graph.offers.size(); count--;)
            for (int v = 0, next = 0; v < free_count; ++v) {
                const auto offer = offers[v];
                const Vector had[2] = {view.has(v, MERGE), view.has(v, FORK)};
                const int start[3] = {next, next + offer.child_count[MERGE], start[1] + offer.child_count[FORK]};
                Vector kept[2];
#pragma GCC unroll 2
                for (int label = MERGE; label <= FORK; ++label) {
                    kept[label] = view.kept_itself(v, label, offer.sure_weight[label]);
                    for (int at = start[label]; at < start[label + 1]; ++at) {
                        __builtin_prefetch(view.state + children[at + Neighborhoods::LOOK_AHEAD]);
                        kept[label] += view.kept_at(children[at], label, weights[at], had[label]);
                    }
                }
                next = start[2];
                dice = dice * 6364136223846793005ULL + 1;
                const Lane *const allowed = rows[(dice >> 32) * row_count >> 32].largest_loss + first;
                const Vector loss = had[FORK] ? kept[FORK] - kept[MERGE] : kept[MERGE] - kept[FORK];
                Vector flips = loss <= *reinterpret_cast<const Vector *>(allowed);
                if (guided) flips = loss <= (guided[v] == FORK ? had[FORK] : had[MERGE]);
                if (next - start[0] > Vertex::TOLD_IN_VAIN && !any(flips)) continue;
                view.flip(v, flips);
#pragma GCC unroll 2
                for (int label = MERGE; label <= FORK; ++label)
                    for (int at = start[label]; at < start[label + 1]; ++at)
                        view.tell(graph, children[at], label, weights[at], flips & had[1 - label], flips & had[label]);
            }
    }

#ifdef __x86_64__
    __attribute__((target("avx2"), flatten)) void sweep_whole(long long count, unsigned long long dice) {
        sweep_lanes<Whole>(0, count, dice);
    }
#endif

    void sweep_all(long long count, bool in_halves) {
        const unsigned long long dice = random.bits();
#ifdef __x86_64__
        if (!in_halves && __builtin_cpu_supports("avx2")) return sweep_whole(count, dice);
#endif
        for (int first : {0, LANES / 2}) sweep_lanes<Half>(first, count, dice);
    }

    void draw_noise(const float *temperatures, long long offer_count) {
        static const std::vector<float> draws = [] {
            std::vector<float> exponential(DRAWS + MOST_ROWS * LANES);
            Random
                fixed;  // One in five is negative, and refuses a flip without loss. Or neighbors would swing in step.
            for (float &draw : exponential) draw = -std::log(1.25 * (1 - fixed.unit()));
            return exponential;
        }();
        noise.resize(std::clamp<long long>(offer_count / 8, 64, MOST_ROWS));
        const float *draw = draws.data() + random.below(DRAWS), most = std::numeric_limits<Lane>::max() / 2;
        for (Row &row : noise)
            for (int lane = 0; lane < LANES; ++lane, ++draw)
                row.largest_loss[lane] = *draw < 0 ? -1 : int(std::min(most, temperatures[lane] * *draw));
    }

public:
    Lanes(Neighborhoods &&laid_out, unsigned long long seed) : graph(std::move(laid_out)), random{seed} {
        state.reserve(graph.vertex.size());
        advise_huge(state.data(), sizeof(Vertex) * graph.vertex.size());
        state.resize(graph.vertex.size());
    }

    int lanes() const override { return LANES; }

    void load(const unsigned char *labels) override {
        for (int first : {0, LANES / 2}) {
            const Half view{state.data(), first};
            for (size_t v = 0; v < state.size(); ++v)
                view.set_forks(v, typename Half::Vector{} - Lane(labels[graph.vertex[v]]));
            for (size_t v = 0; v < state.size(); ++v)
                for (int label : {MERGE, FORK}) view.find_supporters(graph, v, label);
        }
    }

    void store(unsigned char *labels, int count) override {
        for (int first = 0; first < count; first += LANES / 2)
            for (size_t v = 0; v < state.size(); ++v) {  // in the graph's order, so that each labeling is a stream
                const auto is_fork = Half{state.data(), first}.has(graph.number[v], FORK);
                for (int lane = 0; lane < std::min(count - first, LANES / 2); ++lane)
                    labels[(first + lane) * state.size() + v] = -is_fork[lane];
            }
    }

    void sweep(const float *temperatures, long long count, bool in_halves) override {
        draw_noise(temperatures, count * graph.offers.size());
        guide.clear();
        sweep_all(count, in_halves);
    }

    void pull_to(const unsigned char *labels, long long count, bool in_halves) override {
        noise.resize(1);
        guide.resize(graph.offers.size());
        for (size_t v = 0; v < guide.size(); ++v) guide[v] = labels[graph.vertex[v]];
        sweep_all(count, in_halves);
    }
};

template <template <class> class Vertex>
Population *with_narrowest_lanes(Neighborhoods &&graph, unsigned long long seed) {
    if (graph.largest_gain < 1 << 7) return new Lanes<Vertex<signed char>>(std::move(graph), seed);
    if (graph.largest_gain < 1 << 15) return new Lanes<Vertex<short>>(std::move(graph), seed);
    return new Lanes<Vertex<int>>(std::move(graph), seed);
}

// In multiples of `unit`, and capped at `cap`, the weights of a vertex's arcs must add up to under 2^31.
inline Population *make_population(const Graph &graph, const unsigned char *fixed, long long unit, long long cap,
                                   unsigned long long seed) {
    return (graph.weights[0] ? with_narrowest_lanes<Heaviest>
                             : with_narrowest_lanes<Counts>)(Neighborhoods(graph, fixed, unit, cap), seed);
}
