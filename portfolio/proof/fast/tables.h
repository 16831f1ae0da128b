// A sum of tables, and the three steps that bound it: eliminate, branch and bound.
//
// No sum can overflow. A cost function's *magnitude* is the sum of its tables' largest absolute entries. Each step that
// can raise it checks, before it computes, that it stays below 2^62.
#pragma once

#include <memory>

#include "graph.h"
#include "parser.h"

namespace checking {

// Bit i of an entry's index is the value of the scope's variable i. Entries and scope share one allocation.
class CostTable {
    std::unique_ptr<Number[]> block;
    int variable_count = 0;

public:
    CostTable() = default;

    // All entries are 0. The caller has checked the width.
    explicit CostTable(Range scope) : variable_count(scope.size()) {
        block.reset(new Number[size() + (variable_count + 1) / 2]);
        std::fill_n(block.get(), size(), 0);
        std::uninitialized_copy(scope.begin(), scope.end(), reinterpret_cast<int *>(block.get() + size()));
    }
    CostTable(std::initializer_list<int> scope, std::initializer_list<Number> entries)
        : CostTable(Range{scope.begin(), scope.end()}) {
        std::copy(entries.begin(), entries.end(), block.get());
    }

    int width() const { return variable_count; }
    std::size_t size() const { return std::size_t(1) << variable_count; }
    Number *entries() const { return block.get(); }
    Number minimum() const { return *std::min_element(entries(), entries() + size()); }
    Range scope() const {
        const int *first = reinterpret_cast<const int *>(block.get() + size());
        return {first, first + variable_count};
    }
};

inline Range range_of(const Indices &items) { return {items.data(), items.data() + items.size()}; }

struct CostFunction {
    std::vector<CostTable> tables;
    Number constant = 0;

    Number magnitude() const {
        Number total = std::abs(constant);
        for (const CostTable &table : tables) {
            const auto [least, most] = std::minmax_element(table.entries(), table.entries() + table.size());
            afford((total += std::max(*most, -*least)) < MAX_NUMBER, "sums could exceed 62 bits");
        }
        return total;
    }

    void add(CostTable table, Budget &budget) {
        if (!table.width()) return void(constant += table.entries()[0]);
        budget.hold(table.width());
        tables.push_back(std::move(table));
    }

    std::vector<CostTable> take_all(Budget &budget) {
        for (const CostTable &table : tables) budget.hold(table.width(), -1);
        return std::exchange(tables, {});
    }
};

// What the variable adds to an index when it is 1; 0 if the scope lacks it.
inline int stride_of(int variable, Range scope) {
    int stride = 0;
    for (int bit = 0; bit < scope.size(); ++bit) stride |= (scope.first[bit] == variable) << bit;
    return stride;
}

// Finds a table's entry for each assignment of another scope, in blocks that share their high bits.
class Walk {
    static constexpr int BLOCK_BITS = 7;
    int strides[MAX_WIDTH], width, low_bits;

public:
    int offsets[1 << BLOCK_BITS];  // within a block
    int found = 0;                 // of the table's variables in the scope

    Walk(Range source, Range scope) : width(scope.size()), low_bits(std::min(width, BLOCK_BITS)) {
        for (int bit = 0; bit < width; ++bit) {
            strides[bit] = stride_of(scope.first[bit], source);
            found += strides[bit] > 0;
        }
        offsets[0] = 0;
        for (int bit = 0; bit < low_bits; ++bit)
            for (int i = 0; i < 1 << bit; ++i) offsets[i + (1 << bit)] = offsets[i] + strides[bit];
    }

    int block_size() const { return 1 << low_bits; }

    // Adds the entries for the block that starts at index `first` of the scope.
    void add_block(const Number *entries, std::size_t first, Number *sums) const {
        for (int bit = low_bits; bit < width; ++bit) entries += strides[bit] * (first >> bit & 1);
        for (int i = 0; i < block_size(); ++i) sums[i] += entries[offsets[i]];
    }

    void add(const Number *entries, CostTable &sums) const {
        for (std::size_t first = 0; first < sums.size(); first += block_size())
            add_block(entries, first, sums.entries() + first);
    }
};

// What a `bound` step leaves: the minima outside its regions, and a cost function per region, in units of 1 / scale.
struct Split {
    Number scale, total;
    std::vector<CostFunction> regions;
};

class TableSteps {
    Budget &budget;
    Marks turn, seen;
    std::vector<Walk> walks;
    std::vector<CostTable> bucket;
    Indices scope;

