// The compiled checker: the same steps as checker.py, and the same verdicts. docs/certificates.md has the format.
//
// A certificate from a file goes through `read`, line by line. A run that is still solving calls the steps itself, and
// may check several proofs for one part before it `claims` the best.
#pragma once

#include "cliques.h"
#include "names.h"
#include "packing.h"
#include "parts.h"
#include "vertex_parts.h"

namespace checking {

enum Cycles { REFUSE, CONDENSE, BREAK };
constexpr Number MAX_VERTEX_WEIGHT = Number(1) << 40;  // so that its product with a penalty fits

struct CheckedPart {
    Indices vertices;
    Number bound = 0;
};

class Checker {
    using Wide = __int128;  // bounds are below 2^62, and there are fewer than 2^62 of them

    // A step that waits for the bounds of its subproblems. Its own bound is their sum divided by the scale, or their
    // least if the scale is 0.
    struct Pending {
        std::size_t needed;
        Number scale;
        Wide value;
    };

    Fixed fixed{graph};
    PartTerms terms{graph, fixed, budget};
    States states{graph};
    VertexTerms vertex_terms{graph, states, budget};
    Cliques cliques{graph, states, budget};
    TableSteps steps{budget};
    std::vector<CostFunction> problems;
    std::vector<Pending> waiting;
    std::vector<bool> is_claimed;
    Wide lower = 0;
    Number work_limit = 0;
    Indices number;  // from the input's vertices to ours; empty if they are the same
    enum { HEADER, DELETE, FIX, PARTS, DONE } stage = HEADER;

    void require_range(Range items, Number high) {
        for (int item : items) require(0 <= item && item < high, "a number is out of range");
    }

    Indices find(const Rows &rows, Range tails, Range heads) const {
        return rows.places(tails.size(),
                           [&](int i) { return std::pair(number_of(tails.first[i]), number_of(heads.first[i])); });
    }

    void push(std::vector<CostFunction> made, Pending pending) {
        problems.insert(problems.end(), std::make_move_iterator(made.rbegin()), std::make_move_iterator(made.rend()));
        for (waiting.push_back(pending); !waiting.empty() && !waiting.back().needed;) {
            auto [_, scale, value] = waiting.back();
            waiting.pop_back();
            if (scale) value = value / scale + (value % scale > 0);
            if (waiting.empty()) return void(part.bound = Number(std::max<Wide>(value, -MAX_NUMBER)));
            Pending &parent = waiting.back();
            parent.value = parent.scale ? parent.value + value : std::min(parent.value, value), --parent.needed;
        }
    }

    CostFunction pop() {
        CostFunction problem = std::move(problems.back());
        problems.pop_back();
        return problem;
    }

    void take_vertices(const Indices &vertices) {
        for (int v : part.vertices = vertices) require(!is_claimed[v], "a vertex is in an earlier part");
    }

    // Checks one step of a part's proof. True if it was the last.
    bool part_step(Parser &line, std::string_view name) {
        if (problems.empty() && deletes_vertices) {
            require(name == "vertex-part" || name == "vertex-pack" || name == "vertex-cliques",
                    "expected a step vertex-part or vertex-pack or vertex-cliques or conclude");
            vertex_terms.open(line);
            take_vertices(vertex_terms.vertices);
            if (name == "vertex-pack")
                part.bound = vertex_terms.packing_bound(line);
            else if (name == "vertex-cliques")
                part.bound = cliques.bound(line, vertex_terms.vertices);
            else
                problems.push_back(vertex_terms.tables(line, steps.variable_count));
        } else if (problems.empty()) {
            require(name == "part" || name == "cyclic-part" || name == "pack",
                    "expected a step part or cyclic-part or pack or conclude");
            terms.open(line);
            take_vertices(terms.vertices);
            if (name == "pack")
                part.bound = Packing(graph, fixed, terms.vertices).check(line, budget);
            else
                problems.push_back(terms.tables(line, name == "cyclic-part", steps.variable_count));
        } else if (name == "eliminate") {
            steps.eliminate(problems.back(), line.next().indices(steps.variable_count));
        } else if (name == "branch") {
            const int variable = int(line.next().number(0, steps.variable_count));
            push(steps.branch(pop(), variable), {2, 0, Wide(1) << 126});
        } else {
            require(name == "bound", "expected a step eliminate or branch or bound");
            Split split = steps.bound(pop(), line);
            const std::size_t count = split.regions.size();
            push(std::move(split.regions), {count, split.scale, split.total});
        }
        line.close_step();
        return problems.empty();
    }

