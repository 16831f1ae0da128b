// What annealing in lanes remembers of a vertex, so that a flip's gain takes one look at each child.
//
// A vertex's *supporters* under a label are its parents that have that label. A `View` has all of a vertex's lanes, or
// the half of them from `first` on. A mask has -1 in the lanes where it holds, as a comparison of vectors does.
#pragma once

#include <cstring>
#include <limits>

#include "problems/arcs/neighborhoods.h"

enum { VECTOR_BYTES = 32 };

template <class Vector>
bool any(Vector mask) {
    unsigned long long words[sizeof mask / 8], sum = 0;
    std::memcpy(words, &mask, sizeof mask);
    for (auto word : words) sum |= word;
    return sum;
}

// Without weights: the number of supporters. It is one cache line.
template <class Number>
struct alignas(2 * VECTOR_BYTES) Counts {
    typedef Number Lane;
    enum { TOLD_IN_VAIN = 16 };  // children that it is cheaper to tell of no flip than to mispredict a branch
    static constexpr Lane LACKS = std::numeric_limits<Lane>::min();  // the sign bit: the vertex has the other label
    Lane lanes[2][VECTOR_BYTES / sizeof(Lane)];                      // by label

    template <int BYTES>
    struct View {
        typedef Lane Vector __attribute__((vector_size(BYTES), may_alias));
        Counts *state;
        int first;

        Vector &count(int v, int label) const { return *reinterpret_cast<Vector *>(state[v].lanes[label] + first); }
        Vector has(int v, int label) const { return count(v, label) >= 0; }
        void set_forks(int v, Vector is_fork) const { count(v, 0) = is_fork & LACKS, count(v, 1) = ~is_fork & LACKS; }
        void flip(int v, Vector flips) const { count(v, 0) ^= flips & LACKS, count(v, 1) ^= flips & LACKS; }

        void find_supporters(const Neighborhoods &graph, int v, int label) const {
            Vector found = {};
            for (int at = graph.parent_start[label][v]; at < graph.parent_start[label][v + 1]; ++at)
                found -= has(graph.parents[label][at], label);
            count(v, label) |= found & Lane(~LACKS);
        }

        // What stays only because v has the label: its arcs to the other label, and its own arc to a supporter.
        Vector kept_itself(int v, int label, int) const {
            return (count(v, 1 - label) & Lane(~LACKS)) - ((count(v, label) & Lane(~LACKS)) > 0);
        }

        // And the arc to a child with that label and no other supporter.
        Vector kept_at(int child, int label, int, Vector is_supporter) const {
            return -(count(child, label) == -is_supporter);
        }

        void tell(const Neighborhoods &, int child, int label, int, Vector joined, Vector left) const {
            count(child, label) += left - joined;
        }
    };
};

// With weights: the two heaviest arcs to supporters.
template <class Number>
struct alignas(VECTOR_BYTES) Heaviest {
    typedef Number Lane;
    enum { TOLD_IN_VAIN = 0 };
    Lane is_fork[VECTOR_BYTES / sizeof(Lane)];
    Lane lanes[2][2][VECTOR_BYTES / sizeof(Lane)];  // by label and rank

    template <int BYTES>
    struct View {
        typedef Lane Vector __attribute__((vector_size(BYTES), may_alias));
        Heaviest *state;
        int first;

        static Vector lesser(Vector a, Vector b) { return a < b ? a : b; }
        static Vector greater(Vector a, Vector b) { return a > b ? a : b; }

        Vector &forks(int v) const { return *reinterpret_cast<Vector *>(state[v].is_fork + first); }
        Vector &best(int v, int label) const { return *reinterpret_cast<Vector *>(state[v].lanes[label][0] + first); }
        Vector &second(int v, int label) const { return *reinterpret_cast<Vector *>(state[v].lanes[label][1] + first); }
        Vector has(int v, int label) const { return label ? forks(v) : ~forks(v); }
        void set_forks(int v, Vector is_fork) const { forks(v) = is_fork; }
        void flip(int v, Vector flips) const { forks(v) ^= flips; }

        static void add_supporter(Vector &heaviest, Vector &next, Vector weight) {
            next = greater(next, lesser(heaviest, weight));
            heaviest = greater(heaviest, weight);
        }

        void find_supporters(const Neighborhoods &graph, int v, int label) const {
            Vector heaviest = {}, next = {};
            const int *const parents = graph.parents[label].data(), *const weights = graph.parent_weights[label].data();
            const int first_place = graph.parent_start[label][v], end = graph.parent_start[label][v + 1];
            for (int at = first_place; at < end; ++at) {
                add_supporter(heaviest, next, has(parents[at], label) & Lane(weights[at]));
                if ((at - first_place) % 4 == 3 && !any(next < Lane(weights[at]))) break;
            }
            best(v, label) = heaviest, second(v, label) = next;
        }

        Vector kept_itself(int v, int label, int sure_weight) const { return best(v, label) + Lane(sure_weight); }

        // A child with the label keeps the arc only for what it outweighs that to its best other supporter.
        Vector kept_at(int child, int label, int weight, Vector is_supporter) const {
            const Vector rival = is_supporter ? second(child, label) : best(child, label),
                         arc = Vector{} + Lane(weight);
            return arc - (lesser(rival, arc) & has(child, label));
        }

        void tell(const Neighborhoods &graph, int child, int label, int weight, Vector joined, Vector left) const {
            if (any(left & (second(child, label) <= Lane(weight))))
                find_supporters(graph, child, label);
            else
                add_supporter(best(child, label), second(child, label), joined & Lane(weight));
        }
    };
};
