"""Takes off what is wrapped around a file's content. Line numbers stay as they were."""

import re
from collections.abc import Callable
from typing import NamedTuple

from portfolio.inputs.text.source import Source

_FENCE = r"(?m)^[ \t]*(`{3,}|~{3,})[ \t]*\{?\.?([\w-]*)[^`\n]*\n"
_SUFFIX_OF_LANGUAGE = {
    **{name: f".{name}" for name in ("csv", "tsv", "json", "jsonl", "ndjson", "dot", "gv", "gml", "graphml", "gexf")},
    **dict.fromkeys(("", "text", "txt", "plain", "plaintext", "markdown", "md", "xml"), ""),
    "graphviz": ".dot",
    "mermaid": ".mmd",
}
_SEPARATOR = rb'(?i)"?sep=([,;\t|])"?[,;\t]*(?=[\r\n]|\Z)'
_PAGES = (".md", ".markdown", ".mdx", ".qmd", ".rmd")


class _Block(NamedTuple):
    start: int
    end: int
    language: str
    rank: int  # how sure it is to hold the graph: 2 by its content, 1 by its language, 0 if neither speaks against it


def _blocks(text: str) -> tuple[list[_Block], str]:
    """The fenced code blocks that could hold a graph, and all text outside the blocks."""
    blocks, outside, at, fence = [], [], 0, re.compile(_FENCE)
    while opening := fence.search(text, at):
        closing = re.compile(rf"(?m)^[ \t]*{opening[1]}[`~]*[ \t\r]*$|\Z").search(text, opening.end())
        assert closing is not None
        outside.append(text[at : opening.start()])
        at, language, content = closing.end(), opening[2].lower(), text[opening.end() : closing.start()]
        if re.search(r"(?m)^[ \t]*(flowchart|graph +[TBLR]|(strict +)?digraph\b)", content):
            blocks.append(_Block(opening.end(), closing.start(), language, 2))
        elif language in _SUFFIX_OF_LANGUAGE and language != "mermaid" and content.strip() and (closing[0] or language):
            blocks.append(_Block(opening.end(), closing.start(), language, int(bool(_SUFFIX_OF_LANGUAGE[language]))))
        else:
            outside.append(content)
    return blocks, "".join([*outside, text[at:]])


def take_code_block(source: Source, is_other_format: Callable[[], bool]) -> None:
    """Keep only the code block of a Markdown page that holds the graph, if there is one.

    `is_other_format` tells if the file's name or opening is that of another format, whose labels may hold fences.
    """
    if not any(mark in source.data and mark * 3 in source.data for mark in (b"`", b"~")):
        return
    is_page = source.suffix in _PAGES or source.sample.lstrip().startswith(("```", "~~~"))
    if not is_page and is_other_format():
        return
    blocks, outside = _blocks(source.text)
    if not blocks:
        return
    rank = max(block.rank for block in blocks)
    block, *rivals = (block for block in blocks if block.rank == rank)
    if rank == 0 and re.search(r"(?m)^[ \t|:]*--+[-: ]*\|", outside):
        return  # the page has a table
    if rivals:
        fence = source.line_at(rivals[0].start) - 1
        raise source.error(fence, "more than one code block could hold the graph; split it")
    line = source.line_at(block.start)
    if outside.strip() or len(blocks) > 1:
        (source.notice if rank == 2 else source.skip)(f"only the code block from line {line} on was read")
    source.suffix = _SUFFIX_OF_LANGUAGE.get(block.language, "")
    source.replace_data(b"\n" * (line - 1) + source.text[block.start : block.end].encode())


def take_delimiter_line(source: Source) -> None:
    """Remove a first line such as Excel's `sep=;`, and record the delimiter that it declares."""
    if source.data[:5].lower().lstrip(b'"').startswith(b"sep=") and (found := re.match(_SEPARATOR, source.data)):
        source.delimiter = found[1].decode()
        source.replace_data(source.data[found.end() :])
