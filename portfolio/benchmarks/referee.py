"""Checks every graph's solution and certificate in the folders beside this file. It needs only Python 3.10 or later.

    python3 check.py

Exit status: 0 if all claims hold, and otherwise 1. The mathematics is in checker.py. Where a folder has a proof for
VeriPB and that is installed, it is run too.
"""

import gc
import json
import math
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from portfolio.proof import checker
else:
    sys.dont_write_bytecode = True
    import checker

NO_WORK_LIMIT = 10**18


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
    """Whether a number from JSON states the proved value: as its ceiling, its nearest float or the float below that."""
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
    return f"{verdict}; {check_by_veripb(folder, claim['veripb'])}" if "veripb" in claim else verdict


def check_by_veripb(folder: Path, bounds: list[int] | None) -> str:
    """Have VeriPB, if installed, confirm `bounds` in the units of model.opb. Returns a verdict in words, or raises."""
    if bounds is None:
        return "its proof for VeriPB was too long to keep"
    if shutil.which("veripb") is None:
        return "VeriPB is not installed"
    done = subprocess.run(["veripb", "model.opb", "model.pbp"], cwd=folder, capture_output=True, text=True, check=False)
    expected = f"s VERIFIED BOUNDS {bounds[0]} <= obj <= {bounds[1]}"
    checker.require(done.returncode == 0 and expected in done.stdout.splitlines(), "VeriPB does not confirm the bounds")
    return "VeriPB agrees"


def main() -> int:
    folders = sorted(path.parent for path in Path(__file__).parent.glob("*/graph.txt"))
    failures = 0
    gc.disable()  # scanning the checker's millions of lists doubles its time
    for folder in folders:
        try:
            verdict = check_folder(folder)
        except (checker.RejectedError, checker.GraphError, OSError, ValueError, KeyError) as error:
            verdict, failures = f"NOT CONFIRMED: {error}", failures + 1
        print(f"{folder.name}: {verdict}", flush=True)
        gc.collect()
    print(f"{len(folders) - failures} of {len(folders)} confirmed")
    return 1 if failures or not folders else 0


if __name__ == "__main__":
    sys.exit(main())
