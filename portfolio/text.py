"""Wording for people: counts, and names made safe for a terminal."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """'1 arc', '1,200 arcs'."""
    plural = "vertices" if noun == "vertex" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def printable(text: object) -> str:
    """The text with control characters spelled out, so that it cannot steer a terminal."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def arrow_chain(names: Sequence[object], most: int = 12) -> str:
    """'a -> b -> c', with the middle of a long chain left out."""
    if len(names) > most:
        names = [*names[: most - 4], f"({len(names) - most + 2:,} more)", *names[-2:]]
    return " -> ".join(map(printable, names))
