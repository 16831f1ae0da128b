"""What a spreadsheet holds beyond its values: errors, formulas, hidden sheets and merged cells."""

import io
import zipfile

import pytest

from portfolio import InputError
from support import arcs_of

openpyxl = pytest.importorskip("openpyxl")

ROWS = [["source", "target", "note"], ["a", "b", "x"], ["b", "c", "y"]]
ODS_NAMESPACES = {
    **{name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")},
    "calcext": "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0",
}


def xlsx(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_saved_value(book, value, kind="n"):
    """Give the workbook's formulas a value, as a program that computes them does."""
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = members["xl/worksheets/sheet1.xml"].replace("<v />", "<v/>").replace("<v></v>", "<v/>")
    members["xl/worksheets/sheet1.xml"] = sheet.replace("><f>", f' t="{kind}"><f>').replace("<v/>", f"<v>{value}</v>")
    return zipped(members)


def text_cell(text, attributes=""):
    return f'<table:table-cell office:value-type="string" {attributes}><text:p>{text}</text:p></table:table-cell>'


def ods(*rows):
    cells = ("".join(cell if cell.startswith("<") else text_cell(cell) for cell in row) for row in rows)
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
    namespaces = " ".join(f'xmlns:{name}="{address}"' for name, address in ODS_NAMESPACES.items())
    content = f"""<office:document-content {namespaces}><office:body><office:spreadsheet>
        <table:table table:name="Arcs">{table}</table:table>
        </office:spreadsheet></office:body></office:document-content>"""
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: xlsx(arcs=[*ROWS, ["c", "#N/A"]]), r"cell B4 holds an error \(#N/A\)"),
        (lambda: xlsx(arcs=[*ROWS, ["#REF!", "#REF!"]]), "cell A4 holds an error"),
        (lambda: xlsx(arcs=[*ROWS, [], ["=A2", "=B3"]]), "cell A5 holds a formula without a saved value"),
        (lambda: with_saved_value(xlsx(arcs=[*ROWS, ["c", "=A9"]]), 0), "cell B4 holds a formula without"),
        (lambda: xlsx(arcs=[[None, "a", "b", "c"], ["a", 0, 1, "#DIV/0!"], ["b", 0, 0, 1], ["c", 0, 0, 0]]), "cell D2"),
        (lambda: ods(*ROWS, ["c", text_cell("#N/A", 'calcext:value-type="error"')]), "cell B4 holds an error"),
        (lambda: ods(*ROWS, ["c", '<table:table-cell table:formula="of:=[.A2]"/>']), "cell B4 holds a formula"),
    ],
)
def test_a_cell_whose_value_is_unknown_is_refused(read, make, cause):
    with pytest.raises(InputError, match=cause):
        read(make())


def test_unknown_cells_matter_only_in_the_columns_that_are_read(read):
    book = xlsx(arcs=[["source", "target", "weight"], ["a", "b", 1], ["b", "c", "#VALUE!"]])
    assert arcs_of(read(book)) == [("a", "b"), ("b", "c")]
    with pytest.raises(InputError, match="cell C3"):
        read(book, weight=True)


def test_a_formula_counts_as_its_saved_value(read):
    book = xlsx(arcs=[*ROWS, ["c", '="d"']])
    assert arcs_of(read(with_saved_value(book, "d", "str")))[-1] == ("c", "d")
    assert len(read(with_saved_value(book, "", "str")).tails) == 2


def test_a_hidden_sheet_loses(assert_skip):
    book = xlsx(hidden=["old"], old=ROWS, new=[["job", "next"], ["x", "y"], ["y", "z"]])
    assert arcs_of(assert_skip(book, "not 'old' (hidden)")) == [("x", "y"), ("y", "z")]


def test_merged_cells_of_an_ods_file_stand_in_each_of_their_rows(read):
    covered = "<table:covered-table-cell/>"
    book = ods(
        ROWS[0], [text_cell("a", 'table:number-rows-spanned="3"'), "b"], [covered, "c"], [covered, "d"], ["d", "e"]
    )
    assert arcs_of(read(book, strict=True)) == [("a", "b"), ("a", "c"), ("a", "d"), ("d", "e")]


def test_a_merged_cell_does_not_replace_a_filled_one(assert_doubt):
    book = ods(
        ROWS[0], [text_cell("a", 'table:number-rows-spanned="3"'), "b"], ["<table:table-cell/>", "c"], ["c", "d"]
    )
    assert arcs_of(assert_doubt(book, "cell A4")) == [("a", "b"), ("a", "c"), ("c", "d")]


@pytest.mark.parametrize(("cell", "number_format"), [("XFD1048576", "General"), ("C2", "[h]:mm:ss")])
def test_what_makes_the_library_abort_or_panic_is_refused(read, capfd, cell, number_format):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(arcs=ROWS)))
    book.active[cell], book.active[cell].number_format = -1e20, number_format
    book.save(file := io.BytesIO())
    with pytest.raises(InputError, match="cannot read this workbook"):
        read(file.getvalue())
    assert not capfd.readouterr().err
