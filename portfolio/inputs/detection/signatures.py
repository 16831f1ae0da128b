"""Tells a file's format by its content, and by its name where the content leaves a doubt."""

import re

from portfolio.files import plain_suffix
from portfolio.inputs.detection.catalog import DOT_AFTER_TEXT, FORMATS, format_by_suffix
from portfolio.inputs.detection.line_formats import format_by_shape
from portfolio.inputs.formats import delimited, edge_list
from portfolio.inputs.marks import OWN_OPENING
from portfolio.inputs.table.layout import is_number
from portfolio.inputs.text import unsupported
from portfolio.inputs.text.source import ColumnChoice, Source

_MERMAID = r"(?m)^\s*(flowchart(-elk)?( +(TB|TD|BT|RL|LR))?|graph +(TB|TD|BT|RL|LR)) *(;|$)(?s:.*)(--|==|-\.|\[|\()"


def _by_opening(source: Source) -> str | None:
    if source.sample.lstrip()[:20].lower().lstrip("%").startswith("matrixmarket"):
        return "mtx"
    first = next((line for line in map(str.strip, source.sample.split("\n")) if line and line[0] not in "#%"), " ")
    for entry in FORMATS.values():
        if first[0] in entry.initials and re.match(entry.opening, source.sample):
            return entry.name
    if "digraph" in source.sample and re.search(DOT_AFTER_TEXT, source.sample):
        return "dot"
    if ("flowchart" in source.sample or "graph " in source.sample) and re.search(_MERMAID, source.sample):
        return "mermaid"
    if first.startswith("<") and re.match(r"(?i)<(\?xml|!doctype|!--|html|svg|table)", first):
        if plain_suffix(source.name) in (".graphml", ".gexf") or "<!ENTITY" in source.sample:
            return format_by_suffix(source.name) or "graphml"
        raise source.error(1, "this is XML or HTML, but neither GraphML nor GEXF")
    return None


def detect_format(source: Source) -> str:
    if source.sample.startswith(OWN_OPENING):
        return "edgelist"
    if "file" not in source.reading and (found := _by_opening(source)):
        return found
    by_name = format_by_suffix(source.name)
    if plain_suffix(source.name) == ".lgl":
        raise source.error(None, "this is LGL, and is not read as it is; write it as NCOL or GraphML")
    rows = edge_list.sample_rows(source)
    if source.columns == ColumnChoice() and by_name in (None, "csv", "tsv", "adjacency"):
        if refusal := unsupported.by_text(source.sample):
            raise source.error(None, refusal)
        if (found := format_by_shape(source, rows)) and (by_name != "adjacency" or found == "multiline"):
            return found
    if "file" in source.reading:
        return "csv"
    all_numbers = bool(rows) and all(len(cells) > 1 and all(map(is_number, cells)) for _, cells in rows)
    if (
        all_numbers
        and by_name not in ("adjacency", "metis", "tgf")
        and not any("," in cell for _, cells in rows for cell in cells[:2])
    ):
        one_tab_each = "\t" in source.sample and 2 * source.sample.count("\t\t") < len(rows)
        has_empty_cell = one_tab_each and (b"\t\t" in source.data or b"\n\t" in source.data)
        return "tsv" if has_empty_cell else "edgelist"
    if by_name not in (None, "csv", "tsv"):
        return by_name
    if rows and any(delimiter in source.sample for delimiter in ",;\t|"):
        delimiter, fit = delimited.choose_delimiter(source, "\t,;|" if by_name == "tsv" else ",;\t|")
        # Blanks include tabs, so a tab that splits every line wins a tie too: the names may have spaces.
        blanks = delimited.table_fit(rows)
        if fit > blanks or (fit[2] and fit[:2] >= blanks[:2] and (by_name or delimiter == "\t" or fit == blanks)):
            return "tsv" if delimiter == "\t" else "csv"
    return "edgelist"
