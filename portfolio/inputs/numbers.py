"""How a column spells its numbers: with decimal points or commas, and perhaps with marks between thousands."""

import re
from collections.abc import Callable

from portfolio.inputs.report import Place, Report

_OTHER_MARK = {".": ",", ",": "."}
_THOUSANDS = " '\u00a0\u2009\u202f\u2019"  # these never mark decimals
_SURE_POINT = rb"\.(?:(?!\d{3}\0)|(?<=\d{4}\.)|(?<=\x000\.))"  # unlike that of 1.200


def _with_point(text: str, decimal: str) -> str | None:
    """Rewrite a number whose decimal mark is `decimal` with a point and no thousands marks: 1.200,5 becomes 1200.5.

    Returns None if the text is no number with that decimal mark.
    """
    between = f"[{_OTHER_MARK[decimal]}{_THOUSANDS}]"
    pattern = rf"([-+]?(?:[1-9]\d{{0,2}}(?:{between}\d\d)*(?:{between}\d{{3}})+|\d*))(?:[{decimal}](\d*))?([eE].*)?"
    found = re.fullmatch(pattern, text)
    return found and f"{re.sub(between, '', found[1])}.{found[2] or ''}{found[3] or ''}"


def has_decimal_points(cells: bytes) -> bool:
    """Whether it is safe to read every point in these NUL-ended numbers as a decimal point.

    It is if they have no point, or if some point cannot be a thousands mark, as in 1.25 or 0.125 but not in 1.200.
    """
    return b"." not in cells or re.search(_SURE_POINT, b"\0" + cells) is not None


def with_points(report: Report, texts: list[str], place_of: Callable[[int], Place], is_free_text: bool) -> list[str]:
    """Rewrite numbers such as 1.200,5 as 1200.5, and leave other texts. `place_of` maps an index to its place.

    All must share one decimal mark, '.' or ','. Raises InputError if neither fits, or both fit and give other values.
    If no number has a comma, 1.200 means 1.2; only with `is_free_text`, as for a table's cells, can it mean 1200.
    """
    marked = list(filter(re.compile(rf"(?=.*\d)[-+\d]*[.,{_THOUSANDS}][-+\d.,eE{_THOUSANDS}]*").fullmatch, texts))
    marked = list(dict.fromkeys(marked))
    marks = "." if not is_free_text and "," not in "".join(marked) else report.decimal or ".,"
    readings = {mark: [_with_point(text, mark) for text in marked] for mark in marks}
    misfits = {mark: marked[reading.index(None)] for mark, reading in readings.items() if None in reading}
    fitting = [reading for mark, reading in readings.items() if mark not in misfits]
    if not fitting:
        causes = (f"{text[:40]!r} is no number with the decimal mark {mark!r}" for mark, text in misfits.items())
        raise report.error(place_of(max(map(texts.index, misfits.values()))), f"the weight {', and '.join(causes)}")
    if fitting[0] != fitting[-1]:
        text = next(text for text, first, second in zip(marked, *fitting, strict=True) if first != second)
        cause = f"the mark in the weight {text!r} could stand before decimals or between thousands"
        raise report.error(place_of(texts.index(text)), cause, "name the decimal mark, '.' or ',', with --decimal")
    plain = dict(zip(marked, fitting[0], strict=True))
    return [plain.get(text) or text for text in texts]