    void require_distinct(const Indices &items, std::size_t limit) {
        seen.reset(limit);
        for (int item : items) seen.set_once(item, 0);
    }

    // The minimum, over the variable's two values, of the sum of the bucket's tables.
    CostTable minimize(int variable) {
        seen.reset(variable_count);
        seen.set(variable, 0);
        scope.clear();
        for (const CostTable &table : bucket)
            for (int v : table.scope())
                if (seen[v] < 0) seen.set(v, 0), scope.push_back(v);
        budget.hold(scope.size()), budget.hold(scope.size(), -1);
        std::sort(scope.begin(), scope.end());
        CostTable result(range_of(scope));
        walks.clear();
        for (const CostTable &table : bucket) walks.emplace_back(table.scope(), result.scope());
        const int size = walks[0].block_size();
        Number if_one[sizeof walks[0].offsets / sizeof(int)];
        for (std::size_t first = 0; first < result.size(); first += size) {
            budget.spend(Number(2 * size + 10) * bucket.size());
            Number *if_zero = result.entries() + first;
            std::fill_n(if_one, size, 0);
            for (std::size_t t = 0; t < bucket.size(); ++t) {
                walks[t].add_block(bucket[t].entries(), first, if_zero);
                walks[t].add_block(bucket[t].entries() + stride_of(variable, bucket[t].scope()), first, if_one);
            }
            for (int i = 0; i < size; ++i) if_zero[i] = std::min(if_zero[i], if_one[i]);
        }
        return result;
    }

    void add_to(CostTable &cluster, Range variables, const Number *entries) {
        budget.spend(cluster.size());
        Walk walk(variables, cluster.scope());
        require(walk.found == variables.size(), "cost is moved over a variable that a cluster lacks");
        walk.add(entries, cluster);
    }

    // Adds each table, scaled, to the first cluster that covers it. Returns the minima of those that none covers.
    Number gather(std::vector<CostTable> tables, std::vector<CostTable> &clusters, Number scale) {
        int count = 0;
        turn.reset(variable_count);
        for (const CostTable &cluster : clusters)
            for (int v : cluster.scope())
                if (turn[v] < 0) turn.set(v, ++count);
        auto row = [&](int v) { return std::max(0, turn[v]); };  // row 0 stays empty
        Rows holders(count + 1, [&](auto add) {
            for (std::size_t c = 0; c < clusters.size(); ++c)
                for (int v : clusters[c].scope()) add(row(v), int(c));
        });
        Number total = 0;
        for (CostTable &table : tables) {
            for (std::size_t i = 0; i < table.size(); ++i) table.entries()[i] *= scale;
            Range candidates = holders[row(*table.scope().first)];
            for (int v : table.scope())
                if (holders[row(v)].size() < candidates.size()) candidates = holders[row(v)];
            const int *home = std::find_if(candidates.begin(), candidates.end(), [&](int c) {
                auto is_held = [&](int v) { return stride_of(v, clusters[c].scope()); };
                return std::all_of(table.scope().begin(), table.scope().end(), is_held);
            });
            budget.spend(4 * (home - candidates.begin()) + table.size());
            if (home == candidates.end())
                total += table.minimum();
            else
                add_to(clusters[*home], table.scope(), table.entries());
            table = {};
        }
        return total;
    }

    void apply_moves(Parser &line, std::vector<CostTable> &clusters, Number &magnitude) {
        Indices shared, tied;
        Numbers amounts, given;
        line.list([&] {
            line.expect('[');
            line.indices(variable_count, shared);
            require_distinct(shared, variable_count);
            line.next().indices(clusters.size(), tied);
            std::size_t taker = 1;
            line.next().list([&] {
                Number largest = 0;
                amounts.clear();
                line.list([&] {
                    largest = std::max(largest, std::abs(amounts.emplace_back(line.number(-MAX_NUMBER, MAX_NUMBER))));
                });
                require(taker < tied.size(), "a move has more amounts than takers");
                require(shared.size() <= MAX_WIDTH && amounts.size() == std::size_t(1) << shared.size(),
                        "a move has the wrong length");
                afford(largest <= (MAX_NUMBER - 1 - magnitude) / 2, "sums could exceed 62 bits");
                magnitude += 2 * largest;
                if (taker == 1) given.assign(amounts.size(), 0);
                for (std::size_t i = 0; i < amounts.size(); ++i) given[i] -= amounts[i];
                add_to(clusters[tied[taker++]], range_of(shared), amounts.data());
            });
            require(taker == tied.size(), "a move has too few amounts, or no giver");
            if (taker > 1) add_to(clusters[tied[0]], range_of(shared), given.data());
            line.expect(']');
        });
    }

public:
    int variable_count = 0;

