"""Chooses the writer for a file name."""

from collections.abc import Callable, Iterator

from portfolio.errors import InputError
from portfolio.files import plain_suffix
from portfolio.formats.catalog import FORMATS, format_by_suffix
from portfolio.formats.shared.document import Document

Writer = Callable[[Document], Iterator[str]]

_NOT_EDGE_LISTS = (
    ".svg",
    ".png",
    ".pdf",
    ".html",
    ".net",
    ".xml",
    ".xls",
    ".xlsx",
    ".zip",
    ".zst",
    ".parquet",
    ".jsonl",
    ".ndjson",
)


def writer_for(path: str) -> Writer:
    """By the file's extension; an unfamiliar one gets an edge list."""
    suffix = plain_suffix(path)
    write: Writer | None = getattr(FORMATS[format_by_suffix(path) or "edgelist"].load(), "write", None)
    if write is None or suffix in _NOT_EDGE_LISTS:
        raise InputError(f"cannot write a graph as {suffix}; use .txt, .csv, .tsv, .dot, .graphml or .json")
    return write
