// A certificate's numbers for vertices, and the text behind its digest. Names are UTF-8, whose bytes sort by code
// point.
#pragma once

#include <charconv>
#include <string_view>

#include "graph.h"

namespace checking {

inline void append_number(std::string &text, Number number) {
    char digits[24];
    text.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr);
}

class Names {
    std::string bytes;
    Numbers start{0};

    // As Python's json module spells it.
    static void append_json(std::string &text, std::string_view name) {
        constexpr std::string_view SPECIAL = "\"\\\b\f\n\r\t", LETTERS = "\"\\bfnrt";
        auto append_unit = [&](int unit) {
            text += "\\u";
            for (int shift = 12; shift >= 0; shift -= 4) text += "0123456789abcdef"[unit >> shift & 15];
        };
        text += '"';
        for (std::size_t i = 0; i < name.size();) {
            int code = (unsigned char)name[i++];
            if (code >= ' ' && code <= '~' && code != '"' && code != '\\') {
                text += char(code);
                continue;
            }
            int following = (code >= 0xC0) + (code >= 0xE0) + (code >= 0xF0);
            if (following) code &= 0x3F >> following;
            for (; following-- && i < name.size(); ++i) code = code << 6 | (name[i] & 0x3F);
            if (auto place = code < 128 ? SPECIAL.find(char(code)) : SPECIAL.npos; place != SPECIAL.npos)
                text += '\\', text += LETTERS[place];
            else if (code < 0x10000)
                append_unit(code);
            else
                append_unit(0xD800 | (code - 0x10000) >> 10), append_unit(0xDC00 | (code & 0x3FF));
        }
        text += '"';
    }

public:
    Indices order;  // the vertices that have arcs, by name

    std::string_view operator[](int v) const {
        return std::string_view(bytes).substr(start[v], start[v + 1] - start[v]);
    }
    int size() const { return int(start.size()) - 1; }

    void add(const char *name, std::size_t length) { bytes.append(name, length), start.push_back(bytes.size()); }
    void add_decimal(int value) { append_number(bytes, value), start.push_back(bytes.size()); }

    // Returns each vertex's number; -1 without arcs.
    Indices sort(Range tails, Range heads) {
        Indices number(size(), -1);
        for (Range column : {tails, heads})
            for (int v : column) number[v] = 0;
        std::vector<std::pair<unsigned long long, int>> keys;  // the first eight bytes decide most comparisons
        for (int v = 0; v < size(); ++v) {
            if (number[v] < 0) continue;
            const std::string_view name = (*this)[v];
            unsigned long long key = 0;
            for (std::size_t i = 0; i < 8; ++i) key = key << 8 | (i < name.size() ? (unsigned char)name[i] : 0);
            keys.emplace_back(key, v);
        }
        std::stable_sort(keys.begin(), keys.end(), [&](auto a, auto b) {
            return a.first != b.first ? a.first < b.first : (*this)[a.second] < (*this)[b.second];
        });
        for (std::size_t i = 0; i < keys.size(); ++i) {
            require(!i || keys[i - 1].first != keys[i].first || (*this)[keys[i - 1].second] != (*this)[keys[i].second],
                    "a certificate names vertices by str(), and two vertices of this graph print the same");
            number[keys[i].second] = int(i), order.push_back(keys[i].second);
        }
        return number;
    }

    // The compact JSON of [names, codes], where the code of an arc is tail * size + head.
    std::string digested_text(const Graph &graph) const {
        std::string text = "[[";
        text.reserve(bytes.size() + 3 * order.size() +
                     (std::to_string(Number(graph.size) * graph.size).size() + 1) * graph.arc_count() + 8);
        for (std::size_t i = 0; i < order.size(); ++i) {
            if (i + 32 < order.size())
                __builtin_prefetch(&start[order[i + 32]]), __builtin_prefetch(&bytes[start[order[i + 16]]]);
            append_json(text, (*this)[order[i]]), text += ',';
        }
        if (!order.empty()) text.pop_back();
        text += "],[";
        Indices heads;
        for (int u = 0; u < graph.size; ++u) {
            heads.assign(graph.successors(u).begin(), graph.successors(u).end());
            std::sort(heads.begin(), heads.end());
            for (int v : heads) append_number(text, Number(u) * graph.size + v), text += ',';
        }
        if (graph.arc_count()) text.pop_back();
        text += "]]";
        return text;
    }
};

}  // namespace checking
