"""Collects the weights that a reader comes across: exactly if they are wanted, and else as a notice that they exist."""

import functools
import itertools
import re
from collections.abc import Callable, Mapping, Sequence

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
    """Parse text like `{'weight': 2, 'color': 'red'}` into {"weight": "2", "color": "red"}, ignoring inner dicts."""
    found, depth = {}, 0
    for key, value, bracket in re.findall(_ITEM, text):
        depth += (bracket == "{") - (bracket == "}")
        if key and depth == 1:
            found[key[1:-1]] = value.strip("'\"")
    return found


def put(attributes: dict[str, str], name: str, value: str) -> None:
    """Set `attributes[name]` to `value`, or if it has another value, to a marker that is refused as a weight."""
    attributes[name] = value if attributes.get(name, value) == value else _SEVERAL


class Weighing:
    """Collects arcs' weights from the attribute the user named, else "weight", or also "value" if `takes_value`."""

    def __init__(self, report: Report, place_at: Callable[[int], Place] = int, *, takes_value: bool = False) -> None:
        """`place_at` maps an arc's position, such as a text offset, to a place for messages, such as a line."""
        self.report, self.place_at = report, place_at
        natural = ["weight", "value"] if takes_value else ["weight"]
        self.names = [report.weight] if isinstance(report.weight, str) else natural
        self.spellings = {spell(name) for name in self.names for spell in (str, str.title, str.upper)}
        self.first_name: str | None = None  # under which the first arc had its weight
        self.texts: list[str] = []
        self.positions: list[int] = []
        self.is_free_text = report.reading.format in ("mermaid", "tgf")  # and not numbers of the format's own
        self.is_listening = True  # until it has told that weights are ignored; a reader may then skip attributes

    def take(self, position: int, attributes: Mapping[str, object]) -> None:
        """Record the weight among the attributes of the arc at `position`, or give notice that weights are ignored."""
        if self.report.weight:
            self.texts.append(self.text_of(position, attributes))
            self.positions.append(position)
        elif self.is_listening and any(attributes[title] is not None for title in self.spellings & attributes.keys()):
            note_ignored_weights(self.report)
            self.is_listening = False

    def take_run(self, positions: Sequence[int], spelled: list[str], parse: Callable[[str], dict[str, str]]) -> None:
        """Like `take`, for many arcs. `spelled` has each one's attributes as text, and `parse` reads each text once."""
        first_at = dict(zip(reversed(spelled), reversed(positions), strict=True))
        if self.report.weight:
            weights = {text: self.text_of(first_at[text], parse(text)) for text in dict.fromkeys(spelled)}
            self.texts += map(weights.__getitem__, spelled)
            self.positions += positions
        else:
            for text in itertools.takewhile(lambda _: self.is_listening, first_at):
                self.take(first_at[text], parse(text))

    def _error(self, position: int, cause: str) -> InputError:
        return self.report.error(self.place_at(position), cause)

    def _name_in(self, position: int, attributes: Mapping[str, object]) -> str:
        """Return the key under which an arc's `attributes` hold its weight. The key may be in any letter case.

        Raises InputError, pointing at `position`, if there is no such key, or if several differ only in case and none
        of them is spelled exactly as expected.
        """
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
        if isinstance(value, str) and "." in value and self.report.reading.format in ("json", ""):
            self.is_free_text = True  # JSON and Python have numbers of their own
        return "" if value is None else str(value).strip()

    def weights(self) -> Weights | None:
        def place_of(arc: int) -> Place:
            return self.place_at(self.positions[arc])

        return parse_weights(self.report, self.texts, place_of, is_free_text=self.is_free_text)


def scan_weights(report: Report, cells: bytes, *, is_free_text: bool) -> Weights | None:
    """Quickly parse the packed weights in `cells`, or return None if they need the slower `parse_weights`.

    They need it if one is not a plain number such as 12, 0.5, 1.5e-07 or inf. With `is_free_text`, they also need it if
    the user chose a decimal comma, or chose no mark and every point could separate thousands, as in 1.200.
    """
    has_points = not is_free_text or report.decimal == "." or (not report.decimal and has_decimal_points(cells))
    return Weights.scan(cells) if has_points else None


def parse_weights(
    report: Report, texts: list[str], place_of: Callable[[int], Place], *, is_free_text: bool = False
) -> Weights | None:
    """Parse one weight per arc; None if none are wanted. A bad one raises InputError at `place_of(its index)`.

    A point is always a decimal point, unless some number has a comma or `is_free_text` is set: then 1.200 may be 1200.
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
