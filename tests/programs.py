"""An outside solver that misbehaves on request: `programs.py BEHAVIOR GRAPH [vertices]`."""

import os
import shlex
import signal
import subprocess
import sys
import time
from fractions import Fraction
from itertools import combinations

import oracles

SLEEP = [sys.executable, "-c", "import time; time.sleep(600)"]


def command(behavior, *more):
    return shlex.join([sys.executable, "-S", __file__, behavior, "{graph}", *more])


def optimum(weights, deletes_vertices):
    items = sorted({v for arc in weights for v in arc} if deletes_vertices else weights)
    solutions = []
    for gone in (gone for size in range(len(items) + 1) for gone in combinations(items, size)):
        cost = len(gone) if deletes_vertices else sum(map(weights.get, gone))
        if not solutions or cost < solutions[-1][0]:
            rest = oracles.without(weights, gone) if deletes_vertices else [arc for arc in weights if arc not in gone]
            solutions += [(cost, list(gone))] * (oracles.is_acyclic(rest) and oracles.is_funnel(rest))
    return solutions[-1][1]


def show(items, exit_code=0):
    for item in items:
        print(*item) if isinstance(item, tuple) else print(item)
    sys.exit(exit_code)


def main(behavior, path, deletes="arcs"):
    with open(path) as lines:
        weights = {(int(u), int(v)): Fraction(*weight or [1]) for u, v, *weight in map(str.split, lines)}
    best = optimum(weights, deletes == "vertices")
    match behavior:
        case "too_little":
            show(best[1:])
        case "too_much":
            show(weights)
        case "modest":
            show(["bound 1", *weights], 10)
        case "high_bound":
            show([f"bound {len(best) + 1}"], 10)
        case "denies":
            show([], 20)
        case "nonsense":
            show(["\x1b[31mthe answer is 42"])
        case "stranger":
            show([*best, (98, 99)])
        case "repeats":
            show(best * 2)
        case "crashes":
            show([*best, 1 // 0])
        case "floods":
            while True:
                print("0 1\n" * 10_000)
        case "chatters":
            for stream in (sys.stdout, sys.stderr):
                stream.write(("c " + "x" * 999 + "\n") * 30_000)
        case "leaves_children":
            subprocess.Popen(SLEEP)
            subprocess.Popen(SLEEP, start_new_session=True)
        case "hangs":
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            subprocess.run(SLEEP, start_new_session=True, check=False)
        case "answers_sigterm":
            signal.signal(signal.SIGTERM, lambda *_: show(best))
            time.sleep(600)
        case "hides_memory":
            if not os.fork():
                os.setsid()
                if not os.fork():
                    best = b"x" * (300 << 20)
                    time.sleep(600)
                os._exit(0)
            time.sleep(600)
        case "asks_for_everything":
            bytearray(8 << 30)
    show(best)


if __name__ == "__main__":
    main(*sys.argv[1:])
