// Fork-join threads for loops that touch no Python object.
#pragma once

#include <atomic>
#include <future>
#include <thread>
#include <vector>

// Calls work(0), ..., work(count - 1) at once. Either all start or none does, so they may wait for each other.
template <class Work>
void in_parallel(int count, Work work) {
    enum { WAIT, GO, GIVE_UP };
    std::atomic<int> signal{WAIT};
    std::vector<std::future<void>> others;
    try {
        others.reserve(count);
        for (int thread = 1; thread < count; ++thread)
            others.push_back(std::async(std::launch::async, [&, thread] {
                while (signal == WAIT) std::this_thread::yield();
                if (signal == GO) work(thread);
            }));
    } catch (...) {
        signal = GIVE_UP;
        throw;
    }
    signal = GO;
    work(0);
    for (auto &other : others) other.get();
}

// Calls work(thread, first, last) on ranges that cover 0..size, each as soon as a thread is free.
template <class Work>
void in_ranges(int threads, int size, Work work) {
    constexpr int RANGE = 256;
    std::atomic<int> next{0};
    in_parallel(std::min(threads, 1 + size / RANGE), [&](int thread) {
        for (int first; (first = next.fetch_add(RANGE)) < size;) work(thread, first, std::min(size, first + RANGE));
    });
}

// Waits are a few microseconds, too short to sleep through.
class Barrier {
    const int count;
    std::atomic<long long> arrivals{0};

public:
    explicit Barrier(int count) : count(count) {}

    void wait() {
        long long everyone = (arrivals++ / count + 1) * count;
        for (int spins = 0; arrivals < everyone; ++spins)
            if (spins > 2000) std::this_thread::yield();
    }
};
