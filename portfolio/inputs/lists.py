"""Reads a list of a graph's arcs or vertices, by the rules for graphs. Its names settle what those leave open."""

import json
import os
import re
from collections.abc import Container, Hashable
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import Arc, NamedDag, RawGraph
from portfolio.inputs.marks import VERDICT_TITLE
from portfolio.inputs.objects import frames, from_object
from portfolio.inputs.read import choose_format, read_source
from portfolio.inputs.report import InputGraph, refuse_skips
from portfolio.inputs.table.columns import cells_of, split_list, texts_of
from portfolio.inputs.text.source import Source, load

Names = Container[Hashable]


def _open(listed: Any, graph: RawGraph, known: Names) -> Source:
    """A `Source` for reading `listed`, a path or a Python object that lists arcs or vertices of `graph`.

    `known` has the graph's vertex names. The graph's encoding, table layout and `as_written` apply. A path is loaded.
    """
    is_file = isinstance(listed, str | os.PathLike)
    source = Source("" if not is_file else "<stdin>" if listed == "-" else os.fspath(listed), vertices=known)
    if isinstance(graph, InputGraph):
        source.reading.as_written, source.graph_layout = graph.reading.as_written, graph.reading.layout
        source.reading.stated_encoding = graph.reading.stated_encoding
    if is_file:
        load(source, os.fspath(listed))
    return source


def _stored_deletions(source: Source, kind: str) -> list[Any] | None:
    """The deleted "arcs" or "vertices", as `kind` says, of a result from `funnel solve --json`. None for other files.

    Raises InputError if the result is incomplete, has another format version, or deletes the other kind.
    """
    if not source.sample.lstrip().startswith("{") or '"deleted_arcs"' not in source.text:
        return None
    try:
        result = json.loads(source.text)
        arcs, vertices = [(str(u), str(v)) for u, v in result["deleted_arcs"]], result.get("deleted_vertices")
        found: dict[str, list[Any]] = {"arcs": arcs, "vertices": list(map(str, vertices or ()))}
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise source.error(None, f"this is not a complete result: {error}") from None
    if result.get("format_version") != 1:
        raise source.error(None, f"this release reads results of format 1, not {result.get('format_version')}")
    if (deleted := "arcs" if vertices is None else "vertices") != kind and found[deleted]:
        raise source.error(None, f"this result deletes {deleted}, not {kind}")
    return found[kind]


def _lines(source: Source, known: Names) -> list[str]:
    """The stripped lines without empty ones and comments. A line that starts with a `known` name is no comment."""
    lines = filter(None, map(str.strip, source.lines()))
    return [line for line in lines if line[0] not in "#%" or line in known or re.split(r"[\s,;]", line)[0] in known]


def _as_known(name: Hashable, known: Names) -> Hashable:
    """`str(name)` if that is among the `known` names and `name` is not, as "3" for 3. Otherwise `name` itself."""
    return str(name) if name not in known and str(name) in known else name


def listed_vertices(listed: Any, graph: NamedDag, known: Names) -> list[Hashable]:
    """The names in `listed`: a Python list, a frame of one column, or the path of a JSON result or a text of names.

    A file is read with the encoding stated for `graph`, whose vertex names are `known`. A line is split into several
    names only if that gives a known one. Raises InputError for other input.
    """
    source = _open(listed, graph.raw, known)
    if not source.name:
        if (table := frames.as_table(listed)) is not None and len(table.columns) == table.index_width + 1:
            listed = cells_of(table.columns[-1])
        try:
            return [_as_known(name, known) for name in dict.fromkeys(listed)]
        except TypeError as error:
            raise InputError(f"expected a list of vertices: {error}") from None
    if (stored := _stored_deletions(source, "vertices")) is not None:
        return stored
    if source.parquet or VERDICT_TITLE in source.sample.partition("\n")[0]:
        raise source.error(None, "a list of vertices must be a result, or text with one name per line")
    names: list[Hashable] = []
    for line in _lines(source, known):
        readings = ([line], split_list(line, by_blanks=False), split_list(line, by_blanks=True))
        names += next((reading for reading in readings if any(name in known for name in reading)), [line])
    return names


def _read_file(source: Source, known: Names) -> RawGraph:
    if (stored := _stored_deletions(source, "arcs")) is not None:
        return RawGraph.from_pairs(stored)
    lines = [re.sub(r"  \(weight [\d.]+\)$", "", line) for line in _lines(source, known)]
    pairs = [(tail, head) for tail, _, head in (line.partition(" -> ") for line in lines)]
    are_as_printed = all(line.count(" -> ") == 1 and not re.search(r'^([-*] |")|[;}"]$| # ', line) for line in lines)
    if lines and (are_as_printed or all(tail in known and head in known for tail, head in pairs)):
        return RawGraph.from_pairs(pairs)
    if any(line[0] in "#%" for line in lines):
        quoted = re.sub(r"(?m)^ *([#%]\S*)(?=[ \t])", lambda at: f'"{at[1]}"' if at[1] in known else at[0], source.text)
        source.replace_data(quoted.encode())
    return read_source(choose_format(source))


def _deleted_rows(given: RawGraph, is_reversed: bool) -> list[Arc]:
    """The arcs marked as deleted in a table that `--table` wrote, turned round if the graph was read reversed."""
    reader, arcs = given.table_reader, [arc[::-1] if is_reversed else arc for arc in given.named_arcs()]
    column = reader.layout.titles.index(VERDICT_TITLE)
    body = reader.table.body(reader.header_number, [column], reader.width)
    verdicts = dict(zip(body.numbers, texts_of(body.columns[column]), strict=True))
    judged = zip(arcs, map(verdicts.__getitem__, reader.row_of_each_arc()), strict=True)
    return [(u, v) for (u, v), verdict in judged if verdict == "deleted" or f" {u} -> {v}," in f"{verdict},"]


def listed_arcs(listed: Any, graph: NamedDag, known: Names, *, needs_partners: bool = False) -> list[Arc]:
    """The (tail, head) names in `listed`, a file or object, in order. 3 becomes "3" if only that is in `known`.

    Notices go to `graph`. With `needs_partners`, a name listed alone, and in no arc of the list, raises InputError.
    """
    source = _open(listed, graph.raw, known)
    given = _read_file(source, known) if source.name else from_object(source, listed)
    if graph.raw.is_strict:
        refuse_skips(given)
    for skipped in given.skips:
        graph.notices.append(f"{source.name or 'the list'}: {skipped}")
        graph.raw.notices.append(graph.notices[-1])
    if given.table_reader and VERDICT_TITLE in given.table_reader.layout.titles:
        arcs = _deleted_rows(given, isinstance(graph.raw, InputGraph) and graph.raw.reading.is_reversed)
    elif lone := set(range(len(given.names))).difference(given.tails, given.heads) if needs_partners else ():
        raise source.error(None, f"{given.names[min(lone)]!s:.80} is listed without a partner")
    else:
        arcs = given.named_arcs()
    return [(_as_known(tail, known), _as_known(head, known)) for tail, head in arcs]
