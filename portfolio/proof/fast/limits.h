// How a check ends early. Nothing in this folder includes code from outside it.
#pragma once

#include <sys/mman.h>

#include <atomic>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace checking {

using Number = long long;
using Numbers = std::vector<Number>;
using Indices = std::vector<int>;

constexpr Number MAX_NUMBER = Number(1) << 62;
constexpr Number MAX_ENTRIES = Number(1) << 28;  // alive at once
constexpr int MAX_WIDTH = 28;
constexpr int OVERHEAD = 50;  // what a small operation counts as, in table entries

// A vector of one value, on huge pages if possible: on large graphs, page faults would take a third of the time.
inline Indices filled(std::size_t size, int value = 0) {
    Indices items;
    items.reserve(size);
#ifdef MADV_HUGEPAGE
    const auto page = (reinterpret_cast<std::uintptr_t>(items.data()) | 4095) + 1;
    if (size >= 1 << 20) madvise(reinterpret_cast<void *>(page), size * sizeof(int) - 4096, MADV_HUGEPAGE);
#endif
    items.assign(size, value);
    return items;
}

// The certificate does not prove its claim. A number in braces stands for that vertex's name.
[[noreturn]] inline void reject(const std::string &reason) { throw std::invalid_argument(reason); }

inline void require(bool condition, const char *reason) {
    if (!condition) reject(reason);
}

// Checking would pass a limit, so the certificate may be right or wrong.
inline void afford(bool condition, const char *what) {
    if (!condition) throw std::overflow_error(std::string("refused: ") + what);
}

struct Budget {
    Number work = 0, entries = 0;
    std::atomic<bool> cancelled{false};

    void spend(Number amount) {
        afford((work -= amount + OVERHEAD) >= 0,
               "checking would take more work than the limit allows (see --max-work)");
        afford(!cancelled.load(std::memory_order_relaxed), "the time is up");
    }

    // Accounts for `count` more tables of this width, or fewer if it is negative.
    void hold(std::size_t width, int count = 1) {
        afford(width <= MAX_WIDTH, "a table over more than 28 variables");
        afford((entries += count * ((Number(1) << width) + 16)) <= MAX_ENTRIES, "too many table entries at once");
    }
};

// A map from 0..size to numbers from 0. Emptying it takes no longer than filling it took.
class Marks {
    Indices values, keys;

public:
    void reset(std::size_t size) {
        for (int key : keys) values[key] = -1;
        keys.clear();
        if (values.size() < size) values.resize(size, -1);
    }
    int operator[](int key) const { return values[key]; }
    void set(int key, int value) {
        if (values[key] < 0) keys.push_back(key);
        values[key] = value;
    }
    void set_once(int key, int value) {
        require((*this)[key] < 0, "a number is repeated");
        set(key, value);
    }
};

}  // namespace checking
