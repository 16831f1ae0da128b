"""The formats, one line each. A format's module is loaded only when a file needs it."""

import importlib
import re
from types import ModuleType
from typing import NamedTuple


class Format(NamedTuple):
    name: str
    module: str  # in `formats`
    suffixes: str = ""
    initials: str = ""  # what its first line of content can start with, which spares compiling `opening`
    opening: str = ""  # a pattern that matches the start of a file in this format
    has_columns: bool = False  # column and header options apply


# In these patterns, a text can be split into comments in only one way, so a failing match stays quick.
DOT_BLANKS = r"\s*(?:(?:(?://|\#)[^\r\n]*(?![^\r\n])|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/)\s*)*"
_DOT_NAME = r'(?:(?:"(?:[^"\\]|\\.)*"|<.*>|[^\s{]+)' + DOT_BLANKS + ")?"
_DOT = rf"(?i){DOT_BLANKS}(strict\s+)?(di)?graph\b{DOT_BLANKS}{_DOT_NAME}\{{"
DOT_AFTER_TEXT = rf"(?:^|(?<=[\r\n]))[ \t]*(?:\x1b\[[\d;]*m)*(?=(?:strict\s+)?digraph\b\s*{_DOT_NAME}\{{)"
_GML = r'(?i)(?:\s|#.*\n|(?:creator|version|comment)\s+(?:"[^"]*"|[^\s"]\S*\s))*graph\s*\['
_DIMACS = r"(?:\s|[%#].*\n|c\b.*\n)*p[ \t]+\S+[ \t]+\d+[ \t]+\d+\s*(\n[acenv]\b|$)"
_XML_ENCODING = rb"""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)"""
_DOT_ENCODING = rb"""(?s)\bdigraph\b.*?\bcharset\s*=\s*"?([\w-]+)"""

FORMATS = {
    entry.name: entry
    for entry in (
        Format("edgelist", "edge_list", has_columns=True),
        Format("csv", "delimited", ".csv", has_columns=True),
        Format("tsv", "delimited", ".tsv .tab", has_columns=True),
        Format("adjacency", "adjacency_list", ".adjlist"),
        Format("multiline", "multiline"),
        Format("arrows", "arrows"),
        Format("matrix", "matrix"),
        Format("metis", "metis", ".metis"),
        Format("flow", "flow"),
        Format("sif", "sif", ".sif"),
        Format("tgf", "tgf", ".tgf"),
        Format("gdf", "gdf", ".gdf", "nNeE", r"(?i)(?:\s|[%#].*\n)*(node|edge)def>"),
        Format("mermaid", "mermaid", ".mmd .mermaid"),
        Format("dot", "dot", ".dot .gv", "sSdDgG/", _DOT),
        Format("graphml", "graphml", ".graphml", "<", r"(?s)\s*(?=<).*?<(\w+:)?graphml[\s>]"),
        Format("gml", "gml", ".gml", "gGCcVv", _GML),
        Format("gexf", "gexf", ".gexf", "<", r"(?s)\s*(?=<).*?<(\w+:)?gexf[\s>]"),
        Format("pajek", "pajek", ".paj", "*", r"(?i)(?:\s|[%#].*\n)*\*(vertices|network|partition|vector)\b"),
        Format("mtx", "matrix_market", ".mtx"),
        Format("dimacs", "dimacs", ".dimacs", "cp", _DIMACS),
        Format(
            "json", "json_file", ".json .jsonl .ndjson", "{[", r'\s*(\{\s*["}]|\[\s*([\[{]|\]\s*$))', has_columns=True
        ),
    )
}


def load_reader(module: str) -> ModuleType:
    return importlib.import_module(f"portfolio.inputs.formats.{module}")


def format_by_suffix(suffix: str) -> str | None:
    return next((entry.name for entry in FORMATS.values() if suffix in entry.suffixes.split()), None)


def declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML or DOT file declares. None for none or a UTF, or after a UTF-8 byte-order mark."""
    found = re.search(_XML_ENCODING, data[:4096]) or re.search(_DOT_ENCODING, data[:4096])
    is_marked = data.startswith(b"\xef\xbb\xbf")
    return found[1].decode() if found and not is_marked and not found[1].lower().startswith(b"utf") else None
