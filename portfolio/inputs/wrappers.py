"""Takes off what is wrapped around a file's content. Line numbers stay as they were."""

import re

from portfolio.inputs.catalog import format_by_suffix
from portfolio.inputs.detection import format_by_opening
from portfolio.inputs.text.source import Source

_BLOCK = r"(?ms)^[ \t]*(`{3,}|~{3,})[ \t]*\{?\.?([\w-]*)[^`\n]*\n(.*?)(^[ \t]*\1[`~]*[ \t\r]*$|\Z)"
_SUFFIX_OF_LANGUAGE = {
    **{name: f".{name}" for name in ("csv", "tsv", "json", "jsonl", "ndjson", "dot", "gv", "gml", "graphml", "gexf")},
    **dict.fromkeys(("", "text", "txt", "plain", "plaintext", "markdown", "md", "xml"), ""),
    "graphviz": ".dot",
    "mermaid": ".mmd",
}
_SEPARATOR = rb'(?i)"?sep=([,;\t|])"?[,;\t]*(?=[\r\n]|\Z)'
_PAGES = (".md", ".markdown", ".mdx", ".qmd", ".rmd")


def _rank(block: re.Match[str]) -> int:
    """Rate how likely a Markdown code block is to hold the graph, from 0 (it does not) to 3.

    It gets 3 if a line begins a Mermaid or DOT graph, as `flowchart` and `digraph` do. Otherwise a block that is not
    empty gets 2 if its language is a format such as csv or json, and 1 if its language says little, as text does,
    or if it has no language and its fence is closed.
    """
    _, language, content, closing = block.groups()
    if re.search(r"(?m)^[ \t]*(flowchart|graph +[TBLR]|(strict +)?digraph\b)", content):
        return 3
    if (suffix := _SUFFIX_OF_LANGUAGE.get(language.lower())) in (None, ".mmd") or not content.strip():
        return 0
    return 2 if suffix else 1 if closing or language else 0


def take_code_block(source: Source) -> None:
    """Cut a Markdown `source` down to the code block with the graph, if any, and set its suffix by the language.

    Adds a notice or a skip if other text is dropped. Raises InputError if several blocks are equally likely.
    """
    if not any(mark in source.data and mark * 3 in source.data for mark in (b"`", b"~")):
        return
    is_page = source.suffix in _PAGES or source.sample.lstrip().startswith(("```", "~~~"))
    if not is_page and (format_by_suffix(source.suffix) or format_by_opening(source)):  # its labels may hold fences
        return
    blocks, outside = list(re.finditer(_BLOCK, source.text)), re.sub(_BLOCK, "", source.text)
    rank, has_table = max(map(_rank, blocks), default=0), re.search(r"(?m)^[ \t|:]*--+[-: ]*\|", outside)
    if not rank or (rank == 1 and has_table):
        return
    block, *rivals = (block for block in blocks if _rank(block) == rank)
    if rivals:
        raise source.error(source.line_at(rivals[0].start()), "more than one code block could hold the graph; split it")
    line = source.line_at(block.start(3))
    if outside.strip() or len(blocks) > 1:
        (source.notice if rank == 3 else source.skip)(f"only the code block from line {line} on was read")
    source.suffix = _SUFFIX_OF_LANGUAGE.get(block[2].lower(), "")
    source.replace_data(b"\n" * (line - 1) + block[3].encode())


def take_delimiter_line(source: Source) -> None:
    """Remove a first line such as Excel's `sep=;`, and record the delimiter that it declares."""
    if source.data[:5].lower().lstrip(b'"').startswith(b"sep=") and (found := re.match(_SEPARATOR, source.data)):
        source.delimiter = found[1].decode()
        source.replace_data(source.data[found.end() :])
