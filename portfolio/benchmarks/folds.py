"""Splits graphs for cross-validation, for `train` and for ASlib scenarios."""

import random
from collections.abc import Sequence


def assign_folds(families: Sequence[str], graphs: Sequence[str], count: int, seed: int) -> list[int]:
    """Return a cross-validation fold, from 0 to `count` - 1, for each of `graphs`. `families` has each one's family.

    Equal entries of `graphs` always share a fold. So does a whole family, unless there is only one.
    """
    home = dict(zip(graphs, families, strict=True))
    groups = [home[graph] for graph in graphs] if len(set(home.values())) > 1 else list(graphs)
    order = sorted(set(groups))
    random.Random(seed).shuffle(order)
    fold = {group: position % count for position, group in enumerate(order)}
    return [fold[group] for group in groups]
