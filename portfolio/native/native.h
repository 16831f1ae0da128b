// What Cython cannot say itself. Above all: borrowed views of a Dag, for `for u in graph.predecessors(v)`.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

// Ask for huge pages before a large block is first touched. That saves most page faults and address translations.
inline void advise_huge(void *first, std::size_t bytes) {
#ifdef MADV_HUGEPAGE
    auto page = (reinterpret_cast<std::uintptr_t>(first) + 4095) & ~std::uintptr_t(4095);
    if (bytes >= 1 << 22) madvise(reinterpret_cast<void *>(page), bytes - 4096, MADV_HUGEPAGE);
#endif
}

inline int count_bits(unsigned long long word) {  // the builtin is a library call without -mpopcnt
    word -= word >> 1 & 0x5555555555555555ULL;
    word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL);
    return int(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56);
}

struct Span {
    int *first = nullptr, *last = nullptr;
    Span() = default;
    Span(int *first, int *last) : first(first), last(last) {}
    int *begin() const { return first; }
    int *end() const { return last; }
    int size() const { return int(last - first); }
    int &operator[](int index) const { return first[index]; }
};

// Both arrays are indexed by label: a Merge (0) finds its parent among its successors, a Fork (1) among its
// predecessors. A rule written with parents and children therefore covers its mirror image too.
struct Graph {
    int vertex_count = 0, arc_count = 0;
    int *start[2] = {}, *neighbor[2] = {};
    Span parents(int v, int label) const {
        return Span(neighbor[label] + start[label][v], neighbor[label] + start[label][v + 1]);
    }
    Span children(int v, int label) const { return parents(v, 1 - label); }
    Span successors(int v) const { return parents(v, 0); }
    Span predecessors(int v) const { return parents(v, 1); }

    // For a loop that is at `place` in a list of vertices and moves by `step`: fetch the rows that it will need soon.
    void look_ahead(Span vertices, int place, int step, int label) const {
        if (unsigned(place + 16 * step) >= unsigned(vertices.size())) return;
        __builtin_prefetch(start[label] + vertices[place + 16 * step]);
        __builtin_prefetch(neighbor[label] + start[label][vertices[place + 8 * step]]);
    }
};

// SplitMix64 (Steele, Lea and Flood): one word of state, and the same stream on every platform.
struct Random {
    unsigned long long state = 0;
    unsigned long long bits() {
        unsigned long long z = state += 0x9E3779B97F4A7C15ULL;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL;
        return z ^ (z >> 31);
    }
    int below(int limit) { return int((bits() >> 32) * limit >> 32); }
    double unit() { return double(bits() >> 11) / 9007199254740992.0; }
};
