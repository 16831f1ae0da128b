"""Every setting of the solvers and the race, with its default, meaning and range.

The attribute `dual_width` is set by `--option dual.width=8`. No setting can change an optimum, only the time that it
takes. Names and defaults are free to change between releases. docs/performance.md says what each switch is worth.

Temperatures and gaps are in *deletions*: with weights, in units of the mean deleted weight.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, Generic, TypeVar

from portfolio.errors import InputError

_Value = TypeVar("_Value")
_SWITCH_WORDS = {"on": True, "true": True, "off": False, "false": False}


class Setting(Generic[_Value]):
    """A named option, with its default and meaning. A number must lie from `low` to `high`: compiled loops trust it."""

    kind = "user"

    def __init__(self, default: _Value, meaning: str, low: float = 0, high: float = 0) -> None:
        self.default, self.meaning, self.low, self.high = default, meaning, low, high

    def __set_name__(self, owner: type, attribute: str) -> None:
        self.attribute, self.name = attribute, attribute.replace("_", ".", 1).replace("_", "-")

    def __get__(self, settings: object, owner: type) -> _Value:
        return self.default

    def parse(self, text: str) -> Any:
        if isinstance(self.default, str):
            return text
        if isinstance(self.default, bool):
            if text.lower() not in _SWITCH_WORDS:
                raise InputError(f"the option {self.name} is on or off, not {text!r}")
            return _SWITCH_WORDS[text.lower()]
        is_whole = isinstance(self.default, int)
        try:
            value = int(text) if is_whole else float(text)
        except ValueError:
            value = math.nan
        if not self.low <= value <= self.high:
            kind = "a whole number" if is_whole else "a number"
            raise InputError(f"the option {self.name} is {kind} from {self.spelled_range()}, not {text!r}")
        return value

    def spelled_default(self) -> str:
        if isinstance(self.default, bool):
            return "on" if self.default else "off"
        return str(self.default)

    def spelled_range(self) -> str:
        if isinstance(self.default, str | bool):
            return "a name" if isinstance(self.default, str) else "on, off"
        return f"{self.low:g} to {self.high:g}"


class Switch(Setting[_Value]):
    """A setting that turns a mechanism off, so that its worth can be measured."""

    kind = "switch"


class Tuning(Setting[_Value]):
    """A number that was tuned in benchmarks."""

    kind = "tuning"


class Settings:
    """All settings. An instance holds the values of one run."""

    backend = Setting("HiGHS", "the PuLP back end of ilp; this name stays in later releases")
    memory_per_minute = Setting(1024, "MiB that a solver may plan with for each minute of the time limit", 1, 1e7)
    proof_veripb_size = Setting(1000, "megabytes at which writing a proof for VeriPB stops", 1, 1e7)

    share_dual = Setting(10.0, "dual's share of the race's time; 0 to sit out", 0, 1000)
    share_local_search = Setting(6.0, "local-search's share of the race's time; 0 to sit out", 0, 1000)
    share_dp = Setting(2.0, "dp's share of the race's time; 0 to sit out", 0, 1000)
    share_maxsat = Setting(1.2, "maxsat's share of the race's time; 0 to sit out", 0, 1000)
    share_ilp = Setting(0.4, "ilp's share of the race's time; 0 to sit out", 0, 1000)
    share_cpsat = Setting(0.4, "cpsat's share of the race's time; 0 to sit out", 0, 1000)
    share_search_tree = Setting(0.4, "search-tree's share of the race's time; 0 to sit out", 0, 1000)
    share_other = Setting(2.0, "each plug-in's share of the race's time; 0 to sit out", 0, 1000)
    share_large_part = Tuning(
        20_000, "arcs in a part beyond which only dual and local-search keep their shares", 0, 1e8
    )
    share_on_large_part = Tuning(0.4, "a solver's share on a large part, unless it is dual or local-search", 0, 1000)
    share_favorite = Tuning(12.0, "the share of a selector's first choice", 0, 1000)
    share_runner_up = Tuning(1.0, "the share of a selector's second choice; later ones get less", 0, 1000)

    reduce_sweeps = Switch(3, "linear sweeps over the plain cases of dominance, before the full rule", 0, 100)
    reduce_whole_arcs = Switch(False, "with weights, let dominance count only arcs that are gained or spared whole")
    reduce_vertex_rounds = Switch(8, "linear rounds of the reduction rules for deleting vertices", 0, 100)
    reduce_small_component = Switch(40, "vertices up to which components are solved in batches; 0 for none", 0, 1e4)
    reduce_batch = Tuning(2000, "vertices in a batch of small components", 0, 1e6)

    race_quick_solvers = Switch(True, "run dp and a short annealing in the calling process, before any worker")
    race_tick = Tuning(0.05, "seconds after which the race shares out the cores again", 0.001, 10)
    race_open_parts = Tuning(6, "parts per core that the race works on at once", 1, 1000)
    race_first_turn = Tuning(0.5, "seconds of a part's first turn, while other parts wait", 0.001, 600)
    race_first_turn_per_arc = Tuning(5e-5, "further seconds of a part's first turn, for each of its arcs", 0, 0.01)
    race_turn_growth = Tuning(4.0, "the factor by which a part's next turn is longer", 1.1, 100)
    race_stalled_below = Switch(0.05, "a heuristic has stalled once it gains less of the gap; 0 for never", 0, 1)
    race_stalled_slowdown = Tuning(10.0, "the largest factor by which a stalled heuristic's share is cut", 1, 1000)
    race_start_fee = Tuning(0.1, "seconds charged to a back end in advance, so that small shares start late", 0, 60)
    race_start_fee_per_arc = Tuning(1e-5, "further seconds charged to a back end in advance, for each arc", 0, 0.01)
    race_failures = Tuning(3, "failures after which a solver gets no further part", 1, 100)
    race_stop_early = Tuning(0.02, "the part of the time by which solvers stop early, to be heard in time", 0, 1)
    race_stop_early_at_most = Tuning(0.2, "the most seconds by which solvers stop early", 0, 60)
    race_seconds_per_look = Tuning(0.002, "what a look at the clock counts in a reproducible search", 1e-6, 1)
    race_audit = Tuning(0.3, "seconds that the quick solvers get to refute a named solver's optimum", 0, 60)
    race_finish_per_arc = Tuning(3e-7, "seconds per arc kept back to verify the solution and name its arcs", 0, 1e-4)
    race_finish_per_trait = Tuning(4e-7, "further seconds per arc kept back for weights, cycles or vertices", 0, 1e-4)

    memory_least_share = Tuning(0.2, "the least part of a solver's memory that it gets on a small part", 0.001, 1)
    memory_back_ends = Tuning(0.7, "back ends start while all workers hold under this part of a solver's memory", 0, 10)
    memory_back_ends_least = Tuning(700, "MiB held by all workers under which back ends always start", 0, 1e6)

    proof_packings = Switch(True, "prove bounds by packings of forbidden subgraphs too")
    proof_reserve = Tuning(0.25, "the part of the time that a named solver leaves for the proof", 0, 1)
    proof_least_seconds = Tuning(1.0, "the fewest seconds for finding a proof once the bounds have met", 0, 600)
    proof_check_share = Tuning(0.04, "the part of the time for checking proofs that leave a gap", 0.001, 1)
    proof_check_per_arc = Tuning(2.5e-6, "the expected seconds to check a proof, per arc of its part", 0, 1e-3)
    proof_check_per_byte = Tuning(1.2e-8, "the expected seconds to check a proof, per byte of it", 0, 1e-5)
    proof_check_at_most = Tuning(0.25, "the largest part of the time that solvers give up for the last check", 0, 1)
    proof_overtime = Tuning(0.2, "seconds of checking that are planned to fall after the time limit", 0, 60)
    proof_grace = Tuning(0.6, "seconds after the time limit at which checking a proof is given up", 0, 600)
    proof_grace_on_interrupt = Tuning(0.3, "seconds after Ctrl-C at which checking a proof is given up", 0, 60)
    proof_least_grace = Tuning(0.1, "seconds that the last check of a proof gets, however late it is", 0, 60)

    closest_first_factor = Tuning(8, "what a deletion costs at first, against 1 for each change to the start", 3, 1000)
    essential_first_factor = Tuning(100, "what a deletion costs at first, against 1 more for a candidate", 1, 1e4)
    essential_patience = Tuning(10, "sweeps among equal solutions that may rule out no essential candidate", 1, 1000)

    tables_twins = Switch(True, "let twins share a variable of the cost tables")
    tables_aligned_chains = Switch(True, "list the parents of all chains in one order, and not heaviest first")
    tables_twin_degree = Tuning(8, "the fewest arcs at a twin; elimination takes care of thinner ones", 0, 1000)
    tables_vertex_penalty = Tuning(2, "what a broken rule costs in the tables for deleting vertices", 1, 1000)
    tables_spare_parents = Tuning(5, "parents from which a vertex's two-way pairs are left out at first", 0, 1000)
    tables_drop_at_least = Tuning(1.0, "literals per variable that leaving out wide clauses must save", 0, 100)
    tables_finish_width = Tuning(21, "the widest table on the way to eliminating all variables at once", 0, 26)
    tables_sweep_work = Switch(250, "table entries per variable up to which elimination sweeps the graph", 0, 1e5)
    tables_finish_by_fill = Tuning(2000, "variables up to which the last ones are eliminated by fill-in", 0, 1e6)
    tables_recombine_width = Tuning(10, "the widest table in recombining two solutions", 0, 20)
    tables_improve_width = Tuning(9, "the widest table in solving a random region of a solution", 0, 20)

    subtours_restart = Tuning(0.9, "the part of the gap due to missing subtours at which a solver restarts", 0.001, 1)
    subtours_samples = Tuning(5, "further solutions from which dual learns subtours before it restarts", 0, 100)
    subtours_search_share = Tuning(3.0, "dual's time for search over that of the round before, with cycles", 0, 100)

    dp_widest_table = Tuning(30, "variables in a table beyond which dp declines", 1, 30)
    dp_widest_clause = Tuning(5, "parents beyond which dp splits a clause into a chain", 1, 8)
    dp_link_size = Tuning(2, "parents in a link of dp's chains", 1, 7)
    dp_careful_below = Switch(100, "dp plans again by fill-in if its plan by degree leaves fewer variables", 0, 1e5)
    dp_cheap_work = Tuning(1500, "table entries per variable that cost about as much as a plan by fill-in", 0, 1e5)
    dp_quick_work = Tuning(6_000_000, "table entries that take less time than starting a worker", 0, 1e9)
    dp_quick_arcs = Tuning(100_000, "arcs up to which dp is tried in the calling process", 0, 1e8)
    dp_arcs_per_second = Tuning(700_000, "the expected speed of planning an elimination", 0, 1e8)
    dp_entries_per_second = Tuning(150_000_000, "the expected speed of elimination, in table entries", 0, 1e12)

    dual_widest_clause = Tuning(6, "parents beyond which dual splits a clause into a chain", 1, 7)
    dual_link_size = Tuning(5, "parents in a link of dual's chains", 1, 6)
    dual_drop_clauses = Switch(True, "at first, leave out wide clauses that the best solution satisfies twice")
    dual_width = Tuning(7, "neighbors up to which dual's first round eliminates a variable", 0, 16)
    dual_small_gap = Tuning(50.0, "the gap under which dual's search has a chance to close it", 0, 1e4)
    dual_wide = Switch(True, "let dual take a second round, with wider elimination")
    dual_wide_width = Tuning(11, "neighbors up to which dual's wide round eliminates a variable", 0, 16)
    dual_wide_variables = Tuning(1000, "variables up to which dual searches without a wide round", 0, 1e6)
    dual_search_share = Tuning(0.7, "dual's time for search over that of the round before, at a small gap", 0, 100)
    dual_headroom = Tuning(0.005, "a round ends once cooling can gain no more than this part of the gap", 0, 1)
    dual_patience = Tuning(0.005, "a round holds a temperature while a level gains this part of the gap", 0, 1)
    dual_last_slack = Switch(0.02, "the part of the gap that smoothing may still cost at the time limit", 1e-6, 1)
    dual_minor_slack = Switch(0.5, "cooling is brisk once the slack is under this part of the gap; 0 for never", 0, 10)
    dual_closing_levels = Tuning(2.5, "the time kept back for a round's proof, in levels of cooling", 0, 100)
    dual_report_gain = Tuning(0.05, "the part of the gap that is worth a report in the middle of a round", 0, 1)
    dual_report_share = Tuning(0.1, "the part of dual's time for writing proofs", 0.001, 1)
    dual_round_width = Tuning(8, "the widest table in improving a rounded solution", 0, 20)
    dual_recombine = Switch(True, "let dual recombine each rounded solution with the best one")

    cliques_enabled = Switch(True, "to delete vertices, let dual start with cutting planes on clique rows")
    cliques_largest = Switch(24, "the most neighbors of a pivot in one clique row; 1 for no triangles", 1, 200)
    cliques_effort = Tuning(80, "arcs that the search for cliques may scan, per neighbor of the pivot", 0, 1e4)
    cliques_least_violation = Tuning(0.03, "how far a clique row must be violated to be added", 0.001, 1)
    cliques_iterations = Tuning(45, "primal-dual iterations between two searches for violated rows", 1, 1000)
    cliques_balance = Tuning(0.5, "the primal-dual step size of multipliers over that of variables", 0.01, 100)
    cliques_time_share = Tuning(0.06, "the part of the time after which cutting planes may give way to tables", 0, 1)
    cliques_table_seconds = Tuning(7e-5, "seconds per independent cycle in which tables pass cutting planes", 0, 1)
    cliques_dense = Tuning(0.45, "cutting planes do not give way if cliques carry this part of their bound", 0, 1)
    cliques_patience = Tuning(0.03, "cutting planes end once their last rounds gain this part of the gap", 0.001, 1)

    cooling_first = Tuning(0.1, "the first temperature of dual's first round", 1e-4, 100)
    cooling_sweeps = Tuning(10, "sweeps per temperature in dual's first round", 0, 1000)
    cooling_reach = Switch(300, "edges searched for one frustrated cycle in the first round; 0 for none", 0, 1e5)
    cooling_overshoot = Tuning(0.8, "the over-relaxation of messages in dual's first round", 0, 0.99)
    cooling_wide_first = Tuning(0.03, "the first temperature of dual's later rounds", 1e-4, 100)
    cooling_wide_sweeps = Tuning(25, "sweeps per temperature in dual's wide round", 0, 1000)
    cooling_wide_reach = Switch(600, "edges searched for one frustrated cycle in the wide round; 0 for none", 0, 1e5)
    cooling_wide_overshoot = Tuning(0.9, "the over-relaxation of messages in dual's later rounds", 0, 0.99)
    cooling_slow = Tuning(0.78, "the factor between two temperatures while frustrated cycles turn up", 0.01, 0.99)
    cooling_fast = Tuning(0.6, "the factor between two temperatures while no frustrated cycles turn up", 0.01, 0.99)
    cooling_brisk = Tuning(0.4, "the factor between two temperatures once the slack is minor", 0.01, 0.99)
    cooling_hurried = Tuning(0.45, "the factor between temperatures below which a level is cut short", 0.01, 0.99)
    cooling_last = Tuning(1e-6, "the lowest temperature of message passing", 1e-9, 100)
    cooling_trust_below = Tuning(0.01, "the temperature below which the slack tells what is left to gain", 1e-6, 100)
    cooling_momentum = Switch(0.9, "how far messages are extrapolated to the next temperature; 0 for not", 0, 1)
    cooling_unsettled = Switch(0.1, "hold a temperature if its level gained this part of the slack", 0, math.inf)
    cooling_heat = Switch(0.5, "raises temperatures where a variable stands for many arcs; 0 for not", 0, 100)
    cooling_work_per_thread = Tuning(100_000, "nanoseconds of a sweep that are worth one more thread", 1, 1e9)

    triangles_below = Tuning(0.07, "the temperature below which frustrated cycles are sought", 0, 100)
    triangles_above = Tuning(0.002, "the temperature above which frustrated cycles are sought", 0, 100)
    triangles_fruitful = Tuning(0.002, "new triangles per cluster that keep the cooling slow", 0, 1)
    triangles_settled = Tuning(0.07, "a variable whose rarer value has less belief is on no frustrated cycle", 0, 1)
    triangles_step_cost = Tuning(0.01, "added to the length of each edge, to favor short frustrated cycles", 1e-4, 1)
    triangles_longest = Tuning(0.97, "the length under which a frustrated cycle is worth its triangles", 0, 0.999)
    triangles_degree = Tuning(5, "edges at a variable for each further frustrated cycle sought there", 1, 1000)

    covers_first_size = Tuning(9, "variables in the first covers; each later round has one more", 4, 16)
    covers_last_size = Switch(14, "variables in the last covers; 0 for no covers", 0, 16)
    covers_reach = Tuning(0, "edges searched for one frustrated cycle in a round with covers", 0, 1e5)
    covers_search = Tuning(5e-6, "seconds of search before a round with covers, per entry and over the gap", 0, 0.01)
    covers_search_gap = Tuning(3.0, "the gap under which the tables with covers are searched too", 0, 1000)

    regions_apart = Switch(True, "search the places where bound and solution disagree apart, and not as one")
    regions_largest = Tuning(0.5, "a region with a larger part of all tables gets them all", 0, 1)
    regions_least_cost = Tuning(0.02, "what a solution must pay in a table for a region to start there", 0, 1)
    regions_first_radius = Tuning(1.0, "a new region's radius, in undecided variables", 0, 100)
    regions_growth = Tuning(2.0, "the radius by which a region grows", 1, 100)
    regions_settled_length = Tuning(3.0, "what a decided variable counts in a region's radius", 0, 1000)

    branch_enabled = Switch(True, "branch in a region that one relaxation does not settle")
    branch_width = Tuning(11, "neighbors up to which a search node eliminates a variable", 0, 16)
    branch_finish_work = Tuning(4_000_000, "table entries for which a search node eliminates all variables", 0, 1e9)
    branch_first = Tuning(0.015, "a search node's first temperature", 1e-4, 100)
    branch_sweeps = Tuning(7, "a search node's sweeps per temperature", 0, 1000)
    branch_slow = Tuning(0.65, "a search node's cooling factor while frustrated cycles turn up", 0.01, 0.99)
    branch_fast = Tuning(0.5, "a search node's cooling factor while no frustrated cycles turn up", 0.01, 0.99)
    branch_reach = Switch(200, "edges searched for one frustrated cycle at a search node; 0 for none", 0, 1e5)
    branch_headroom = Tuning(0.07, "a node branches once cooling can gain no more than this part of its gap", 0, 1)
    branch_patience = Tuning(0.02, "a node holds a temperature while a level gains this part of its target", 0, 1)
    branch_sharpness = Tuning(20.0, "how strongly branching prefers an undecided variable", 0, 1000)

    sat_rounding = Switch(True, "at a small gap, let a SAT solver look for a solution among the cheapest entries")
    sat_first_try = Tuning(0.5, "seconds of search before the first SAT rounding", 0, 600)
    sat_conflicts = Tuning(10_000, "conflicts for the first SAT rounding; a vain one doubles them", 1, 1e8)
    sat_cheap = Tuning(0.0125, "the typical cost up to which SAT rounding may use an entry", 0, 1)
    sat_wider_chance = Tuning(0.4, "the chance that a SAT rounding uses the wide round's tables", 0, 1)
    sat_rising_bound = Tuning(0.25, "the search's gain from which SAT rounding becomes rarer", 0, 100)
    sat_rarer = Tuning(8.0, "the time for search over that for SAT rounding, while the bound rises", 0, 1000)

    anneal_first = Tuning(0.3, "annealing's first temperature, at which sparse graphs are still fluid", 0.01, 100)
    anneal_hot = Tuning(0.8, "the first temperature of every third annealing run, for dense graphs", 0.01, 100)
    anneal_hottest_vertices = Tuning(0.14, "annealing's highest temperature for deleting vertices", 0.01, 100)
    anneal_last = Tuning(0.065, "annealing's last temperature", 0.01, 100)
    anneal_first_moves = Tuning(4_000_000, "arcs times sweeps in the first annealing run, of 10 to 100 sweeps", 0, 1e9)
    anneal_growth = Tuning(3, "the factor by which each annealing run is longer", 1, 100)
    anneal_longest = Tuning(40_000, "the most sweeps in one annealing run", 1, 1e7)
    anneal_quick_moves = Switch(600_000, "arcs times sweeps of annealing in the calling process; 0 for none", 0, 1e8)
    anneal_quick_sweeps = Tuning(300, "the most sweeps of annealing in the calling process", 0, 1e5)
    anneal_cycle_share = Switch(0.02, "the part of the cost due to cycles from which annealing sees them", 0, 1)
    anneal_cycle_depth = Tuning(16, "the longest cycle that annealing sees", 1, 10_000)
    anneal_recombine = Switch(True, "recombine each annealing run with the best solution")
    anneal_kernel_width = Tuning(6, "neighbors up to which a variable is eliminated before recombining", 0, 16)

    lanes_first = Tuning(0.21, "a population's first temperature at two arcs per free vertex", 0.01, 100)
    lanes_last = Tuning(0.08, "a population's last temperature at two arcs per free vertex", 0.01, 100)
    lanes_density_power = Tuning(1.6, "the power of the density by which a population's temperatures rise", 0, 10)
    lanes_most_heat = Tuning(10.0, "the most by which they rise; after slower cooling all lanes end alike", 1, 1000)
    lanes_run_factor = Tuning(10, "sweeps in a population's run over those of a single annealer", 1, 1000)
    lanes_generation = Tuning(100, "sweeps in a first generation", 1, 1e6)
    lanes_growth = Tuning(1.15, "the factor by which each generation is longer", 1, 10)
    lanes_patience = Switch(0.3, "generations end after this part of a run's sweeps without a gain; 0 for none", 0, 10)
    lanes_far_behind = Tuning(0.3, "a run gets no generations if it ends this part of the gap above the best", 0, 100)
    lanes_warm = Tuning(0.11, "the first temperature of a generation's coldest lane", 0.01, 100)
    lanes_warmest = Tuning(0.75, "that of its hottest lane, as a part of the population's first temperature", 0.01, 10)
    lanes_pull = Tuning(20, "sweeps in which lanes move toward a solution, before they are crossed with it", 0, 1000)

    cpsat_root_iterations = Tuning(100_000, "CP-SAT's simplex iterations on the first relaxation", 0, 1e8)
    toulbar2_width = Tuning(8, "neighbors up to which toulbar2 eliminates a variable", 0, 20)

    def __init__(self, options: Mapping[str, object] | None = None) -> None:
        """Take the values in `options`, and leave unknown names to plug-ins. Raises InputError for a bad value."""
        for name, text in (options or {}).items():
            if name in SETTINGS:
                setattr(self, SETTINGS[name].attribute, SETTINGS[name].parse(str(text)))


SETTINGS: dict[str, Setting[Any]] = {row.name: row for row in vars(Settings).values() if isinstance(row, Setting)}
DEFAULTS = Settings()

# A proof for VeriPB can hold only some kinds of step, and grows with every table entry.
FOR_VERIPB = {"reduce.whole-arcs": "on", "proof.packings": "off", "tables.twins": "off", "tables.aligned-chains": "off"}
NARROW_TABLES = {
    **dict.fromkeys(("dp.widest-clause", "dual.widest-clause"), "3"),
    **dict.fromkeys(("dp.link-size", "dual.link-size"), "2"),
    **dict.fromkeys(("dp.widest-table", "tables.finish-width"), "7"),
    **dict.fromkeys(("dual.width", "branch.width"), "4"),
    "tables.sweep-work": "0",
    "dual.wide-width": "6",
    "covers.first-size": "6",
    "covers.last-size": "8",
}


def unknown_options(options: Iterable[str]) -> dict[str, str | None]:
    """Each of these names that is no setting, with the setting that it resembles, if there is one."""
    if not (unknown := [str(name) for name in options if name not in SETTINGS]):
        return {}
    from difflib import get_close_matches

    return {name: next(iter(get_close_matches(name.lower(), SETTINGS, 1, 0.8)), None) for name in unknown}
