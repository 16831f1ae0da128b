"""Collects the weights that a reader comes across: exactly if they are wanted, and else as a notice that they exist."""

import functools
import re
from collections.abc import Callable, Mapping

from portfolio.errors import InputError
from portfolio.graph.weights import WeightError, Weights
from portfolio.inputs.numbers import has_decimal_points, with_points
from portfolio.inputs.report import Place, Report

_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_ITEM = rf"""({_STRING})\s*:\s*(?:np\.\w+\()?({_STRING}|[^,{{}}()'"]*)|{_STRING}|([{{}}])"""
_SEVERAL = "several values"


class WeightsIgnored(str):
    """The notice that the input's weights were ignored. It is dropped if the problem or command takes no weights."""


def note_ignored_weights(report: Report) -> None:
    if not report.weight:
        option = "--weighted" if report.name else "weight=True"
        report.notice(WeightsIgnored(f"weights are ignored: every arc counts as 1; pass {option} to use them"))


@functools.lru_cache(1000)
def attributes(text: str) -> dict[str, str]:
    """Parse the plain values of a dictionary as NetworkX prints it. Keys in strings or inner dicts are skipped."""
    found, depth = {}, 0
    for key, value, bracket in re.findall(_ITEM, text):
        depth += (bracket == "{") - (bracket == "}")
        if key and depth == 1:
            found[key[1:-1]] = value.strip("'\"")
    return found


def put(attributes: dict[str, str], name: str, value: str) -> None:
    """Set an arc's attribute. If it already has another value, mark it so that using it as the weight is refused."""
    attributes[name] = value if attributes.get(name, value) == value else _SEVERAL


class Weighing:
    """Collects weights arc by arc. With `takes_value`, the default attribute may be "value" as well as "weight"."""

    def __init__(self, report: Report, place_at: Callable[[int], Place] = int, *, takes_value: bool = False) -> None:
        """`place_at` turns the `position` that `take` gets into a place, such as a line. Only errors call it."""
        self.report, self.place_at = report, place_at
        natural = ["weight", "value"] if takes_value else ["weight"]
        self.names = [report.weight] if isinstance(report.weight, str) else natural
        self.spellings = {spell(name) for name in self.names for spell in (str, str.title, str.upper)}
        self.first_name: str | None = None  # under which the first arc had its weight
        self.texts: list[str] = []
        self.positions: list[int] = []
        self.is_listening = True  # until it has told that weights are ignored; a reader may then skip attributes

    def take(self, position: int, attributes: Mapping[str, object]) -> None:
        """Record the weight in an arc's attributes (InputError if it has none), or note that weights are ignored."""
        if self.report.weight:
            self.texts.append(self.text_of(position, attributes))
            self.positions.append(position)
        elif self.is_listening and any(attributes[title] is not None for title in self.spellings & attributes.keys()):
            note_ignored_weights(self.report)
            self.is_listening = False

    def _error(self, position: int, cause: str) -> InputError:
        return self.report.error(self.place_at(position), cause)

    def _name_in(self, position: int, attributes: Mapping[str, object]) -> str:
        """The key that holds the weight, in any letter case. Raises InputError if there is none, or it is unclear."""
        for name in self.names:
            alike = [title for title in attributes if str(title).casefold() == name.casefold()]
            if len(alike) > 1 and name not in alike:
                raise self._error(position, f"both {alike[0]!r} and {alike[1]!r} could be the weight")
            if alike:
                return name if name in alike else alike[0]
        others = f"; it has {', '.join(map(repr, list(attributes)[:8]))}" if attributes else ""
        raise self._error(position, f"the weight is missing: this arc has no {self.names[0]!r}{others}")

    def text_of(self, position: int, attributes: Mapping[str, object]) -> str:
        name = self.names[0] if self.names[0] in attributes else self._name_in(position, attributes)
        self.first_name = self.first_name or name
        if name != self.first_name:
            cause = f"this arc has its weight under {name!r}, and others under {self.first_name!r}"
            self.report.doubt(self.place_at(position), cause, "use one name, or pass --as-written to take both")
        if (value := attributes[name]) is _SEVERAL:
            cause = f"this arc has several values of {name!r}, perhaps for different times, and so no single weight"
            raise self._error(position, cause)
        return "" if value is None else str(value).strip()

    def weights(self) -> Weights | None:
        are_labels = self.report.reading.format in ("mermaid", "tgf")
        return parse_weights(
            self.report, self.texts, lambda arc: self.place_at(self.positions[arc]), is_free_text=are_labels
        )


def scan_weights(report: Report, cells: bytes, *, is_free_text: bool) -> Weights | None:
    """Quickly parse packed weights. None unless all are plain numbers, with no point that may mark thousands."""
    has_points = not is_free_text or report.decimal == "." or (not report.decimal and has_decimal_points(cells))
    return Weights.scan(cells) if has_points else None


def parse_weights(
    report: Report, texts: list[str], place_of: Callable[[int], Place], *, is_free_text: bool = False
) -> Weights | None:
    """Parse one weight per arc; None if none are wanted. A bad one raises InputError at `place_of(its index)`.

    Only with `is_free_text`, as in a table's cell or the text on a drawn arc, may a lone 1.200 mean 1200.
    """
    if not report.weight:
        return None
    plain = scan_weights(report, "\0".join([*texts, ""]).encode(errors="replace"), is_free_text=is_free_text)
    if plain and len(plain.values) == len(texts):
        return plain
    try:
        return Weights.parse(with_points(report, texts, place_of, is_free_text))
    except WeightError as error:
        raise report.error(place_of(error.args[0]), error.args[1]) from None
