// Borrowed views of a Dag's arrays, so that compiled loops can say `for u in graph.predecessors(v)`.
#pragma once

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
