"""A square table of numbers, perhaps with names along its top and side. Entry (i, j) is an arc from i to j."""

from array import array

from portfolio.graph.named import RawGraph
from portfolio.inputs.builder import raw_graph
from portfolio.inputs.formats import delimited
from portfolio.inputs.formats.numbered import is_nonzero
from portfolio.inputs.text.source import Source


def _delimiter(source: Source) -> str:
    """A comma may be a decimal mark, so it comes last."""
    widths = {d: max((len(cells) for _, cells in delimited.sample_rows(source, d)[1:3]), default=0) for d in ";\t| ,"}
    return next((d for d in ";\t|" if widths[d] > 1), "," if widths[","] >= widths[" "] else " ")


def read(source: Source) -> RawGraph:
    rows = delimited.without_margin(list(delimited.all_rows(source, _delimiter(source))))
    if not rows:
        return raw_graph(source, [], array("i"), array("i"))
    first, top = rows[0]
    firsts = [cells[0] for _, cells in rows[1:]]
    has_side = bool(firsts) and len(rows[-1][1]) == len(rows) and sorted(top[-len(firsts) :]) == sorted(firsts)
    has_top = has_side or len(rows) == len(top) + 1
    body = rows[has_top:]
    names = top[-len(body) :] if has_top else list(map(str, range(len(body))))
    if not has_top:
        source.notice("the matrix has no names, so its vertices count from 0")
    if len(number := {name: v for v, name in enumerate(names)}) < len(names):
        raise source.error(first, "two columns of the matrix have the same name")
    entries: dict[tuple[int, int], str] = {}
    for position, (line, cells) in enumerate(body):
        if len(cells) != len(names) + has_side:
            raise source.error(
                line, f"expected {len(names)} entries for a square matrix, found {len(cells) - has_side}"
            )
        for v, text in enumerate(cells[has_side:]):
            if text not in ("0", "") and is_nonzero(source, line, text):
                entries[number[cells[0]] if has_side else position, v] = text
                if source.weight or float(text.replace(",", ".")) != 1:
                    source.weighing.take(line, {"weight": text})
    if (
        any(u != v for u, v in entries)
        and not source.format_was_named
        and all(entries.get((v, u)) == text for (u, v), text in entries.items())
    ):
        raise source.undirected(first, "the matrix is symmetric")
    tails, heads = (array("i", [arc[end] for arc in entries]) for end in (0, 1))
    return raw_graph(source, names, tails, heads)
