"""CSV, TSV and other delimited tables with one arc per row."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator

from portfolio.formats.shared.builder import Builder
from portfolio.formats.shared.columns import Layout, Row, describe, find_layout, is_number, key, known_columns, overlap
from portfolio.formats.shared.document import Document
from portfolio.formats.shared.lookalikes import note_suspect_names
from portfolio.formats.shared.source import ColumnChoice, Source
from portfolio.graph.named import RawGraph
from portfolio.text import counted

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
# Our writer's header. Under it, a leading apostrophe is an escape and blanks around a name are part of it.
OWN_HEADER = ["source", "target", "source_funnel_label", "target_funnel_label"]
SAMPLE_ROWS = 500

_LONGEST_CELL = 1 << 24
_BLANKS = " \t\xa0\ufeff"
_WEIGHTS = {"weight", "weights", "value", "cost", "capacity", "count", "length"}


def declared_delimiter(source: Source) -> str | None:
    """From the first line that Excel reads and writes, such as `sep=;`."""
    found = re.match(r'"?sep=([,;\t|])"?[,;\t]*$', source.sample.partition("\n")[0], re.IGNORECASE)
    return found[1] if found else None


def _is_comment(line: str, delimiter: str) -> bool:
    """`#tag,other` is an arc, but `# a remark, perhaps with commas` is not."""
    return line.startswith(("#", "%")) and (delimiter == " " or line[1:2] in " #%" or delimiter not in line)


def _rows(source: Source, lines: Iterable[str], delimiter: str, *, strict: bool, trim: bool = True) -> Iterator[Row]:
    start = 0  # of the row being read

    def content() -> Iterator[str]:
        nonlocal start
        has_begun = False
        for number, line in enumerate(lines, 1):
            if not start:
                if _is_comment(line, delimiter) or (number == 1 and declared_delimiter(source)):
                    if strict and has_begun and delimiter in line and delimiter != " ":
                        source.notice("rows that start with '# ' or '% ' were skipped as comments; quote such names")
                    continue
                has_begun = True
                start = number
                if delimiter == " ":
                    line = line.replace("\t", " ").strip(" \r\n")
                elif '" ' in line and trim:  # blanks after a closing quote
                    line = re.sub(rf'((?:^|[{delimiter}]) *"(?:[^"]|"")*") +(?=[{delimiter}\r\n]|$)', r"\1", line)
            yield line

    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    try:
        for cells in csv.reader(content(), delimiter=delimiter, skipinitialspace=trim, strict=strict):
            if trim:
                cells = [cell.strip(_BLANKS) for cell in cells]
            if any(cells):
                yield start, cells
            start = 0
    except csv.Error as error:
        if strict:
            raise source.error(start, f"a quote is not closed or is out of place ({error})") from None


def sample_rows(source: Source, delimiter: str) -> list[Row]:
    return list(itertools.islice(_rows(source, io.StringIO(source.sample), delimiter, strict=False), SAMPLE_ROWS))


def table_fit(rows: list[Row]) -> tuple[bool, bool, bool, int]:
    """How well one way of splitting lines gives a table of arcs; more is better."""
    full = [cells for _, cells in rows if len(cells) > 1]
    has_header = any(known_columns(cells) for cells in full[:12])
    numeric = bool(full) and all(cells[0].isdecimal() and cells[1].isdecimal() for cells in full[len(full) > 1 :])
    splits = 2 * len(full) > len(rows)
    return has_header and splits, numeric and splits, splits, overlap(rows)


def choose_delimiter(source: Source, candidates: str) -> tuple[str, tuple[bool, bool, bool, int]]:
    if declared := declared_delimiter(source):
        return declared, (True, True, True, 0)
    present = [delimiter for delimiter in candidates if delimiter in source.sample] or [candidates[0]]
    return max(((d, table_fit(sample_rows(source, d))) for d in present), key=lambda candidate: candidate[1])


def _note_other_columns(source: Source, layout: Layout, sample: list[Row]) -> None:
    if layout.header is not None:
        others = [cell for i, cell in enumerate(layout.header[1]) if cell and i not in layout[:2]]
        if others:
            source.reading["ignored columns"] = ", ".join(others)
        if _WEIGHTS.intersection(map(key, others)):
            source.notice_weights()
    elif others := [cell for _, cells in sample for i, cell in enumerate(cells) if cell and i not in layout[:2]]:
        if all(map(is_number, others)):
            source.notice_weights()
        else:
            source.notice("further columns are ignored")


def read_table(source: Source, delimiter: str, choice: ColumnChoice) -> RawGraph:
    sample = sample_rows(source, delimiter)
    is_own = bool(sample) and sample[0][1] == OWN_HEADER and choice.header is not False
    layout = find_layout(source, sample, choice._replace(header=True) if is_own else choice, delimited=True)
    source.reading["separator"] = DELIMITERS[delimiter]
    describe(source, layout, sample)
    _note_other_columns(source, layout, sample)
    header_line, header = layout.header or (0, [])
    kinds = [i for i, cell in enumerate(header) if key(cell) in ("type", "directed", "edgetype")]
    needed = 1 + max(layout.tail, layout.head)
    width = max(needed, len(header or sample[0][1])) if sample else needed
    width += choice.tail is not None and bool(header) and len(sample[-1][1]) == len(header) + 1  # row names
    header_keys = list(map(key, header))
    tail_header = "" if is_own or layout.tail >= len(header) else header[layout.tail].casefold()

    builder = Builder(source)
    lone: list[int] = []
    lines = io.TextIOWrapper(io.BytesIO(source.data), encoding="utf-8", newline="")
    for line, cells in _rows(source, lines, delimiter, strict=True, trim=not is_own):
        if line <= header_line:
            continue
        if len(cells) < needed:
            raise source.error(line, f"expected {needed} columns between {DELIMITERS[delimiter]}, found {len(cells)}")
        if len(cells) > width and any(cells[width:]):
            raise source.error(line, f"expected {width} columns, found {len(cells)}; is a name missing its quotes?")
        if len(cells) < width and not header and choice.tail is None:
            raise source.error(line, f"expected {width} columns, found {len(cells)}; pass the columns' numbers")
        if tail_header and cells[layout.tail].casefold() == tail_header and list(map(key, cells)) == header_keys:
            source.notice("rows that repeat the header were skipped")
            continue
        for i in kinds:
            word = cells[i].casefold() if i < len(cells) else ""
            if word == "undirected" or (word in ("false", "no", "0") and key(header[i]) == "directed"):
                raise source.undirected(line, f"column {header[i]!r} says {cells[i]!r}")
        ends = [cell for cell in (cells[layout.tail], cells[layout.head]) if cell]
        if is_own:
            ends = [cell.removeprefix("'") for cell in ends]
        if len(ends) == 2:
            builder.arc(*ends)
        else:
            lone.append(line)
            for name in ends:
                builder.vertex(name)
    if lone and not is_own:
        source.notice(
            f"{counted(len(lone), 'row')} with an empty source or target gave no arc, first on line {lone[0]}"
        )
    if not is_own:
        note_suspect_names(source, builder.numbers)
    return builder.graph()


def csv_cell(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    if not text or text[0] in "'=+-@\t\r":
        text = f"'{text}"
    return text if re.fullmatch(r"[\w./:+@-]+", text) else '"' + text.replace('"', '""') + '"'


def write_table(document: Document, delimiter: str) -> Iterator[str]:
    names = list(map(csv_cell, document.names))
    words = [document.attributes(v).get("funnel_label", "") for v in range(len(names))]
    yield delimiter.join(OWN_HEADER) + "\n"
    yield from (delimiter.join((names[u], names[v], words[u], words[v])) + "\n" for u, v in document.arcs)
    yield from (delimiter.join((names[v], "", words[v], "")) + "\n" for v in document.isolated())
