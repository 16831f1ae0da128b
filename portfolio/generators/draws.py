"""Random choices that stay the same in every version of Python, which promises that only of `random.random()`."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

_T = TypeVar("_T")


class LastingDraws:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed).random

    def randrange(self, stop: int) -> int:
        return int(self.random() * stop)

    def choice(self, items: Sequence[_T]) -> _T:
        return items[self.randrange(len(items))]

    def sample(self, items: Sequence[_T], count: int) -> list[_T]:
        """The first `count` items of a Fisher-Yates shuffle."""
        moved: dict[int, int] = {}
        for place in range(count):
            other = place + self.randrange(len(items) - place)
            moved[place], moved[other] = moved.get(other, other), moved.get(place, place)
        return [items[moved[place]] for place in range(count)]


Draws = Random | LastingDraws
Seed = int | LastingDraws


def draws_from(seed: Seed) -> Draws:
    return seed if isinstance(seed, LastingDraws) else Random(seed)
