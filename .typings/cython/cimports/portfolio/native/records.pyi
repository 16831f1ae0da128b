# portfolio/native/records.pxd, for mypy.
from dataclasses import dataclass

@dataclass
class Tally:
    fixed_parents: int
    possible_parents: int
    harmless_parents: int
    optional_parents: int
    only_children: int
    sure_children: int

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
