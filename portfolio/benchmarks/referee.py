"""Checks every graph's solution and certificate in the folders beside this file. It needs only Python 3.10 or later.

    python3 check.py

Exit status: 0 if all claims hold, and otherwise 1. The mathematics is in checker.py. Where a folder has a proof for
VeriPB, its model is rebuilt from the graph, and VeriPB is run if it is installed.
"""

import gc
import json
import math
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from portfolio.proof import checker
else:
    sys.dont_write_bytecode = True
    import checker

NO_WORK_LIMIT = 10**18
LONGEST_NAME = 200  # that the comments of a model spell out, as JSON


def check_solution(graph: checker.Graph, deletes: str, path: Path) -> Fraction:
    """The cost of the deletions listed in the file. Raises RejectedError unless they leave a funnel."""
    numbers = [graph.number[name.decode()] for name in path.read_bytes().split()]
    if deletes == "vertices":
        return Fraction(checker.check_delete_vertices(graph, numbers))
    arcs = list(zip(numbers[::2], numbers[1::2], strict=True))
    checker.require(set(graph.loops) <= set(arcs), "the solution keeps a loop")
    checker.check_delete(graph, [end for arc in arcs if arc not in graph.loops for end in arc])
    return graph.worth(arcs)


def is_stated(stated: float, proved: Fraction) -> bool:
    """Whether the number `stated` is the exact value `proved`, as output would round it.

    An int must be `proved` rounded up. A float must be the float nearest to `proved`, or the next one toward 0.
    """
    if isinstance(stated, int):
        return stated == math.ceil(proved)
    return stated in (float(proved), math.nextafter(float(proved), 0))


def check_folder(folder: Path) -> str:
    """Check one graph's files, and say in words what they prove. Raises RejectedError if they claim anything else."""
    claim = json.loads((folder / "claim.json").read_bytes())
    graph = checker.read_edge_list(str(folder / "graph.txt"), claim["cycles"], claim["weighted"])
    cost = check_solution(graph, claim["delete"], folder / "solution.txt")
    with open(folder / "certificate.proof", "rb") as certificate:
        lower, distance = checker.check(graph, certificate, NO_WORK_LIMIT, claim["delete"])
    checker.require(cost == distance, f"the solution costs {cost}, and the certificate's {distance}")
    is_as_claimed = is_stated(claim["lower_bound"], lower) and is_stated(claim["distance"], distance)
    checker.require(is_as_claimed, f"the certificate proves {lower} to {distance}, which is not the claim")
    verdict = (
        f"optimum {claim['distance']}"
        if lower == distance
        else f"between {claim['lower_bound']} and {claim['distance']}"
    )
    if "veripb" not in claim:
        return verdict
    if claim["veripb"] is None:
        return f"{verdict}; its proof for VeriPB was too long to keep"
    checker.require(claim["delete"] == "arcs" and claim["cycles"] != "break", "VeriPB's model is of another problem")
    return f"{verdict}; {check_by_veripb(folder, graph, claim['veripb'], (lower, distance))}"


def rebuilt_model(fork: dict[int, int], weights: dict[checker.Arc, int], first_arc: int) -> list[str]:
    """The lines of the graph's OPB model: the objective, and then the constraints.

    `fork` has each vertex's variable. The arcs' variables are numbered from `first_arc`, in the order of `weights`. An
    arc from a Merge to a Fork is deleted. So are all arcs but one into a Fork, and all but one out of a Merge. An arc's
    variable says that it is deleted, or if it weighs nothing, that it stays.
    """

    def row(terms: list[tuple[int, int]], arcs: list[checker.Arc], least: int) -> str:
        """The OPB constraint that the terms plus the number of deleted `arcs` are at least `least`."""
        terms += ((1 if weights[arc] else -1, variable[arc]) for arc in arcs)
        least -= sum(not weights[arc] for arc in arcs)
        return f"{' '.join(f'{factor:+} x{number}' for factor, number in terms)} >= {least} ;"

    variable = {arc: number for number, arc in enumerate(weights, first_arc)}
    rows, groups = [], defaultdict(list)
    for u, v in weights:
        rows.append(row([(1, fork[u]), (-1, fork[v])], [(u, v)], 0))
        groups[u, checker.MERGE].append((u, v))
        groups[v, checker.FORK].append((u, v))
    for (v, label), arcs in groups.items():
        if spare := len(arcs) - 1:
            is_fork = label == checker.FORK
            rows.append(row([(-spare, fork[v])], arcs, 0) if is_fork else row([(spare, fork[v])], arcs, spare))
    costs = " ".join(f"+{weight} x{variable[arc]}" for arc, weight in weights.items() if weight)
    return [f"min: {costs or '+1 x1'} ;", *(rows or ["+1 x1 >= 0 ;"])]