    explicit TableSteps(Budget &budget) : budget(budget) {}

    // Each table waits in the bucket of its first variable to go, which is a list through `next`.
    void eliminate(CostFunction &problem, const Indices &variables) {
        turn.reset(variable_count);
        for (int i = int(variables.size()); i--;) turn.set(variables[i], i);
        std::vector<CostTable> &tables = problem.tables;
        Indices first_in(variables.size(), -1), next;
        auto file_new_tables = [&] {
            while (next.size() < tables.size()) {
                unsigned first = -1;
                for (int v : tables[next.size()].scope()) first = std::min(first, unsigned(turn[v]));
                next.push_back(first == -1u ? -1 : std::exchange(first_in[first], int(next.size())));
            }
        };
        budget.spend(10 * tables.size());
        for (std::size_t i = 0; i < variables.size(); ++i) {
            file_new_tables();
            bucket.clear();
            for (int t = first_in[i]; t >= 0; t = next[t]) bucket.push_back(std::move(tables[t]));
            if (!bucket.empty()) problem.add(minimize(variables[i]), budget);
            for (const CostTable &table : bucket) budget.hold(table.width(), -1);
        }
        bucket.clear();
        tables.erase(std::remove_if(tables.begin(), tables.end(), [](const CostTable &t) { return !t.entries(); }),
                     tables.end());
    }

    // The two cost functions with the variable set to 0 and to 1.
    std::vector<CostFunction> branch(CostFunction problem, int variable) {
        std::vector<CostFunction> halves(2);
        for (CostFunction &half : halves) half.constant = problem.constant;
        budget.hold(6, 2);
        for (const CostTable &table : problem.take_all(budget)) {
            budget.spend(2 * table.size());
            scope.clear();
            std::remove_copy(table.scope().begin(), table.scope().end(), std::back_inserter(scope), variable);
            const Walk walk(table.scope(), range_of(scope));
            for (int value : {0, 1}) {
                CostTable half(range_of(scope));
                walk.add(table.entries() + value * stride_of(variable, table.scope()), half);
                halves[value].add(std::move(half), budget);
            }
        }
        return halves;
    }

    // Checks a `bound` step, whose arguments it reads as it goes.
    Split bound(CostFunction problem, Parser &line) {
        Split split;
        split.scale = line.next().number(1, MAX_NUMBER);
        Number magnitude = problem.magnitude();
        afford(magnitude <= (MAX_NUMBER - 1) / split.scale, "sums could exceed 62 bits");
        magnitude *= split.scale;
        std::vector<CostTable> tables = problem.take_all(budget), clusters;
        line.next().list([&] {
            line.indices(variable_count, scope);
            require_distinct(scope, variable_count);
            budget.hold(scope.size()), budget.spend(Number(2) << scope.size());
            clusters.emplace_back(range_of(scope));
        });
        split.total = problem.constant * split.scale + gather(std::move(tables), clusters, split.scale);
        apply_moves(line.next(), clusters, magnitude);
        for (const CostTable &cluster : clusters) budget.hold(cluster.width(), -1);
        seen.reset(clusters.size());
        if (line.accept(','))
            line.list([&] {
                budget.hold(6);
                split.regions.emplace_back();
                for (int c : line.indices(clusters.size())) {
                    seen.set_once(c, 0);
                    split.regions.back().add(std::move(clusters[c]), budget);
                }
            });
        for (std::size_t c = 0; c < clusters.size(); ++c)
            if (seen[int(c)] < 0) split.total += clusters[c].minimum();
        return split;
    }
};

}  // namespace checking
