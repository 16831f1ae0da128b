"""Feeds damaged files of every format to the readers, and damaged proofs of every problem to the compiled checker.

    python tests/damaging.py SECONDS SEED

docs/development.md says how to run it under the sanitizers. The tests run a few rounds on the usual build.
"""

import contextlib
import faulthandler
import io
import itertools
import random
import re
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import pandas as pd

import oracles
import portfolio
from contract import named
from format_samples import LINE_SAMPLES, SAMPLES
from portfolio.inputs.objects import raw_graph
from portfolio.proof.fast.compiled import FastChecker
from portfolio.solvers import approx, dp, dual
from proofs import as_bytes, by_cliques, prove, sample_graph

MARKS = [bytes([byte]) for byte in b'"\\\n\r\t ,;|#%{}[]<>-=:&*019a\xff\xc3\x01\x1b']
NUMBERS = [b"-1", b"1e9", b"007", b"2147483647", b"4294967296", b"4611686018427387903", b"9" * 30, b"1e400", b"[]"]
OPTIONS = [
    *[{}] * 4,
    *({"weight": True}, {"header": True}, {"header": False}, {"lists": True}, {"weight": "2"}),
    *({"source_column": 2, "target_column": 1}, {"source_column": 1, "target_column": 3, "weight": True}),
]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        if rng.random() < 0.5 and (number := re.compile(rb"\d+").search(data, at)):
            data[number.start() : number.end()] = rng.choice([b"%d" % rng.randrange(40)] * 30 + NUMBERS)
        else:
            piece = rng.choice([b"", rng.choice(MARKS), rng.choice(MARKS), data[other : other + rng.choice((12, 60))]])
            data[at : at + rng.choice((0, 1, 1, 9, 999))] = piece
    return bytes(data)


def sample_files():
    """Each with the format that it could be named as."""
    frame, files = pd.DataFrame({"from": [*"abc"], "to": [*"ccd"], "weight": [1.5, 2, 3]}), []
    for write in (frame.to_parquet, frame.to_excel):
        with contextlib.suppress(ImportError):
            write(file := io.BytesIO())
            files.append(("csv", file.getvalue()))
    return files + [(name, text.encode()) for name, text in [*SAMPLES.items(), *LINE_SAMPLES]]


def read_damaged(name, data, path, rng):
    path.write_bytes(damaged(data, rng))
    try:
        graph = portfolio.read_graph(path, format=rng.choice([None, name]), **rng.choice(OPTIONS))
    except portfolio.InputError:
        return "refused"
    assert len(set(graph.names)) == len(graph.names) > max([*graph.tails, *graph.heads], default=-1)
    assert graph.weights is None or len(graph.weights.values) == len(graph.tails)
    return "read"


def sample_proof(seed, path):
    """A graph, how its cycles are treated, what is deleted, its optimum, and a proof of that."""
    kind = ("arcs", "weights", "cycles", "weighted cycles", "vertices", "condense", "kept")[seed % 7]
    arcs = oracles.two_way_digraph(seed) if "cycles" in kind else sample_graph(seed)
    arcs = oracles.weighed(arcs, seed) if "weight" in kind else arcs
    deletes = "vertices" if kind == "vertices" else "arcs"
    if kind == "condense":
        arcs, deletes = [*arcs, arcs[0][::-1], ("x", "y"), ("y", "x")], ("arcs", "vertices")[seed // 7 % 2]
        optimum = portfolio.solve(arcs, condense=True, delete=deletes, certificate=path).distance
        return raw_graph(arcs), "condense", deletes, optimum, path.read_bytes()
    if kind == "kept":
        optimum = portfolio.solve(arcs, delete="vertices", keep=arcs[0], certificate=path).distance
        return named(arcs, delete="vertices").keeping_listed(arcs[0]).raw, "", "vertices", optimum, path.read_bytes()
    graph = named(arcs, break_cycles=deletes == "arcs", delete=deletes)
    if isinstance(graph.examine(graph.must_stay()), dict):
        return sample_proof(seed + 7, path)
    steps, (_, upper) = prove(arcs, (dp.solve, dual.solve, approx.solve, by_cliques)[seed // 7 % 4], deletes)
    steps[-1][1] = 0  # claim nothing, so that what the steps add up to comes out
    return graph.raw, graph.cycles, deletes, upper, as_bytes(steps)


def check_damaged(raw, cycles, deletes, upper, proof, rng):
    checker = FastChecker(raw, True, 3_000_000)
    checker.load(cycles, deletes)
    try:
        lower, distance = checker.check_file(io.BytesIO(damaged(proof, rng)))
    except portfolio.CertificateError:
        return "rejected"
    assert lower <= min(distance, upper)
    return "accepted"


def run(seeds, folder, rounds=300):
    """Counts the outcomes. A file that ends the process is left in the folder."""
    outcomes, files = Counter(), sample_files()
    for seed in seeds:
        rng, proof = random.Random(seed), sample_proof(seed, folder / "proof")
        outcomes.update(read_damaged(*files[seed % len(files)], folder / "graph", rng) for _ in range(rounds))
        outcomes.update(check_damaged(*proof, rng) for _ in range(5 * rounds))
    return outcomes


if __name__ == "__main__":
    faulthandler.enable()
    end, seeds = time.monotonic() + float(sys.argv[1]), itertools.count(int(sys.argv[2]))
    print(scratch := Path(tempfile.mkdtemp()), flush=True)
    print(dict(run(itertools.takewhile(lambda _: time.monotonic() < end, seeds), scratch)))
