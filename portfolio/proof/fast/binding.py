"""The compiled checker as a Python object. Long calls release the interpreter's lock, so they can run beside a race."""

from __future__ import annotations

import re
from array import array
from collections.abc import Sequence
from typing import IO, Any

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, int_array, ints, longs, octets, span
from cython.cimports.portfolio.proof.fast.declarations import CheckedPart, Checker, add_name, view_of

from portfolio.errors import CertificateError, CheckRefusedError, InputError
from portfolio.graph.named import PackedNames, RawGraph
from portfolio.graph.weights import Exact
from portfolio.proof.fast.worth import MUST_STAY, Worth, as_range

MAX_WORK = 100_000_000_000  # table entries touched, a minute or two
WORK_PER_ARC = 500_000  # on top of MAX_WORK
LONGEST_LINE = 1 << 30
_MAX_VERTEX_WEIGHT = 1 << 40
_FAILURES = (ValueError, OverflowError, MemoryError)  # how a rejection and a refusal arrive from C++


@cython.final
@cython.cclass
class PartBound:
    """A checked lower bound on the cost of one part. `FastChecker.lower_bound` adds these up."""

    checked: CheckedPart


@cython.final
@cython.cclass
class FastChecker:
    checker: Checker
    raw: RawGraph
    by_name: cython.bint
    worth: Any  # with weights: a Worth
    loop_count: i64  # without weights: the loops that every solution deletes
    must_stay: Any  # with vertex weights: the set of vertices of infinite weight
    true_distance: Any  # once the deletion set is checked
    digest = cython.declare(str, visibility="readonly")

    def __init__(self, raw: RawGraph, by_name: bool, max_work: int | None = None) -> None:
        """Prepare a checker for the graph, which `load` then reads.

        `by_name` numbers the vertices as in a certificate's file, and takes the digest. That costs a sort.
        """
        self.raw, self.by_name, self.digest = raw, by_name, ""
        self.checker.limit_work(min(1 << 62, max_work or MAX_WORK + WORK_PER_ARC * len(raw.tails)))

    def load(self, cycles: str, deletes: str = "arcs") -> None:
        """Load the raw graph into the checker, which merges duplicate arcs. Raises InputError for an unusable graph.

        `cycles` is "" to refuse cycles, "condense" to contract each to a vertex, or "break" to delete arcs from them.
        """
        treatment: i32 = ("", "condense", "break").index(cycles)
        self.checker.deletes_vertices = deletes == "vertices"
        if self.checker.deletes_vertices and (cycles == "break" or self.raw.weights is not None):
            raise InputError("deleting vertices goes with neither weights nor breaking cycles")
        if self.by_name:
            self._take_names(PackedNames.of(self.raw.names))
        count: i32 = len(self.raw.names)
        tails, heads = as_range(self.raw.tails), as_range(self.raw.heads)
        try:
            with cython.nogil:
                text = self.checker.load(count, tails, heads, treatment)
        except ValueError as error:
            raise InputError(str(error)) from None
        if self.by_name:
            import hashlib

            self.digest = hashlib.sha256(text).hexdigest()
        if self.raw.weights is not None:
            worth: Worth = Worth()
            worth.load(cython.address(self.checker), self.raw, cycles == "break")
            self.worth = worth
        elif cycles == "break":
            tail, head = ints(self.raw.tails), ints(self.raw.heads)
            self.loop_count = len({tail[i] for i in range(len(self.raw.tails)) if tail[i] == head[i]})

    def weigh(self, exponent: Any, cap: Any, raised_ends: Any) -> None:
        """Apply a `weights` step: round the weights to units of 10^exponent, and lower any above `cap` to `cap`.

        The arcs in `raised_ends`, a flat list of tails and heads in turn, are rounded up, and all others down.
        """
        self.worth.weigh(exponent, cap, raised_ends)

    def weigh_vertices(self, cap: Any) -> None:
        """Apply a `vertex-weights` step: each vertex that must stay gets the weight `cap`."""
        if type(cap) is not int or not 1 <= cap < _MAX_VERTEX_WEIGHT:
            raise ValueError("the step is malformed")
        assert self.raw.vertex_weights is not None
        given, weights, self.must_stay = longs(self.raw.vertex_weights.digits), vector[i64](), set()
        for v in range(len(self.raw.vertex_weights)):
            weights.push_back(given[v])
            if given[v] == MUST_STAY:
                weights[v] = cap
                self.must_stay.add(self.checker.number_of(v))
        self.checker.weigh_vertices(weights)

    def _read_weights(self, line: bytes) -> None:
        """Parse and apply the `weights` or `vertex-weights` step, which follows the header if there are weights."""
        import json

        self.checker.line_number += 1
        self.checker.step = b""
        try:
            step = json.loads(line.decode("ascii").replace("\\", "?"))
        except (ValueError, RecursionError):
            raise ValueError("the step is malformed") from None
        name, length = ("vertex-weights", 2) if self.worth is None else ("weights", 4)
        if type(step) is not list or step[:1] != [name] or len(step) != length:
            raise ValueError(f"expected a step {name}; a proof that only counts needs neither --weighted nor --keep")
        self.checker.step = name.encode()
        (self.weigh_vertices if self.worth is None else self.weigh)(*step[1:])

    def _measure_distance(self) -> None:
        if self.must_stay and not self.must_stay.isdisjoint(int_array(self.checker.deleted)):
            raise ValueError("a vertex that must stay is deleted")
        if self.worth is None:
            self.true_distance = self.checker.distance + self.loop_count
        else:
            self.true_distance = self.worth.distance()

    @property
    def distance(self) -> Exact:
        distance: Exact = self.true_distance
        return distance

    def true_bound(self, whole: int) -> Exact:
        """Convert a bound that the steps prove, in integer weights and without loops, to true weights with loops."""
        bound: Exact = whole + self.loop_count if self.worth is None else self.worth.lower_bound(whole)
        return bound

    @cython.cfunc
    def _take_names(self, names: PackedNames) -> cython.void:
        for decimal in span(names.decimals):
            self.checker.names.add_decimal(decimal)
        text, start = octets(names.text), longs(names.start)
        for i in range(len(names.start) - 1):
            add_name(self.checker.names, text + start[i], start[i + 1] - start[i])

    def numbers(self, vertices: Sequence[int]) -> array[int]:
        """The certificate's number for each of these vertices of the input, or -1 for one that has no arc left."""
        found = vector[i32]()
        found.reserve(len(vertices))
        count: i32 = len(self.raw.names)
        v: i32
        if vertices == range(count):
            for v in range(count):
                found.push_back(self.checker.number_in_steps(v))
        else:
            for v in vertices:
                found.push_back(self.checker.number_in_steps(v) if 0 <= v < count else -1)
        return int_array(found)

    def _failure(self, error: Exception, place: str) -> CertificateError:
        def name(found: re.Match[str]) -> str:
            """Return the quoted name of the input vertex to which the checker gave the number `found[1]`.

            If no vertex has that number, a text such as "vertex 7" is returned.
            """
            number = int(found[1])
            for v in range(len(self.raw.names)):
                if self.checker.number_of(v) == number:
                    return repr(str(self.raw.names[v]))
            return f"vertex {number}"

        reason = "refused: out of memory" if isinstance(error, MemoryError) else re.sub(r"\{(\d+)\}", name, str(error))
        return (CertificateError if isinstance(error, ValueError) else CheckRefusedError)(f"{place}: {reason}")

    def _line(self) -> str:
        step: bytes = self.checker.step
        return f"line {self.checker.line_number}{f' ({step.decode()})' if step else ''}"

    def check_deleted(self, ends: array[int]) -> int:
        """Check that the deletions leave a funnel, and return their cost in integer weights, without loops.

        `ends` has the deleted vertices, or each deleted arc's tail and then its head. Raises CertificateError.
        """
        items = as_range(ends)
        try:
            with cython.nogil:
                self.checker.check_deleted(items)
            self._measure_distance()
        except _FAILURES as error:
            raise self._failure(error, "the deletion set") from None
        return self.checker.distance

    def check_fixes(self, fixes: array[int]) -> None:
        items = as_range(fixes)
        try:
            with cython.nogil:
                self.checker.check_fixes(items)
        except _FAILURES as error:
            raise self._failure(error, "the fixed labels") from None

    def check_part(self, steps: bytes) -> PartBound:
        result: PartBound = PartBound()
        text = view_of(steps)
        try:
            with cython.nogil:
                result.checked = self.checker.check_part(text)
        except _FAILURES as error:
            raise self._failure(error, f"a part's {self._line()}") from None
        return result

    def lower_bound(self, parts: Sequence[PartBound]) -> int:
        """The lower bound, in integer weights, that the fixed labels and these parts prove together.

        Raises CertificateError if two parts share a vertex. Call this only once.
        """
        part: PartBound
        try:
            for part in parts:
                self.checker.claim(part.checked)
        except _FAILURES as error:
            raise self._failure(error, "the parts") from None
        return self.checker.lower_bound()

    def _next_line(self, file: IO[bytes], longest: int) -> bytes:
        if len(line := file.readline(longest)) == longest:
            self.checker.line_number += 1
            raise OverflowError(f"refused: a line of {longest} bytes or more; if it is compressed, unpack it")
        return line

    def check_file(self, file: IO[bytes], longest_line: int = LONGEST_LINE) -> tuple[Exact, Exact]:
        """Check a certificate, and return (its lower bound, the cost of its deletions). Raises CertificateError."""
        import zlib

        digest_bytes = self.digest.encode()
        digest = view_of(digest_bytes)
        longest: i64 = 1000
        is_accepted: cython.bint = False
        try:
            while not is_accepted:
                line = self._next_line(file, longest)
                text, longest = view_of(line), min(longest_line, LONGEST_LINE)
                with cython.nogil:
                    is_accepted = self.checker.read(text, digest)
                if self.checker.line_number == 1 and (self.worth is not None or self.raw.vertex_weights is not None):
                    self._read_weights(self._next_line(file, longest))
                elif self.checker.step in (b"delete", b"delete-vertices"):
                    self._measure_distance()
            if file.read(4096).strip() or file.read(1):
                raise ValueError("text follows the conclusion")
        except _FAILURES as error:
            raise self._failure(error, self._line()) from None
        except (EOFError, OSError, zlib.error):
            raise CertificateError(f"line {self.checker.line_number + 1}: the file is damaged") from None
        return self.true_bound(self.checker.lower_bound()), self.distance

    def cancel(self) -> None:
        """Make the running check of a part or file, and any later one, end in a refusal. Any thread may call it."""
        self.checker.cancel()
