"""Collects the weights that a reader comes across: as a notice if nobody wants them, and else exactly."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence

from portfolio.errors import InputError
from portfolio.graph.weights import WeightError, Weights

IGNORED = "weights are ignored: every arc counts as 1; pass --weighted to use them"


def check_weight(weight: object) -> None:
    if weight == "" or not isinstance(weight, str | int | None):
        raise InputError(f"the weight must be the name of a column or attribute, not {weight!r:.80}")


class Weighing:
    def __init__(
        self, wanted: bool | str, error: Callable[[int, str], InputError], notice: Callable[[str], None]
    ) -> None:
        """`wanted` is a name, or True for the natural weight. A reader whose places are not lines replaces `error`."""
        self.wanted, self.error, self._notice = wanted, error, notice
        self.texts: list[str] = []
        self.places: list[int] = []

    def ignore(self) -> None:
        if not self.wanted:
            self._notice(IGNORED)

    def add(self, place: int, text: str) -> None:
        self.texts.append(text)
        self.places.append(place)

    def take(self, place: int, attributes: Mapping[str, object], natural: Sequence[str] = ("weight",)) -> None:
        """Call this once per arc. The natural weight is the first of those attributes that the arc has."""
        if not self.wanted:
            if attributes and not attributes.keys().isdisjoint(natural):
                self.ignore()
            return
        names = natural if self.wanted is True else (self.wanted,)
        if names[0] not in attributes:
            attributes = {name.casefold(): value for name, value in attributes.items()}
            names = [name for name in map(str.casefold, names) if name in attributes] or names
        if attributes.get(names[0]) is None:
            others = f"; it has {', '.join(map(repr, list(attributes)[:8]))}" if attributes else ""
            raise self.error(place, f"the weight is missing: this arc has no {names[0]!r}{others}")
        self.add(place, str(attributes[names[0]]).strip())

    def _with_points(self) -> list[str]:
        """Decimal commas become points, unless they could separate thousands."""
        with_comma = [i for i, text in enumerate(self.texts) if "," in text and re.fullmatch(r"[-+\d.,eE]+", text)]
        if not with_comma:
            return self.texts
        is_grouped = all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", self.texts[i]) for i in with_comma)
        if (with_point := next((i for i, text in enumerate(self.texts) if "." in text), None)) is not None:
            first, second = (self.texts[i][:40] for i in (with_comma[0], with_point))
            cause = f"a comma as in {first!r} and a point as in {second!r} leave open which marks decimals; use one"
            raise self.error(self.places[max(with_comma[0], with_point)], cause)
        if any(text.count(",") > 1 for text in self.texts) or (is_grouped and len(with_comma) < len(self.texts)):
            text = self.texts[with_comma[0]][:40]
            cause = (
                f"the comma in the weight {text!r} could mark decimals or thousands; write it without, or with a point"
            )
            raise self.error(self.places[with_comma[0]], cause)
        if is_grouped:
            self._notice("the commas in the weights were read as decimal marks")
        return [re.sub(r"(?<=\d),(?=\d)", ".", text) for text in self.texts]

    def weights(self) -> Weights | None:
        try:
            return Weights.parse(self._with_points()) if self.wanted else None
        except WeightError as error:
            raise self.error(self.places[error.args[0]], error.args[1]) from None
