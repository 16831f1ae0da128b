// Reads one line of a certificate: JSON arrays of integers, in the shape that the caller asks for.
// Every number leaves here inside the range that the caller names. Nesting is the caller's, so input cannot deepen it.
#pragma once

#include <string_view>

#include "limits.h"

namespace checking {

class Parser {
    const char *at, *end;

    char peek() {
        while (at < end && (*at == ' ' || *at == '\t' || *at == '\r' || *at == '\n')) ++at;
        return at < end ? *at : '\0';
    }

public:
    explicit Parser(std::string_view line) : at(line.data()), end(line.data() + line.size()) {}

    bool accept(char mark) { return ((at < end && *at == mark) || peek() == mark) && ++at; }
    void expect(char mark) { require(accept(mark), "the step is malformed"); }

    // Each further argument of a step, or item of a tuple, starts with this.
    Parser &next() { return expect(','), *this; }

    std::string_view text() {
        expect('"');
        const char *first = at;
        while (at < end && *at != '"') ++at;
        require(at < end, "the step is malformed");
        return {first, std::size_t(at++ - first)};
    }

    std::string_view open_step() { return expect('['), text(); }

    void close_step() {
        expect(']');
        peek();
        require(at == end, "the step is malformed");
    }

    // Reads an integer that is at least `low` and less than `high`.
    Number number(Number low, Number high) {
        const bool is_negative = accept('-');
        const char *first = at;
        unsigned long long size = 0;
        for (; at < end && unsigned(*at - '0') < 10 && at - first < 19; ++at) size = 10 * size + (*at - '0');
        require(at > first && (*first != '0' || at == first + 1), "expected an integer");
        Number value = size > MAX_NUMBER ? high : is_negative ? -Number(size) : Number(size);
        if (value < low || value >= high)
            reject("a number is outside " + std::to_string(low) + ".." + std::to_string(high - 1));
        return value;
    }

    template <class Item>
    void list(Item item) {
        expect('[');
        if (accept(']')) return;
        do item();
        while (accept(','));
        expect(']');
    }

    void indices(Number high, Indices &items) {
        items.clear();
        list([&] { items.push_back(int(number(0, high))); });
    }

    Indices indices(Number high) {
        Indices items;
        indices(high, items);
        return items;
    }
};

}  // namespace checking