    Parser open_line(std::string_view text) {
        step.clear(), ++line_number;
        require(!text.empty(), "the certificate ends too early");
        budget.spend(text.size());
        Parser line(text);
        const std::string_view name = line.open_step();
        for (auto known : {"funnel-certificate", "weights", "delete", "fix", "part", "cyclic-part", "pack",
                           "vertex-weights", "delete-vertices", "exclude", "vertex-part", "vertex-pack",
                           "vertex-cliques", "eliminate", "branch", "bound", "conclude"})
            if (name == known) step = name;
        return line;
    }

public:
    bool deletes_vertices = false;
    Graph graph;
    Budget budget;
    Names names;       // if there are any, vertices are numbered by them, as in a file
    CheckedPart part;  // the one that was checked last
    Indices deleted;   // vertices, or tails and heads in turn
    Number distance = 0, line_number = 0;
    std::string step;  // the name of the step that is being checked

    // Takes in the input as it was given. Returns the text that a file's digest is taken of, if there are names.
    std::string load(int vertex_count, Range tails, Range heads, int cycles) {
        require_range(tails, vertex_count), require_range(heads, vertex_count);
        const bool is_named = names.size() == vertex_count;
        if (is_named) number = names.sort(tails, heads);
        graph.connect(is_named ? int(names.order.size()) : vertex_count, [&](auto add) {
            for (int i = 0; i < tails.size(); ++i) add(number_of(tails.first[i]), number_of(heads.first[i]));
        });
        std::string text = is_named ? names.digested_text(graph) : "";
        if (!graph.is_acyclic()) {
            require(cycles != REFUSE, "the graph has a cycle");
            Indices group = graph.strong_components();
            graph.contract([&](int v) { return cycles == CONDENSE ? group[v] : v; });
            if (cycles == BREAK) return graph.component.swap(group), text;
            for (int &v : number) v = v < 0 ? v : group[v];
            if (!is_named) number.swap(group);
        }
        return text;
    }

    int size() const { return graph.size; }
    int number_of(int input_vertex) const { return number.empty() ? input_vertex : number[input_vertex]; }

    // The number of an input vertex, or -1 if it is left without arcs, so that no step may mention it.
    int number_in_steps(int input_vertex) const {
        const int v = number_of(input_vertex);
        return v < 0 || graph.is_isolated(v) ? -1 : v;
    }

    Number arc_count() const { return graph.arc_count(); }

    // Until `weigh`, places number our arcs. These are the places of the input's arcs, with -1 for a loop.
    Indices places_of_inputs(Range tails, Range heads) const { return find(graph.parents[MERGE], tails, heads); }

    // Likewise for arcs between our vertices, given as tails and heads in turn.
    Indices places_of(const Indices &ends) const {
        require(ends.size() % 2 == 0, "an arc lacks its head");
        const auto arc = [&](int i) { return std::pair(ends[2 * i], ends[2 * i + 1]); };
        return graph.parents[MERGE].places(int(ends.size() / 2), arc);
    }

    // Takes integer weights by place, whose sum must be under 2^59.
    void weigh(Numbers &weights) { graph.weigh(std::move(weights)); }

    // For each of the input's arcs, -1 unless the checked deletion set has it.
    Indices find_deleted(Range tails, Range heads) const { return find(rows_of(graph.size, deleted), tails, heads); }

