"""Tells a file's format by its content, and by its name where the content leaves a doubt."""

import re

from portfolio.inputs.catalog import DOT_AFTER_TEXT, FORMATS, format_by_suffix
from portfolio.inputs.detection.line_formats import line_format
from portfolio.inputs.formats import delimited
from portfolio.inputs.marks import OWN_OPENING
from portfolio.inputs.report import ColumnChoice
from portfolio.inputs.table.columns import is_number
from portfolio.inputs.table.table import TextTable
from portfolio.inputs.text import unsupported
from portfolio.inputs.text.source import Source

_MERMAID = r"(?m)(?:^|>|%%)[ \t]*(flowchart(-elk)?|graph)( +(TB|TD|BT|BR|RL|LR))? *(?=;|%%|\r?$)"


def format_by_opening(source: Source) -> str | None:
    if source.sample.lstrip()[:20].lower().lstrip("%").startswith("matrixmarket"):
        return "mtx"
    first = next((line for line in map(str.strip, source.sample.split("\n")) if line and line[0] not in "#%"), " ")
    for entry in FORMATS.values():
        if first[0] in entry.initials and re.match(entry.opening, source.sample):
            is_undirected_dot = entry.name == "dot" and first.startswith("graph")
            return "mermaid" if is_undirected_dot and _is_mermaid(source) else entry.name
    return None


def _embedded_format(source: Source) -> str | None:
    """Detect DOT between log lines, Mermaid in a page, or GraphML or GEXF by weaker signs. Refuse any other XML."""
    if "digraph" in source.sample and re.search(DOT_AFTER_TEXT, source.sample):
        return "dot"
    if _is_mermaid(source):
        return "mermaid"
    if re.match(r"(?i)\s*<(\?xml|!doctype|!--|html|svg|table)", source.sample):
        if source.suffix in (".graphml", ".gexf") or "<!ENTITY" in source.sample:
            return format_by_suffix(source.suffix) or "graphml"
        raise source.error(1, "this is XML or HTML, but neither GraphML nor GEXF")
    return None


def _is_mermaid(source: Source) -> bool:
    """Whether the text has a Mermaid header and further signs, as a bare `graph` could also be DOT or a vertex.

    A page or a front matter can be of any length, so such a text is searched beyond its sample.
    """
    text = source.text if source.sample.lstrip().startswith(("<", "---", "%%{")) else source.sample
    if not (("flowchart" in text or "graph" in text) and (header := re.search(_MERMAID, text))):
        return False
    signs = r"--(>|&gt;)" if header[1] == "graph" and not header[3] else r"--|==|-\.|\[|\("
    return source.suffix in (".mmd", ".mermaid") or bool(re.compile(signs).search(text, header.end()))


def detect_format(source: Source) -> str:
    if source.data.startswith(OWN_OPENING.encode()):
        return "edgelist"
    if not source.reading.container and (found := format_by_opening(source) or _embedded_format(source)):
        return found
    by_name = format_by_suffix(source.suffix)
    if source.suffix == ".lgl":
        raise source.error(None, "this is LGL, and is not read as it is; write it as NCOL or GraphML")
    rows = TextTable(source, " ").sample
    if source.columns == ColumnChoice() and by_name in (None, "csv", "tsv", "adjacency"):
        if refusal := unsupported.by_text(source.sample):
            raise source.error(None, refusal)
        if (found := line_format(source, rows)) and (by_name != "adjacency" or found == "multiline"):
            return found
    if source.reading.container or source.delimiter:
        return "tsv" if source.delimiter == "\t" else "csv"
    all_numbers = bool(rows) and all(len(cells) > 1 and all(map(is_number, cells)) for _, cells in rows)
    has_commas = any("," in cell for _, cells in rows for cell in cells[:2])
    if all_numbers and not has_commas and by_name not in ("adjacency", "metis", "tgf"):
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