def check_model(graph: checker.Graph, path: Path) -> tuple[Fraction, bool]:
    """Check that the file is the graph's OPB model. Returns its unit of weight, and whether weights are rounded down.

    The file chooses only the order of the variables, the unit, and a cap on the weights. Raises RejectedError.
    """
    text = path.read_text(encoding="ascii")
    lines = [line for line in text.splitlines() if not line.startswith("*")]
    stated_unit = re.search(r"(?m)^\* .* in units of ([\d.]+)\.$", text)
    unit = Fraction(stated_unit[1] if stated_unit else 1)
    cap = max(map(int, re.findall(r"\+(\d+) ", lines[0])))
    numbers = {json.dumps(name)[:LONGEST_NAME]: v for name, v in graph.number.items()}
    vertices = [numbers.get(name, -1) for name in re.findall(r"(?m)^\* x\d+ (.*)", text)]
    ends = re.findall(r"(?m)^\+1 x(\d+) -1 x(\d+) [+-]1 x\d+ >=", text)[: graph.arc_count]
    arcs = [(vertices[int(tail) - 1], vertices[int(head) - 1]) for tail, head in ends]
    checker.require(set(arcs) == {(u, v) for u, v in graph.exact if u != v}, "model.opb is of another graph")
    exact = {arc: graph.exact[arc] for arc in arcs}
    weights = {arc: cap if weight is None else min(cap, weight // unit) for arc, weight in exact.items()}
    rebuilt = rebuilt_model({v: number for number, v in enumerate(vertices, 1)}, weights, len(vertices) + 1)
    checker.require(lines == rebuilt, "model.opb is not the model of this graph")
    return unit, any(weight % unit for weight in exact.values() if weight)


def check_by_veripb(folder: Path, graph: checker.Graph, bounds: list[int], proved: tuple[Fraction, Fraction]) -> str:
    """Check the folder's OPB model, and run VeriPB on its proof if VeriPB is installed. Returns the verdict in words.

    `bounds` are the lower and upper bound that this proof claims, in the model's unit. They must equal `proved`, the
    certificate's bounds. If the model rounds the weights, its lower bound need only be at most the proved upper one.
    """
    unit, is_rounded = check_model(graph, folder / "model.opb")
    lower, upper = (bound * unit for bound in bounds)
    agrees = (lower, upper) == proved
    checker.require(agrees or (is_rounded and lower <= proved[1]), f"VeriPB's bounds are {lower} to {upper}")
    if shutil.which("veripb") is None:
        return "VeriPB is not installed"
    done = subprocess.run(["veripb", "model.opb", "model.pbp"], cwd=folder, capture_output=True, text=True, check=False)
    expected = f"s VERIFIED BOUNDS {bounds[0]} <= obj <= {bounds[1]}"
    checker.require(done.returncode == 0 and expected in done.stdout.splitlines(), "VeriPB does not confirm the bounds")
    return "VeriPB agrees" if agrees else f"with the weights rounded down, VeriPB proves at least {float(lower)}"


def main() -> int:
    folders = sorted(path.parent for path in Path(__file__).parent.glob("*/graph.txt"))
    failures = 0
    gc.disable()  # scanning the checker's millions of lists doubles its time
    for folder in folders:
        try:
            verdict = check_folder(folder)
        except (
            checker.RejectedError,
            checker.GraphError,
            OSError,
            ValueError,
            LookupError,
            ZeroDivisionError,
        ) as error:
            verdict, failures = f"NOT CONFIRMED: {error}", failures + 1
        print(f"{folder.name}: {verdict}", flush=True)
        gc.collect()
    print(f"{len(folders) - failures} of {len(folders)} confirmed")
    return 1 if failures or not folders else 0


if __name__ == "__main__":
    sys.exit(main())