    // Takes one weight per input vertex. A contracted cycle weighs as its heaviest vertex. Packings count 1 for each
    // subgraph, so no vertex may weigh less.
    void weigh_vertices(const Numbers &weights) {
        graph.vertex_weights.assign(graph.size, 1);
        for (std::size_t i = 0; i < weights.size(); ++i) {
            require(1 <= weights[i] && weights[i] < MAX_VERTEX_WEIGHT, "a number is out of range");
            if (const int v = number_of(int(i)); v >= 0)
                graph.vertex_weights[v] = std::max(graph.vertex_weights[v], weights[i]);
        }
        Wide total = 0;
        for (Number weight : graph.vertex_weights) total += weight;
        afford(total < MAX_NUMBER, "sums could exceed 62 bits");
    }

    void limit_work(Number work) { budget.work = work_limit = work; }
    void cancel() { budget.cancelled = true; }

    // Checks the deletion set. It writes nothing that the other checks use, so it may run beside them.
    void check_deleted(Range ends) {
        require_range(ends, graph.size);
        deleted.assign(ends.begin(), ends.end());
        distance = deletes_vertices ? check_vertex_deletion(graph, deleted) : check_deletion(graph, deleted);
    }

    void check_fixes(Range fixes) {
        require_range(fixes, (deletes_vertices ? 3 : 2) * Number(graph.size));
        deletes_vertices ? states.check(fixes) : fixed.check(fixes);
        is_claimed.assign(graph.size, false);
        lower = deletes_vertices ? states.must_go : fixed.settled;
        stage = PARTS;
    }

    // Checks all the lines for one part, with a budget of their own.
    CheckedPart check_part(std::string_view text) {
        require(stage == PARTS, "the labels must be fixed first");
        problems.clear(), waiting.clear();
        budget.work = work_limit, budget.entries = line_number = 0;
        for (bool is_done = false; !is_done;) {
            const std::size_t length = std::min(text.find('\n'), text.size() - 1) + 1;
            Parser line = open_line(text.substr(0, length));
            is_done = part_step(line, step);
            text.remove_prefix(length);
        }
        require(text.empty(), "text follows the part's proof");
        return part;
    }

    void claim(const CheckedPart &checked) {
        for (int v : checked.vertices) {
            require(!is_claimed[v], "a vertex is fixed, or in an earlier part");
            is_claimed[v] = true;
        }
        lower += checked.bound;
    }

    Number lower_bound() const { return Number(std::max<Wide>(0, lower)); }

    // Checks the next line of a file, which is empty at the file's end. True once the certificate is accepted.
    bool read(std::string_view text, std::string_view digest) {
        Parser line = open_line(text);
        if (stage == HEADER) {
            require(step == "funnel-certificate", "expected a step funnel-certificate");
            const Number version = line.next().number(-MAX_NUMBER, MAX_NUMBER);
            require(1 <= version && version <= 4, "this checker reads versions 1 to 4 only");
            require(line.next().text() == digest, "the certificate is for another graph");
            stage = DELETE;
        } else if (stage == DELETE) {
            require(step != "weights", "the certificate is for weighted arcs; pass --weighted, or --keep");
            require(step != "vertex-weights", "the certificate is for vertices that must stay; pass --keep");
            if (deletes_vertices)
                require(step == "delete-vertices",
                        "expected a step delete-vertices; a proof for arcs needs no --delete");
            else
                require(step == "delete", "expected a step delete; a proof for vertices needs --delete vertices");
            const Indices items = line.next().indices(graph.size);
            check_deleted(range_of(items));
            stage = FIX;
        } else if (stage == FIX) {
            const std::string expected = deletes_vertices ? "exclude" : "fix";
            if (step != expected) reject("expected a step " + expected);
            const Indices fixes = line.next().indices(3 * Number(graph.size));
            check_fixes(range_of(fixes));
        } else if (step != "conclude" || !problems.empty()) {
            if (part_step(line, step)) claim(part);
            return false;
        } else {
            const Number claimed_lower = line.next().number(0, MAX_NUMBER), claimed = line.next().number(0, MAX_NUMBER);
            if (claimed != distance)
                reject("the deletions count " + std::to_string(distance) + ", not " + std::to_string(claimed));
            if (claimed_lower > lower_bound())
                reject("the steps prove a lower bound of " + std::to_string(lower_bound()) + ", not " +
                       std::to_string(claimed_lower));
            stage = DONE;
        }
        line.close_step();
        return stage == DONE;
    }
};

}  // namespace checking
