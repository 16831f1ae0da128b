"""The sheet of a workbook that holds the arcs, as CSV text, so that it is read in all the ways that CSV is."""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from portfolio.inputs import limits
from portfolio.inputs.headers import known_columns
from portfolio.inputs.report import Report
from portfolio.isolation import in_a_child

Cell = tuple[int, int]  # row and column, from 0
_VISIBLE = SheetVisibleEnum.Visible
_UNSAVED = "a formula without a saved value; open and save the file in a spreadsheet program"
_ERROR = "an error{}; mend it, or empty the cell"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
# The two records of an .xls file that can hold an error, BOOLERR and FORMULA, each with its row and column.
_XLS_ERRORS = rb"(?s)\x05\x02\x08\x00(....)...\x01|\x06\x00..(....)..\x02\x00.\x00\x00\x00\xff\xff"


class _Marks(NamedTuple):
    """The cells of a sheet that calamine gives as empty, though they hold an error, a formula or a merged value."""

    unknown: dict[Cell, str]  # what each holds in place of a value
    merged: list[tuple[Cell, Cell]]  # the first and the last cell of each range


def _text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else str(cell)


def _cell_name(row: int, column: int) -> str:
    return (_cell_name(0, column // 26 - 1)[:-1] if column > 25 else "") + f"{chr(65 + column % 26)}{row + 1}"


def _column_number(name: str) -> int:
    letters = name.rstrip("0123456789")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _xlsx_sheet(archive: zipfile.ZipFile, title: str) -> bytes:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    ids = next(sheet.attrib for sheet in sheets if sheet.get("name") == title)
    link_id = next(value for name, value in ids.items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == link_id)
    return archive.read(posixpath.normpath(posixpath.join("/xl", target))[1:])


def _xlsx_unknown_cells(archive: zipfile.ZipFile, title: str) -> dict[Cell, str]:
    sheet = _xlsx_sheet(archive, title)
    if not re.search(rb"""[<:]f[ />]|\st=["']e["']""", sheet):
        return {}
    unknown, formulas, row = {}, {}, -1
    for _, element in ElementTree.iterparse(io.BytesIO(sheet)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column = _column_number(cell.attrib["r"]) if "r" in cell.attrib else column + 1
            value = cell.findtext("{*}v")
            if cell.get("t") == "e":
                unknown[row, column] = _ERROR.format(f" ({value})" if value else "")
            elif cell.find("{*}f") is not None and cell.get("t") != "inlineStr":
                formulas[row, column] = value
                if value is None or (not value and cell.get("t") != "str"):
                    unknown[row, column] = _UNSAVED
        element.clear()
    # Libraries that cannot compute save a 0, and ask to have it computed on loading.
    if set(formulas.values()) == {"0"} and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml"):
        unknown |= dict.fromkeys(formulas, _UNSAVED)
    return unknown


def _ods_cells(table: ElementTree.Element, height: int) -> Iterator[tuple[Cell, ElementTree.Element]]:
    """Yield ((row, column), element) for each filled ODS cell. Repeats stop at row `height`, and after 100 columns."""
    top = 0
    for row in table.iter(f"{_TABLE}table-row"):
        bottom, left = top + int(row.get(f"{_TABLE}number-rows-repeated", 1)), 0
        for cell in row:
            right = left + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if len(cell) or {f"{_TABLE}formula", f"{_OFFICE}value-type"} & cell.attrib.keys():
                rows = range(top, min(bottom, max(height, top + 1)))
                yield from (((r, c), cell) for r in rows for c in range(left, min(right, left + 100)))
            left = right
        top = bottom


def _ods_marks(archive: zipfile.ZipFile, title: str, height: int) -> _Marks:
    marks, content = _Marks({}, []), archive.read("content.xml")
    if not re.search(rb":formula=|rows-spanned|error", content):
        return marks
    table = next(t for t in ElementTree.fromstring(content).iter(f"{_TABLE}table") if t.get(f"{_TABLE}name") == title)
    for (row, column), cell in _ods_cells(table, height):
        shown, is_formula = "".join(cell.itertext()).strip(), f"{_TABLE}formula" in cell.attrib
        is_error = "error" in (cell.get(f"{_CALC}value-type"), cell.get(f"{_OFFICE}value-type"))
        if is_error or (is_formula and re.fullmatch(r"#N/A|#[A-Z/0]+[!?]|Err:\d+", shown)):
            marks.unknown[row, column] = _ERROR.format(f" ({shown})" if shown else "")
        elif is_formula and not len(cell) and f"{_OFFICE}value-type" not in cell.attrib:
            marks.unknown[row, column] = _UNSAVED
        if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            marks.merged.append(((row, column), (row + span - 1, column)))
    return marks


def _marks(report: Report, data: bytes, sheet: Any, rows: list[list[str]]) -> _Marks:
    if not data.startswith(b"PK"):  # the records do not name their sheet, so only this one's empty cells count
        found = (struct.unpack("<HH", record[1] or record[2]) for record in re.finditer(_XLS_ERRORS, data))
        cells = [(row, column) for row, column in found if row < len(rows) and rows[row][column : column + 1] == [""]]
        return _Marks(dict.fromkeys(cells, _ERROR.format("")), sheet.merged_cell_ranges or [])
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return _ods_marks(archive, sheet.name, len(rows))  # calamine knows no merged cells there, and may raise
        if "xl/workbook.xml" not in archive.namelist():
            raise report.error(None, "the errors in an .xlsb file cannot be told from empty cells", "save it as .xlsx")
        return _Marks(_xlsx_unknown_cells(archive, sheet.name), sheet.merged_cell_ranges or [])


def _choose_sheet(report: Report, book: Any) -> tuple[Any, list[list[str]]]:
    """Return (sheet, its rows as text) for the only sheet with content, or else the only one with familiar headers.

    Hidden sheets count only if no visible one has content. Raises InputError if the choice is unclear. Adds a skip to
    `report` for other filled sheets, and sets `report.decimal` to "." unless a text cell holds a decimal number.
    """
    worksheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    sheets = {entry.name: book.get_sheet_by_name(entry.name) for entry in worksheets}
    values = {title: sheet.to_python(skip_empty_area=False) for title, sheet in sheets.items()}
    rows = {title: [list(map(_text, row)) for row in values[title]] for title in sheets}
    filled = [entry for entry in worksheets if rows[entry.name]] or worksheets[:1]
    titles = [entry.name for entry in filled if entry.visible == _VISIBLE] or [entry.name for entry in filled]
    if len(titles) > 1:
        with_arcs = [title for title in titles if any(map(known_columns, rows[title][:12]))]
        if len(with_arcs) != 1:
            raise report.error(None, f"the sheets {', '.join(map(repr, titles))} could hold the arcs; save one as CSV")
        titles = with_arcs
    if len(filled) > 1:
        unread = (entry for entry in filled if entry.name != titles[0])
        others = (repr(entry.name) if entry.visible == _VISIBLE else f"{entry.name!r} (hidden)" for entry in unread)
        report.skip(f"the sheet {titles[0]!r} was read, and not {', '.join(others)}")
    texts = {cell for row in values[titles[0]] for cell in row if isinstance(cell, str)}
    if not any(map(re.compile(r"[\d.,'\s]*\d[.,]\d+\s*").fullmatch, texts)):
        report.decimal = "."  # all numbers were stored as numbers
    return sheets[titles[0]], rows[titles[0]]


def _fill(report: Report, rows: list[list[str]], marks: _Marks) -> None:
    """Pad `rows` to one width, write "#N/A" for errors and formulas without a result, and copy merged cells down.

    It works in place. A merged cell that has a different value of its own is a doubt.
    """
    height, width = (max((cell[axis] + 1 for cell in marks.unknown), default=0) for axis in (0, 1))
    width = max(width, len(rows[0]) if rows else 0)
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for row, column in marks.unknown:
        rows[row][column] = "#N/A"
    for (top, column), (bottom, _) in marks.merged:
        for row in range(top + 1, min(bottom + 1, len(rows)) if column < width else 0):
            if rows[row][column] not in ("", rows[top][column]):
                cause = f"cell {_cell_name(row, column)} is merged with one above, but has a value of its own"
                report.doubt(None, cause, "unmerge them, or pass --as-written to take that value")
                break
            rows[row][column] = rows[top][column]


def _as_csv(report: Report, data: bytes) -> tuple[bytes, dict[Cell, str]]:
    sheet, rows = _choose_sheet(report, CalamineWorkbook.from_filelike(io.BytesIO(data)))
    marks = _marks(report, data, sheet, rows)
    _fill(report, rows, marks)
    texts = ['"' + '","'.join(cell.replace('"', '""') for cell in cells) + '"\n' for cells in rows]
    lines = [1]
    for text in texts if marks.unknown else ():
        lines.append(lines[-1] + len(re.findall(r"\r\n?|\n", text)))
    causes = {cell: f"cell {_cell_name(*cell)} holds {what}" for cell, what in sorted(marks.unknown.items())}
    unknown = {(lines[row], column): cause for (row, column), cause in causes.items()}
    return "".join(texts).encode(errors="replace"), unknown


def as_csv(report: Report, data: bytes) -> tuple[bytes, dict[Cell, str]]:
    """Return the workbook's sheet of arcs as CSV, and a message by (line, column from 0) for each unknown value.

    Such a cell holds an error or an unsaved formula. May add skips to `report` and set its `decimal`. Raises InputError
    if the workbook cannot be read.
    """
    memory = limits.SHEET_MEMORY + 1000 * len(data)
    try:
        found, skips, report.decimal = in_a_child(lambda: (_as_csv(report, data), report.skips, report.decimal), memory)
    except ChildProcessError as error:
        cause = f"cannot read this workbook ({error})"
        raise report.error(None, cause, "remove any stray cell, or save it as CSV") from None
    for text in skips:
        report.skip(text)
    return found
