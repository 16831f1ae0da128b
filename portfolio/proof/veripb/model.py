"""The literals and rows of the exported OPB model, by the checker's numbers for the vertices."""

from __future__ import annotations

from typing import NamedTuple

from portfolio.proof.checker import FORK, Arc, Owner


class Model(NamedTuple):
    is_fork: dict[int, str]
    is_deleted: dict[Arc, str]
    arc_rows: dict[Arc, int]  # a Merge-to-Fork arc is deleted
    degree_rows: dict[Owner, int]  # if it has two parents or more: under this label, it keeps one arc to them at most

    def has(self, v: int, label: int) -> str:
        return self.is_fork[v] if label == FORK else f"~{self.is_fork[v]}"


def arc_to_parent(child: int, label: int, parent: int) -> Arc:
    return (parent, child) if label == FORK else (child, parent)
