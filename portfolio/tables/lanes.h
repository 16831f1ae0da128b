// The arithmetic of message passing, on rows of eight floats.
//
// The three lowest bits of a table's index choose a lane, and the others a row. A table over fewer than three
// variables repeats itself to fill one row.
#pragma once

#include <algorithm>

#include "native/native.h"

// A function so marked is also compiled for AVX2, with all that it calls. The loader picks the best version.
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__SANITIZE_ADDRESS__)
#define VECTORIZED __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define VECTORIZED __attribute__((flatten))
#endif

enum { LANE_BITS = 3, LANES = 1 << LANE_BITS };

typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef int Ints __attribute__((vector_size(4 * LANES)));

struct alignas(4 * LANES) Row {  // a bare vector type would lose its alignment in a container
    Floats lanes = {};
};

constexpr Ints LANE = {0, 1, 2, 3, 4, 5, 6, 7};

inline int row_count(int arity) { return 1 << std::max(0, arity - LANE_BITS); }

inline Floats shuffle(Floats x, Ints from) {
#ifdef __clang__
    Floats result;
    for (int i = 0; i < LANES; ++i) result[i] = x[from[i] % LANES];
    return result;
#else
    return __builtin_shuffle(x, from);
#endif
}

inline Floats all(float x) { return Floats{x, x, x, x, x, x, x, x}; }
inline Floats lesser(Floats a, Floats b) { return a < b ? a : b; }
inline Floats greater(Floats a, Floats b) { return a > b ? a : b; }

inline float sum(Floats x) {
    for (int bit = 1; bit < LANES; bit *= 2) x += shuffle(x, LANE ^ bit);
    return x[0];
}

inline float least(Floats x) {
    for (int bit = 1; bit < LANES; bit *= 2) x = lesser(x, shuffle(x, LANE ^ bit));
    return x[0];
}

// Continuous, rising, and good to 2e-4 for positive numbers. Errors only slow the ascent: bounds are exact.
inline Floats quick_log2(Floats x) {
    Floats t = Floats((Ints(x) & 0x7FFFFF) | 0x3F800000) - 1, tt = t * t;
    Floats exponent = __builtin_convertvector((Ints(x) >> 23) - 127, Floats);
    return exponent + t * 1.438070f + tt * (-0.674667f + t * 0.317000f - tt * 0.080403f);
}

// Exact at 0, and good to 1e-5 of its value between -120 and 120.
inline Floats quick_exp2(Floats x) {
    Ints exponent = __builtin_convertvector(x + 127.5f, Ints);
    Floats t = x - __builtin_convertvector(exponent - 127, Floats), tt = t * t;
    return Floats(exponent << 23) * (1 + t * 0.693124f + tt * (0.240241f + t * 0.055906f + tt * 0.009583f));
}

// How the variables that a separator has among a row's three map to the separator's own entries.
struct LaneMap {
    Ints first_lane = {}, entry = {};  // of each entry, and of each lane
    float summed[LANE_BITS] = {};
    int bits = 0;

    LaneMap(int mask) {
        for (int bit = 0; bit < LANE_BITS; ++bit) {
            summed[bit] = !(mask >> bit & 1);
            if (summed[bit]) continue;
            first_lane |= (LANE >> bits & 1) << bit;
            entry |= (LANE >> bit & 1) << bits++;
        }
    }
};

inline const LaneMap LANE_MAPS[LANES] = {0, 1, 2, 3, 4, 5, 6, 7};

// The way between a table and a smaller one over some of its variables, which a mask of its bits names.
struct Projection {
    unsigned short kept, summed;  // bits of the row number
    unsigned short lane_mask;

    Projection(int arity, int mask)
        : kept(mask >> LANE_BITS), summed((row_count(arity) - 1) & ~kept), lane_mask(mask % LANES) {}

    // Calls visit(base, at) for each setting of the kept row bits, with the smaller table's first entry for it.
    template <class Visit>
    void for_each_base(Visit visit) const {
        int base = 0, at = 0;
        do {
            visit(base, at);
            at += 1 << LANE_MAPS[lane_mask].bits;
        } while ((base = (base - kept) & kept));
    }

    template <class Visit>
    void for_each_row(int base, Visit visit) const {
        int rest = 0;
        do visit(base | rest);
        while ((rest = (rest - summed) & summed));
    }

    // Sums the table over the variables that the smaller one lacks, and adds that to it.
    void add_sums(const Row *table, Row *small) const {
        const LaneMap &map = LANE_MAPS[lane_mask];
        for_each_base([&](int base, int at) {
            Floats x = {};
            for_each_row(base, [&](int row) { x += table[row].lanes; });
            for (int bit = 0; bit < LANE_BITS; ++bit) x += map.summed[bit] * shuffle(x, LANE ^ 1 << bit);
            Ints is_in_entry = (LANE & -(1 << map.bits)) == at % LANES;
            small[at / LANES].lanes += Floats(Ints(shuffle(x, map.first_lane)) & is_in_entry);
        });
    }

    // Replaces each row by combine(row, the smaller table's entries for its lanes).
    template <class Combine>
    void spread(const Row *small, Row *table, Combine combine) const {
        for_each_base([&](int base, int at) {
            Floats x = shuffle(small[at / LANES].lanes, LANE_MAPS[lane_mask].entry + at % LANES);
            for_each_row(base, [&](int row) { table[row].lanes = combine(table[row].lanes, x); });
        });
    }

    // The same for adding integers. The table fills whole rows.
    void add_exactly(const long long *small, long long *table) const {
        for_each_base([&](int base, int at) {
            long long x[LANES];
            for (int i = 0; i < LANES; ++i) x[i] = small[at + LANE_MAPS[lane_mask].entry[i]];
            for_each_row(base, [&](int row) {
                for (int i = 0; i < LANES; ++i) table[LANES * row + i] += x[i];
            });
        });
    }
};
