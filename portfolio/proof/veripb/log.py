"""Writes the rules of VeriPB's format 3, and keeps count of the constraints' numbers.

A literal is a string such as "x3" or "~x3". A *derivation* is an expression of the rule `pol` in reverse Polish
notation: a constraint's number, a literal that stands for "literal >= 0", or a sum of such.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

Terms = Iterable[tuple[int, str]]  # coefficients and literals

CONTRADICTION = ">= 1"
_LINES_PER_WRITE = 4096


def negated(literal: str) -> str:
    return literal[1:] if literal[0] == "~" else f"~{literal}"


def at_least(terms: Terms, degree: int) -> str:
    return "".join([f"{coefficient} {literal} " for coefficient, literal in terms]) + f">= {degree}"


def clause(literals: Iterable[str]) -> str:
    return "".join([f"1 {literal} " for literal in literals]) + ">= 1"


def times(derivation: object, factor: int) -> str:
    return str(derivation) if factor == 1 else f"{derivation} {factor} *"


def without(derivation: object, literal: str) -> str:
    """VeriPB's expression that weakens a constraint by dropping the literal's variable: (7, "~x") gives "7 x w"."""
    return f"{derivation} {literal.removeprefix('~')} w"


def total(derivations: Sequence[object]) -> str:
    """VeriPB's expression for the sum of these constraints. It adds them as a balanced tree, which checks faster."""
    # After the i-th summand, as many sums are complete as i has trailing zero bits.
    words = [f"{derivation}{' +' * ((i & -i).bit_length() - 1)}" for i, derivation in enumerate(derivations, 1)]
    return " ".join(words) + " +" * (len(derivations).bit_count() - 1)


class ProofWriter:
    def __init__(self, write: Callable[[str], None], row_count: int) -> None:
        self._write, self._lines = write, list[str]()
        self.last = row_count  # the number of the newest constraint

    def say(self, line: str, new_constraints: int = 0) -> int:
        """Write a proof line that creates `new_constraints` constraints. Returns the newest constraint's number."""
        self._lines.append(line)
        if len(self._lines) >= _LINES_PER_WRITE:
            self.flush()
        self.last += new_constraints
        return self.last

    def flush(self) -> None:
        self._write("\n".join([*self._lines, ""]))
        self._lines.clear()

    def add(self, derivation: str) -> int:
        return self.say(f"pol {derivation};", 1)

    def by_propagation(self, constraint: str, hints: Iterable[int] | None = None) -> int:
        """Derive the constraint by unit propagation over the constraints `hints`, or over all. Returns its number."""
        listed = "" if hints is None else f" : ~ {' '.join(map(str, hints))}"
        return self.say(f"rup {constraint}{listed};", 1)

    def assume_not(self, constraint: str) -> int:
        """Open a proof of the constraint by contradiction. Returns the number of its negation."""
        return self.say(f"pbc {constraint} : subproof", 1)

    def conclude(self, hints: Iterable[int] | None = None) -> int:
        """Close the open subproof, propagating any `hints` to a conflict. Returns the proved constraint's number."""
        if hints is None:
            return self.say("qed;", 1)
        self.by_propagation(CONTRADICTION, hints)
        return self.say("qed : -1;", 1)

    def redundant(self, constraint: str, witness: Iterable[str], *, has_goals: bool = False) -> int:
        """Add a constraint by VeriPB's redundance rule, and return its number.

        Making the `witness` literals true must mend any solution that violates the constraint, at no extra cost. With
        `has_goals` this opens a subproof, which `conclude()` closes, and returns the number of the negated constraint.
        """
        values = " ".join([f"{literal[1:]} 0" if literal[0] == "~" else f"{literal} 1" for literal in witness])
        return self.say(f"red {constraint} : {values}{' : subproof' if has_goals else ';'}", 1)

    def prove_goal(self, goal: int | str, hints: Iterable[int], summand: str = "") -> None:
        """Write a VeriPB `proofgoal`: its negation (plus `summand`) and the constraints numbered `hints` conflict."""
        negation = self.say(f"proofgoal {goal}", 1)
        self.by_propagation(CONTRADICTION, [*hints, self.add(f"{negation} {summand} +") if summand else negation])
        self.say("qed : -1;")
