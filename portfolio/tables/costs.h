// The storage behind costs.py, and the small containers that the C++ parts of this folder share.
#pragma once

#include <algorithm>
#include <vector>

#include "native/native.h"

using Cost = long long;

// Lists of numbers, end to end.
struct Lists {
    std::vector<int> start{0}, items;

    int size() const { return int(start.size()) - 1; }
    Span operator[](int i) const {
        int *first = const_cast<int *>(items.data());
        return Span(first + start[i], first + start[i + 1]);
    }
    int add(Span list) {
        items.insert(items.end(), list.begin(), list.end());
        start.push_back(int(items.size()));
        return size() - 1;
    }

    // List k has the positions i < count with key(i) == k, in rising order.
    template <class Key>
    static Lists grouping(int count, int keys, Key key) {
        Lists groups;
        groups.start.assign(keys + 1, 0);
        groups.items.resize(count);
        for (int i = 0; i < count; ++i) ++groups.start[key(i)];
        for (int k = 0; k < keys; ++k) groups.start[k + 1] += groups.start[k];
        for (int i = count; i--;) groups.items[--groups.start[key(i)]] = i;
        return groups;
    }

    // For each number below `limit`, the lists that have it.
    Lists holders(int limit) const {
        std::vector<int> list_at(items.size());
        for (int i = 0; i < size(); ++i) std::fill(list_at.begin() + start[i], list_at.begin() + start[i + 1], i);
        Lists found = grouping(int(items.size()), limit, [&](int place) { return items[place]; });
        for (int &place : found.items) place = list_at[place];
        return found;
    }
};

inline Span span_of(std::vector<int> &items) { return Span(items.data(), items.data() + items.size()); }

// The bits of a scope that hold these variables, or -1 if it lacks one. Both are sorted.
inline int mask_of(Span variables, Span scope) {
    int mask = 0, found = 0;
    for (int bit = 0; bit < scope.size() && found < variables.size(); ++bit)
        if (scope[bit] == variables[found]) mask |= 1 << bit, ++found;
    return found == variables.size() ? mask : -1;
}

struct Tables {
    int variable_count = 0;
    Cost constant = 0;
    Lists scopes;
    std::vector<long long> start{0};
    std::vector<Cost> costs;

    int size() const { return scopes.size(); }
    Cost *entries(int table) const { return const_cast<Cost *>(costs.data()) + start[table]; }

    // Appends a table of zeros. Its entries stay where they are until the next one is added.
    Cost *add(Span scope) {
        costs.resize(costs.size() + (std::size_t(1) << scope.size()));
        start.push_back(costs.size());
        return entries(scopes.add(scope));
    }
};

// Unordered pairs of variables to numbers. Open addressing: std::unordered_map allocates per entry.
class PairMap {
    struct Slot {
        int low = -1, high = -1, value = -1;
    };
    std::vector<Slot> slots = std::vector<Slot>(64);
    std::size_t count = 0;

    Slot &find(int a, int b) {
        int low = std::min(a, b), high = std::max(a, b);
        std::size_t place = (std::uint64_t(low) << 32 | high) * 0x9E3779B97F4A7C15ULL >> 34;
        for (;; ++place) {
            Slot &slot = slots[place & (slots.size() - 1)];
            if (slot.low < 0 || (slot.low == low && slot.high == high)) return slot;
        }
    }

public:
    void reserve(std::size_t pairs) {
        std::size_t room = slots.size();
        while (room < 2 * pairs) room *= 2;
        if (room == slots.size()) return;
        std::vector<Slot> old(room);
        old.swap(slots);
        for (Slot slot : old)
            if (slot.low >= 0) find(slot.low, slot.high) = slot;
    }

    int get(int a, int b) { return find(a, b).value; }  // -1 if it has none

    // Stores the number unless the pair has one. Returns what `get` would have.
    int put(int a, int b, int value) {
        Slot &slot = find(a, b);
        if (slot.low >= 0) return slot.value;
        slot = {std::min(a, b), std::max(a, b), value};
        reserve(++count);
        return -1;
    }
};
