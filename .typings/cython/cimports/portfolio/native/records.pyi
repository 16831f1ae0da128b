# portfolio/native/records.pxd, for mypy.
from dataclasses import dataclass

@dataclass
class Tally:
    supply: int
    first: int
    second: int

@dataclass
class Branch:
    vertex: int
    first_label: int
    labels_tried: int
    next_arc: int
    labeled: int
    deleted: int

@dataclass
class Spin:
    label: int
    lean: int
    support: list[int]
    supporters: list[int]

@dataclass
class Slot:
    spelling: int
    tag: int
    taken_by: int

@dataclass
class Level:
    first: int
    following: int
    deleted: int
    spent: int
