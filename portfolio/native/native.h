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
    long long *weights[2] = {};           // beside `neighbor`, heaviest first; null if every arc counts 1
    long long *vertex_weights = nullptr;  // null if every vertex counts 1
    int *components = nullptr;            // each vertex's strong component; null without cycles
    Span parents(int v, int label) const {
        return Span(neighbor[label] + start[label][v], neighbor[label] + start[label][v + 1]);
    }
    Span children(int v, int label) const { return parents(v, 1 - label); }
    Span successors(int v) const { return parents(v, 0); }
    Span predecessors(int v) const { return parents(v, 1); }

    // Of the arc to v's parent number `place`; 0 beyond the last.
    long long weight(int v, int label, int place) const {
        const int at = start[label][v] + place;
        return at >= start[label][v + 1] ? 0 : weights[label] ? weights[label][at] : 1;
    }

    long long arc_weight(int arc) const { return weights[0] ? weights[0][arc] : 1; }
    long long vertex_weight(int v) const { return vertex_weights ? vertex_weights[v] : 1; }

    // The place of v's heaviest parent that has the label, from `place` on.
    int supporter(int v, int label, const unsigned char *labels, int place) const {
        const Span row = parents(v, label);
        while (place < row.size() && labels[row[place]] != label) ++place;
        return place;
    }
    long long supply(int v, int label, const unsigned char *labels) const {
        return weight(v, label, supporter(v, label, labels, 0));
    }

    bool share_cycle(int u, int v) const { return components && components[u] == components[v]; }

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
