"""NetworkX ends each line of an edge list with the arc's attributes, as a printed dictionary that it does not quote."""

import functools
import re

from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import note_ignored_weights

_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_ITEM = rf"""({_STRING})\s*:\s*(?:np\.\w+\()?({_STRING}|[^,{{}}()'"]*)|{_STRING}|([{{}}])"""
_ARC_THEN_DICTIONARY = r"""(?m)^[^#%{\n][^{\n]*([,;|\t])[^{\n]+\1\{(['"].*)?\}$"""


@functools.lru_cache(1000)
def attributes(text: str) -> dict[str, str]:
    """The plain values of a dictionary as NetworkX prints it. What stands in a string or an inner one is no key."""
    found, depth = {}, 0
    for key, value, bracket in re.findall(_ITEM, text):
        depth += (bracket == "{") - (bracket == "}")
        if key and depth == 1:
            found[key[1:-1]] = value.strip("'\"")
    return found


def delimiter_before_dictionaries(source: Source) -> str | None:
    found = re.search(_ARC_THEN_DICTIONARY, source.sample) if "{" in source.sample else None
    return found[1] if found and found[0].count(found[1], 0, found[0].index("{")) == 2 else None


def as_third_column(source: Source, delimiter: str) -> None:
    """Put the wanted weight in place of each dictionary, or nothing."""
    wanted = "weight" if source.weight is True else source.weight

    def weight(found: re.Match[str]) -> str:
        return delimiter + attributes(found[0][1:]).get(wanted, "") if wanted else ""

    if b"'weight'" in source.data:
        note_ignored_weights(source)
    source.replace_data(re.sub(rf"{re.escape(delimiter)}\{{[^\r\n]*\}}(?![^\r\n])", weight, source.text).encode())
    source.weight = bool(wanted)
