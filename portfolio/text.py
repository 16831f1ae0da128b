"""Wording for people: counts, and names made safe for a terminal."""

from collections.abc import Hashable, Sequence

Obstacle = dict[str, list[Hashable]]  # by names: a "cycle", or a forbidden subgraph's "entries", "path" and "exits"


def counted(count: float, noun: str) -> str:
    """A count with its noun in the singular or the plural: '1 arc', '1,200 arcs'."""
    plural = f"{noun[:-2]}ices" if noun.endswith("vertex") else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def share(part: float) -> str:
    """A fraction as a percentage. A tiny positive one reads 'under 0.01%', and not as zero."""
    return "under 0.01%" if 0 < part < 1e-4 else f"{part:.2%}"


def printable(text: object) -> str:
    """The text with control characters spelled out, so that it cannot steer a terminal."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def arrow_chain(names: Sequence[object], most: int = 12) -> str:
    """Join names as 'a -> b -> c', leaving out the middle if there are more than `most`."""
    if len(names) > most:
        names = [*names[: most - 4], f"({len(names) - most + 2:,} more)", *names[-2:]]
    return " -> ".join(map(printable, names))


def describe_obstacle(obstacle: Obstacle) -> list[str]:
    """Indented lines for a cycle or a forbidden subgraph."""
    if "cycle" in obstacle:
        return [f"  a cycle: {arrow_chain([*obstacle['cycle'], obstacle['cycle'][0]])}"]
    path = obstacle["path"]
    return [
        f"  two arcs in:  {', '.join(f'{u} -> {path[0]}' for u in obstacle['entries'])}",
        *([f"  then a path:  {arrow_chain(path)}"] if len(path) > 1 else []),
        f"  two arcs out: {', '.join(f'{path[-1]} -> {w}' for w in obstacle['exits'])}",
    ]


def obstacle_for_json(obstacle: Obstacle) -> dict[str, list[str]]:
    return {piece: list(map(str, names)) for piece, names in obstacle.items()}


def in_one_line(obstacle: Obstacle) -> str:
    return "; ".join(" ".join(line.split()) for line in describe_obstacle(obstacle))
