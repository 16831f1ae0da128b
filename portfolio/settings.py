"""Every tuning number and optional mechanism of the solvers and the race, with its default, range and meaning.

The attribute `dual_width` is set by `--option dual.width=8`. No setting can change an optimum, only the time that it
takes. Names and defaults are free to change between releases. docs/performance.md says what each mechanism is worth.

Temperatures and gaps are in *deletions*: with weights, in units of the mean deleted weight.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from portfolio.errors import InputError

_Value = TypeVar("_Value")
_SWITCH_WORDS = {"on": True, "true": True, "off": False, "false": False}
_HUGE = 10**9


class Setting(Generic[_Value]):
    """One row of the table. A number must lie between `low` and `high`, since compiled loops trust it."""

    def __init__(self, default: _Value, meaning: str, low: float = 0, high: float = _HUGE) -> None:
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
            raise InputError(f"the option {self.name} is {kind} from {self.low:g} to {self.high:g}, not {text!r}")
        return value

    def spelled_default(self) -> str:
        if isinstance(self.default, bool):
            return "on" if self.default else "off"
        return str(self.default)


class Settings:
    """The table. An instance holds the values of one run."""

    backend = Setting("HiGHS", "the PuLP back end of ilp; this name stays in later releases")

    reduce_sweeps = Setting(3, "linear sweeps over the plain cases of dominance, before the full rule", high=100)
    reduce_whole_arcs = Setting(False, "with weights, let dominance count only arcs that are gained or spared whole")
    reduce_vertex_rounds = Setting(8, "linear rounds of the rules for deleting vertices")
    reduce_small_component = Setting(40, "vertices up to which components are solved in batches; 0 for no batches")
    reduce_batch = Setting(2000, "vertices in a batch")

    share_dual = Setting(10.0, "dual's share of the race's time; 0 to sit out")
    share_local_search = Setting(6.0, "the same for local-search")
    share_dp = Setting(2.0, "the same for dp")
    share_maxsat = Setting(1.2, "the same for maxsat")
    share_ilp = Setting(0.4, "the same for ilp")
    share_cpsat = Setting(0.4, "the same for cpsat")
    share_search_tree = Setting(0.4, "the same for search-tree")
    share_other = Setting(2.0, "the same for each plug-in")
    share_large_part = Setting(20_000, "arcs beyond which only dual and local-search keep their shares")
    share_on_large_part = Setting(0.4, "the share of any other solver there")
    share_favorite = Setting(12.0, "the share of a selector's first choice")
    share_runner_up = Setting(1.0, "that of its second choice; the third gets half, and later ones a quarter")

    race_quick_solvers = Setting(True, "run dp and a short annealing in the calling process, before any worker")
    race_tick = Setting(0.05, "seconds between two deals of the cores", low=0.001, high=10)
    race_open_parts = Setting(6, "parts per core that are worked on at once", low=1)
    race_first_turn = Setting(0.5, "seconds that a part gets at first, while others wait", low=0.001)
    race_first_turn_per_arc = Setting(5e-5, "seconds on top of that")
    race_turn_growth = Setting(4.0, "the factor by which a part's next turn is longer", low=1.1)
    race_start_fee = Setting(0.1, "seconds charged to a back end in advance, so that small shares start late")
    race_start_fee_per_arc = Setting(1e-5, "seconds on top of that")
    race_failures = Setting(3, "failures after which a solver gets no further part", low=1)
    race_stop_early = Setting(0.02, "the part of the time by which solvers stop early, to be heard in time", high=1)
    race_stop_early_at_most = Setting(0.2, "the same in seconds, at most")
    race_seconds_per_look = Setting(0.002, "in a reproducible search, what each check for the time limit counts", 1e-6)
    race_audit = Setting(0.3, "seconds that the quick solvers get to refute a named solver's optimum")
    race_finish_per_arc = Setting(3e-7, "seconds kept back to verify the solution and name its arcs")
    race_finish_per_trait = Setting(4e-7, "on top of that, for each of weights, cycles and deleting vertices")

    memory_per_minute = Setting(1024, "MiB that a solver may plan with for each minute of the time limit", low=1)
    memory_least_share = Setting(0.2, "the least part of that for a small one among the open parts", 0.001, 1)
    memory_back_ends = Setting(0.7, "back ends start while all workers hold under this part of a solver's memory")
    memory_back_ends_least = Setting(700, "or under this many MiB; they pause at twice as much")

    proof_packings = Setting(True, "prove bounds by forbidden subgraphs too")
    proof_veripb_size = Setting(1000, "megabytes at which writing a proof for VeriPB stops", low=1)
    proof_reserve = Setting(0.25, "the part of the time that a named solver leaves for the proof", high=1)
    proof_least_seconds = Setting(1.0, "a missing proof gets as long as solving took, and at least this")
    proof_check_share = Setting(0.04, "the part of the time for checking proofs that leave a gap", 0.001, 1)
    proof_check_per_arc = Setting(2.5e-6, "the expected seconds to check a proof, per arc")
    proof_check_per_byte = Setting(1.2e-8, "and per byte")
    proof_check_at_most = Setting(0.25, "the largest part of the time that solvers give up for the check", high=1)
    proof_overtime = Setting(0.2, "seconds of checking that may fall after the time limit")
    proof_grace = Setting(0.6, "seconds after the time limit at which a check is given up")
    proof_grace_on_interrupt = Setting(0.3, "the same after Ctrl-C")
    proof_least_grace = Setting(0.1, "seconds that a check gets however late it is")

    closest_first_factor = Setting(8, "what a deletion costs at first, against 1 for each change to the start", 3, 1000)
    essential_first_factor = Setting(100, "what a deletion costs at first, against a surcharge of 1 on a candidate", 1)
    essential_patience = Setting(10, "sweeps among equal solutions that may rule out no candidate", 1)

    tables_twins = Setting(True, "let twins share a variable")
    tables_twin_degree = Setting(8, "the fewest arcs at a twin; elimination takes care of thinner ones")
    tables_vertex_penalty = Setting(2, "what a broken rule costs in the tables for deleting vertices", 1, 1000)
    tables_narrow_from = Setting(50_000, "arcs in a part from which the tables for deleting vertices have short links")
    tables_narrow_link = Setting(2, "parents in a short link of the tables for deleting vertices", 1, 6)
    tables_spare_parents = Setting(5, "parents in the best solution from which a vertex's two-way pairs come last")
    tables_drop_at_least = Setting(1.0, "literals per variable in spare wide clauses, from which they come last")
    tables_finish_width = Setting(21, "the widest table on the way to eliminating all variables at once", high=26)
    tables_sweep_work = Setting(
        250, "table entries per variable up to which a sweep along the graph is taken as the order"
    )
    tables_finish_by_fill = Setting(2000, "variables up to which that order goes by fill-in, and not by degree")
    tables_recombine_width = Setting(10, "the widest table in recombining two solutions", high=20)
    tables_improve_width = Setting(9, "the widest table in solving a random region of a solution", high=20)

    subtours_restart = Setting(
        0.9, "the part of the gap due to missing subtours at which a solver starts again", 0.001, 1
    )
    subtours_samples = Setting(5, "further solutions from which dual learns subtours before it starts again")
    subtours_search_share = Setting(
        3.0, "dual.search-share with subtours, where a restart may throw the wide round away"
    )

    dp_widest_table = Setting(30, "variables in a table beyond which dp declines", 1, 30)
    dp_widest_clause = Setting(5, "parents beyond which a clause becomes a chain", 1, 8)
    dp_link_size = Setting(2, "parents in a link of such a chain", 1, 7)
    dp_careful_below = Setting(100, "plan again by fill-in if the plan by degree leaves fewer variables than this")
    dp_cheap_work = Setting(1500, "table entries per variable that cost about as much as that second plan")
    dp_quick_work = Setting(6_000_000, "table entries that take less time than starting a worker")
    dp_quick_arcs = Setting(100_000, "arcs up to which dp is tried in the calling process")
    dp_arcs_per_second = Setting(700_000, "the expected speed of planning")
    dp_entries_per_second = Setting(150_000_000, "the expected speed of elimination", high=10**12)

    dual_widest_clause = Setting(6, "parents beyond which a clause becomes a chain", 1, 7)
    dual_link_size = Setting(5, "parents in a link of such a chain", 1, 6)
    dual_drop_clauses = Setting(True, "at first, leave out wide clauses that the best solution satisfies twice")
    dual_width = Setting(7, "neighbors up to which the first round eliminates a variable", high=16)
    dual_long_sweep = Setting(0.001, "seconds per sweep from which cooling starts by the number of clusters")
    dual_first_slack = Setting(0.4, "the part of the best solution that smoothing may cost at first", 0.001, 1000)
    dual_small_gap = Setting(50.0, "the gap under which search has a chance to close it")
    dual_wide = Setting(True, "take a second, wide round")
    dual_wide_width = Setting(11, "neighbors up to which that one eliminates", high=16)
    dual_wide_variables = Setting(1000, "variables up to which the search starts from narrow tables instead")
    dual_search_share = Setting(0.7, "the time for search after a round, over the round's, at such a gap")
    dual_headroom = Setting(0.005, "a round ends once cooling can gain no more than this part of the gap", high=1)
    dual_patience = Setting(0.005, "a temperature is held while a level gains this part of the gap")
    dual_last_slack = Setting(0.02, "the part of the gap that smoothing may still cost at the time limit", 1e-6, 1)
    dual_closing_levels = Setting(2.5, "the time kept back for a round's proof, in levels of cooling", high=100)
    dual_report_gain = Setting(0.05, "the part of the gap that is worth a report in the middle of a round")
    dual_report_share = Setting(0.1, "the part of the time for writing proofs", 0.001, 1)
    dual_round_width = Setting(8, "the widest table in improving a rounded solution", high=20)
    dual_recombine = Setting(True, "recombine each rounded solution with the best one")

    cliques_enabled = Setting(True, "to delete vertices, solve a relaxation with clique rows before any tables")
    cliques_largest = Setting(24, "the most neighbors of a pivot in one clique row", 1, 200)
    cliques_effort = Setting(80, "arcs that the search for cliques may scan, per arc at the pivot", 0, 10_000)
    cliques_least_violation = Setting(0.03, "how far a row must be violated to be added", 0.001, 1)
    cliques_iterations = Setting(45, "iterations between two searches for violated rows", 1, 1000)
    cliques_balance = Setting(0.5, "the step size of the multipliers over that of the variables", 0.01, 100)
    cliques_time_share = Setting(0.06, "the part of the time after which it may give way to the tables", 0, 1)
    cliques_table_seconds = Setting(7e-5, "seconds per independent cycle that tables need to pass its bound", 0, 1)
    cliques_dense = Setting(0.45, "the part of its bound on cliques from which it does not give way", 0, 1)
    cliques_patience = Setting(0.03, "it ends once its last rounds gained less than this part of the gap", 0.001, 1)

    cooling_first = Setting(0.1, "the first round's first temperature", 1e-4, 100)
    cooling_sweeps = Setting(10, "its sweeps per level; clusters at rest hardly count")
    cooling_reach = Setting(300, "edges that its search for one frustrated cycle looks at; 0 for no triangles")
    cooling_overshoot = Setting(0.8, "how much further its small steps go (over-relaxation)", high=0.99)
    cooling_wide_first = Setting(0.03, "the wide round's first temperature", 1e-4, 100)
    cooling_wide_sweeps = Setting(25, "its sweeps per level")
    cooling_wide_reach = Setting(600, "its reach")
    cooling_wide_overshoot = Setting(0.9, "and its over-relaxation", high=0.99)
    cooling_slow = Setting(0.78, "the factor between two temperatures while frustrated cycles turn up", 0.01, 0.99)
    cooling_fast = Setting(0.6, "and otherwise", 0.01, 0.99)
    cooling_hurried = Setting(
        0.45, "the factor between temperatures below which a level is short, and seeks no cycles", 0.01, 0.99
    )
    cooling_last = Setting(1e-6, "the lowest temperature", 1e-9, 100)
    cooling_trust_below = Setting(0.01, "the temperature below which the slack tells what is left to gain", 1e-6, 100)
    cooling_momentum = Setting(0.9, "how far messages are extrapolated to the next temperature; 0 for not", high=1)
    cooling_unsettled = Setting(0.1, "a level that gains this part of the slack was far from balance")
    cooling_heat = Setting(0.5, "raises temperatures where a variable stands for many arcs; 0 for not", high=100)
    cooling_at_rest = Setting(3e-3, "clusters whose beliefs move less are passed over; 0 for none", high=1)
    cooling_work_per_thread = Setting(100_000, "nanoseconds of a sweep that are worth one more thread", low=1)

    triangles_below = Setting(0.07, "the temperature below which frustrated cycles are sought")
    triangles_above = Setting(0.002, "and above which, since later triangles would not settle")
    triangles_pace = Setting(0.85, "the pace of cooling from which slowly settling tables get triangles", high=1)
    triangles_fruitful = Setting(0.002, "new triangles per cluster that keep the cooling slow")
    triangles_settled = Setting(0.07, "a variable whose rarer value has less belief is on no frustrated cycle", high=1)
    triangles_step_cost = Setting(0.01, "added to each edge, to favor short cycles", 1e-4, 1)
    triangles_longest = Setting(0.97, "the length under which a cycle is worth its triangles", high=0.999)
    triangles_degree = Setting(5, "edges at a variable for each further cycle that is sought there", low=1)

    covers_first_size = Setting(9, "variables in the first covers; each later round has one more", 4, 16)
    covers_last_size = Setting(14, "and in the last; 0 for no covers", high=16)
    covers_reach = Setting(0, "the reach of such a round for frustrated cycles")
    covers_search = Setting(5e-6, "seconds of search before such a round, per entry of its covers and over the gap")
    covers_search_gap = Setting(3.0, "the gap under which the tables with covers are searched too")

    regions_apart = Setting(True, "search the places where bound and solution disagree apart, and not as one")
    regions_largest = Setting(0.5, "a region with a larger part of all tables gets them all", high=1)
    regions_least_cost = Setting(0.02, "what a solution must pay in a table for a region to start there")
    regions_first_radius = Setting(1.0, "a new region's radius, in undecided variables")
    regions_growth = Setting(2.0, "the radius by which a region grows", low=1)
    regions_settled_length = Setting(3.0, "how much longer a step through a settled variable is", high=1000)

    branch_enabled = Setting(True, "branch in a region that one relaxation does not settle")
    branch_width = Setting(11, "neighbors up to which a node eliminates a variable", high=16)
    branch_finish_work = Setting(4_000_000, "table entries for which a node eliminates all its variables")
    branch_first = Setting(0.015, "a node's first temperature", 1e-4, 100)
    branch_sweeps = Setting(7, "its sweeps per level")
    branch_slow = Setting(0.65, "its factor between two temperatures while frustrated cycles turn up", 0.01, 0.99)
    branch_fast = Setting(0.5, "and otherwise", 0.01, 0.99)
    branch_reach = Setting(200, "its reach for frustrated cycles")
    branch_headroom = Setting(0.07, "a node branches once cooling can gain no more than this part of its gap")
    branch_patience = Setting(0.02, "it holds a temperature while a level gains this part of its target")
    branch_sharpness = Setting(20.0, "how strongly the choice of a variable prefers an undecided one")

    sat_rounding = Setting(True, "at a small gap, let a SAT solver look for a solution among the cheapest entries")
    sat_first_try = Setting(0.5, "seconds of search before the first try")
    sat_conflicts = Setting(10_000, "conflicts for the first try; a vain one doubles them", low=1)
    sat_cheap = Setting(0.0125, "the cost up to which an entry is cheap; tries also use 2.5 times more and less")
    sat_wider_chance = Setting(0.4, "the chance that a try uses the wide round's tables", high=1)
    sat_rising_bound = Setting(0.25, "the gain of the search from which on tries become rarer")
    sat_rarer = Setting(8.0, "the time for search over that for tries, from then on")

    anneal_first = Setting(0.3, "the first temperature, at which sparse graphs are still fluid", 0.01, 100)
    anneal_hot = Setting(0.8, "that of every third run, for dense graphs", 0.01, 100)
    anneal_hottest_vertices = Setting(0.14, "the highest temperature for deleting vertices", 0.01, 100)
    anneal_last = Setting(0.065, "the last temperature", 0.01, 100)
    anneal_first_moves = Setting(3_000_000, "moves offered in the first run, which has 10 to 100 sweeps")
    anneal_growth = Setting(3, "the factor by which each run is longer", 1, 100)
    anneal_longest = Setting(40_000, "sweeps beyond which more runs to recombine are worth more", low=1)
    anneal_quick_moves = Setting(600_000, "arcs times sweeps of the run in the calling process; 0 for none")
    anneal_quick_sweeps = Setting(300, "its sweeps at most")
    anneal_cycle_share = Setting(0.02, "the part of the cost due to cycles from which the slower moves see them")
    anneal_cycle_depth = Setting(16, "the longest cycle that they see", 1, 10_000)
    anneal_recombine = Setting(True, "recombine each run with the best solution")
    anneal_kernel_width = Setting(6, "neighbors up to which variables are eliminated first", high=16)

    cpsat_root_iterations = Setting(100_000, "simplex iterations on the first relaxation")
    toulbar2_width = Setting(8, "neighbors up to which toulbar2 eliminates a variable", high=20)

    def __init__(self, options: Mapping[str, object] | None = None) -> None:
        """Names that are not in the table are left to plug-ins. Raises InputError for a value that does not fit."""
        for given, text in (options or {}).items():
            name = _current_name(given)
            if name in SETTINGS:
                setattr(self, SETTINGS[name].attribute, SETTINGS[name].parse(str(text)))


SETTINGS: dict[str, Setting[Any]] = {row.name: row for row in vars(Settings).values() if isinstance(row, Setting)}
DEFAULTS = Settings()

# A proof for VeriPB can hold only some kinds of step, and grows with every table entry.
FOR_VERIPB = {"reduce.whole-arcs": "on", "proof.packings": "off", "tables.twins": "off"}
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


def _current_name(name: str) -> str:
    """The settings `subtours.*` are also known as `knots.*`."""
    return str(name).replace("knots.", "subtours.")


def spelling_notices(options: Mapping[str, object]) -> list[str]:
    """For each unknown name that resembles one in the table, or shares its prefix."""
    notices = []
    for name in map(str, options):
        if _current_name(name) in SETTINGS:
            continue
        from difflib import get_close_matches

        if close := get_close_matches(name.lower(), SETTINGS, 1, 0.8):
            notices.append(f"no built-in solver has the option {name!r}; did you mean {close[0]!r}?")
        elif "." in name and any(known.startswith(name.partition(".")[0] + ".") for known in SETTINGS):
            notices.append(f"no built-in solver has the option {name!r}; `funnel solvers --options` lists them")
    return notices
