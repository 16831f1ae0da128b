"""Checks a run's proofs while the run goes on, and at its end says what they prove.

One thread reads the graph while it is being reduced, checks the fixed labels, and then takes the parts' proofs as they
arrive. A proof that closes its part is checked at once. Others wait while checking has had its share of the time,
since a better one may replace them, and so that whenever the run ends, some bound has been confirmed.
"""

from __future__ import annotations

import signal
import threading
import time
from array import array
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from portfolio.errors import CertificateError
from portfolio.graph.named import NamedDag
from portfolio.graph.weights import Exact
from portfolio.proof import steps
from portfolio.proof.fast.compiled import FastChecker, PartBound
from portfolio.reduction.parts import Reduction
from portfolio.settings import DEFAULTS, Settings


class Confirmed(NamedTuple):
    whole_bound: int  # in the integer weights that the solvers count in
    lower_bound: Exact  # in the input's weights
    distance: Exact
    certificate: bytes | None  # None unless `keep` asked for it


class _Proof(NamedTuple):
    solver: str
    text: bytes
    closes: bool
    seconds: float


class Certifier:
    def __init__(self, graph: NamedDag, deletes: str, keep: bool, settings: Settings = DEFAULTS) -> None:
        """Start the checking thread. With `keep`, `finish` returns the certificate itself as well as its bounds."""
        self.rejections: list[tuple[str, CertificateError]] = []  # each solver whose proof failed, and why
        self.seconds = 0.0  # the processor time of the checking thread
        self._graph, self._deletes, self._keep, self._settings = graph, deletes, keep, settings
        self._checker = FastChecker(graph.raw, keep)
        self._numbers, self._fixes = array("i"), array("i")
        self._reduction: Reduction | None = None
        self._weights: tuple[object, ...] = ()
        self._waiting: dict[Hashable, _Proof] = {}
        self._accepted: dict[Hashable, tuple[PartBound, bytes]] = {}
        self._news = threading.Condition()
        self._is_loaded, self._has_started = threading.Event(), threading.Event()
        self._is_ending = self._is_cancelled = False
        self._busy_until = 0.0
        self._lower: int | None = None
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def start(self, reduction: Reduction | None) -> None:
        """Give the checker the reduction, whose fixed labels all later proofs assume. Only the first call counts.

        With None, nothing is fixed, which is enough for a bound of 0.
        """
        if not self._has_started.is_set():
            self._reduction = reduction
            self._has_started.set()

    def numbers(self) -> array[int]:
        """The number by which certificates name each vertex of the DAG. Waits for the checker to load, or to fail."""
        self._is_loaded.wait()
        if self._failure is not None:
            raise self._failure
        return self._numbers

    def offer(self, part: Hashable, solver: str, proof: bytes, arc_count: int, closes: bool) -> None:
        seconds = self._settings.proof_check_per_arc * arc_count + self._settings.proof_check_per_byte * len(proof)
        with self._news:
            self._waiting[part] = _Proof(solver, proof, closes, seconds)
            self._news.notify()

    def seconds_needed(self) -> float:
        """An estimate of the seconds that the current check and the waiting proofs will still take."""
        with self._news:
            return sum(proof.seconds for proof in self._waiting.values()) + max(0, self._busy_until - time.monotonic())

    def _work(self) -> None:
        # The race holds these signals back at times, and this thread must not take them then.
        signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM, signal.SIGHUP))
        try:
            self._checker.load(self._graph.cycles, self._deletes)
            if (scale := self._graph.scale) is not None:
                raised = self._checker.numbers([self._graph.firsts[end] for arc in scale.raised for end in arc])
                self._weights = (scale.exponent, scale.cap, raised.tolist())
                self._checker.weigh(*self._weights)
            if self._graph.vertex_cap is not None:
                self._weights = (self._graph.vertex_cap,)
                self._checker.weigh_vertices(*self._weights)
            self._numbers = self._checker.numbers(self._graph.firsts)
            self._is_loaded.set()
            self._has_started.wait()
            if self._reduction is not None:
                self._fixes = self._reduction.proof(self._numbers)
            self._checker.check_fixes(self._fixes)  # linear time, so even a cancelled run has this much
            rest_until = 0.0
            while job := self._next_proof(rest_until):
                started = time.monotonic()
                self._busy_until = started + job[1].seconds
                self._check(*job)
                self._busy_until = 0.0
                if not job[1].closes:
                    rest_until = (
                        max(rest_until, started) + (time.monotonic() - started) / self._settings.proof_check_share
                    )
        except Exception as error:
            self._failure = error
        finally:
            self.seconds = time.thread_time()
            self._is_loaded.set()

    def _next_proof(self, rest_until: float) -> tuple[Hashable, _Proof] | None:
        with self._news:
            while not self._is_cancelled and (self._waiting or not self._is_ending):
                rest = 0 if self._is_ending else rest_until - time.monotonic()
                for part, proof in self._waiting.items():
                    if proof.closes or rest <= 0 or part not in self._accepted:
                        return part, self._waiting.pop(part)
                self._news.wait(rest if self._waiting else None)
        return None

    def _check(self, part: Hashable, proof: _Proof) -> None:
        try:
            self._accepted[part] = self._checker.check_part(proof.text), proof.text if self._keep else b""
        except CertificateError as error:
            if not self._is_cancelled:
                self.rejections.append((proof.solver, error))

    def expect_no_more(self) -> None:
        with self._news:
            self._is_ending = True
            self._news.notify()

    def finish(self, deleted: Iterable[int], deadline: float) -> Confirmed:
        """Check the deletion set, wait until `deadline` for the queued proofs, and return the confirmed bounds.

        `deleted` has vertices, or each arc's tail and head in turn. Raises CertificateError if it or the fixed labels
        are wrong. A part's bad proof is only noted in `rejections`. A later call gets the same lower bound.
        """
        self.expect_no_more()
        ends = array("i", map(self.numbers().__getitem__, deleted))
        distance = self._checker.check_deleted(ends)
        self._thread.join(min(max(0.0, deadline - time.monotonic()), threading.TIMEOUT_MAX))
        self.close()
        self._thread.join()
        if self._failure is not None:
            raise self._failure
        if self._lower is None:
            self._lower = self._checker.lower_bound([bound for bound, _ in self._accepted.values()])
        lower = self._lower
        bounds = (lower, self._checker.true_bound(lower), self._checker.distance)
        if not self._keep:
            return Confirmed(*bounds, None)
        opening = steps.opening(self._checker.digest, self._deletes, self._weights, ends, self._fixes)
        proofs = (text for _, text in self._accepted.values())
        return Confirmed(*bounds, b"".join((opening, *proofs, steps.line("conclude", lower, distance))))

    def close(self) -> None:
        with self._news:
            self._is_cancelled = True
            self._news.notify()
        self._checker.cancel()
        self._has_started.set()
