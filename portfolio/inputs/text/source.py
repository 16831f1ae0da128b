"""From a path to clean text: read, decompress, and convert any encoding to UTF-8."""

from __future__ import annotations

import codecs
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO

from portfolio.errors import InputError
from portfolio.files import plain_suffix
from portfolio.inputs import limits
from portfolio.inputs.catalog import declared_encoding
from portfolio.inputs.report import Place, Report
from portfolio.inputs.text import unsupported
from portfolio.inputs.text.unpacking import read_file, unpack

Line = tuple[int, str, list[str]]  # its number, its text and its words

_SAMPLE_BYTES = 1 << 16
# A comment in any of the formats, or an empty line, with the line end before it. A block may be cut short.
_COMMENT = rb"\n[ \t]*(?:(?s:/\*.*?(?:\*/|\Z)|<!--.*?(?:-->|\Z))|(?:[#%]|//|c[ \t]|comment ).*|(?=[\r\n]))"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(eq=False, repr=False)
class Source(Report):
    """An input file's content, together with the options and notices of its reading."""

    data: bytes = b""  # UTF-8, with no byte-order mark and no NUL
    parquet: bytes = b""  # a whole Parquet file, which has no text
    suffix: str = ""  # of the file's name, or what a code block's language amounts to
    delimiter: str = ""  # if the file declares one
    unknown_cells: dict[tuple[int, int], str] = field(default_factory=dict)  # by line and column: why it has no value

    @cached_property
    def text(self) -> str:
        return self.data.decode()

    @cached_property
    def sample(self) -> str:
        """About the first 64 KiB of the text beyond any comments, in whole lines. Formats are detected from it."""
        size = _SAMPLE_BYTES if b"\n" in self.data[:_SAMPLE_BYTES] else 16 * _SAMPLE_BYTES
        while size < len(self.data) and len(re.sub(_COMMENT, b"", b"\n" + self.data[:size])) < _SAMPLE_BYTES // 2:
            size *= 4
        sample = self.data[:size].decode(errors="ignore").replace("\r\n", "\n").replace("\r", "\n")
        return sample if len(self.data) <= size else sample.rpartition("\n")[0] or sample

    def replace_data(self, data: bytes) -> None:
        self.data = data
        for cached in ("text", "sample"):
            vars(self).pop(cached, None)

    def lines(self) -> IO[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), encoding="utf-8")

    def line_at(self, position: int) -> int:
        return _line_number(self.text[:position])

    def place_of(self, name: object) -> Place:
        found = re.search(rf"(?<![\w.]){re.escape(str(name))}(?![\w.])", self.text)
        return found and self.line_at(found.start())

    def shown_line(self, line: int) -> str:
        return repr(next(itertools.islice(self.lines(), line - 1, None), "").strip()[:80])

    def misspelled(self, line: int, cause: str, way: str = "") -> InputError:
        """Make an InputError that states `cause`, quotes the line of this number, and ends with the advice `way`."""
        return self.error(line, f"{cause}: {self.shown_line(line)}", way)

    @property
    def most_items(self) -> int:
        return limits.UNLISTED_ALLOWANCE + len(self.data)

    def check_count(self, place: Place, count: int, what: str) -> None:
        if count > self.most_items:
            limit = f"the limit of {self.most_items:,} for a file of this size"
            raise self.error(place, f"{count:,} {what} are over {limit}")


def content_lines(data: bytes, first: int = 1) -> Iterator[Line]:
    """Yield (line number from `first`, text, words) for each line that is not blank and starts with no # or %."""
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"), first):
        if (fields := line.split()) and not fields[0].startswith(("%", "#")):
            yield number, line, fields


def _line_number(before: str) -> int:
    return 1 + before.count("\n") + before.count("\r") - before.count("\r\n")


def _decode(source: Source, encoding: str | None) -> None:
    """Convert `source.data` to UTF-8 from `encoding`, or else from UTF-8 or marked UTF-16; or raise InputError."""
    import webencodings

    try:
        if encoding:
            text, source.reading.encoding = source.data.decode(encoding), encoding
        else:
            text, found = webencodings.decode(source.data, "utf-8", errors="strict")
            source.reading.encoding = found.name
        # Files that were joined end to end keep their byte-order marks.
        source.data = text.lstrip("\ufeff").replace("\n\ufeff", "\n").encode()
    except LookupError:
        raise source.error(None, f"there is no text encoding named {encoding!r}; name one with --encoding") from None
    except UnicodeDecodeError as error:
        line = _line_number(error.object[: error.start].decode(error.encoding, errors="replace"))
        cause = f"the text is not {encoding or error.encoding}"
        raise source.error(line, f"{cause}; name its encoding with --encoding, such as cp1252") from None
    except UnicodeError:
        raise source.error(None, f"the text is not {encoding}") from None


def load(source: Source, path: str) -> None:
    """Read a file (`-` is stdin) into `source` as UTF-8 text, CSV for a sheet, or raw Parquet. Raises InputError."""
    data, inner_name, compression = unpack(source.name, read_file(path, source.name))
    source.data, source.suffix = data, plain_suffix(inner_name)
    source.reading.compression, source.reading.encoding = compression, "utf-8"
    source.reading.has_bom = data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, *_WORKBOOKS))
    if refusal := unsupported.by_bytes(data):
        raise source.error(None, refusal)
    if data[:4] == b"PAR1" == data[-4:]:
        source.reading.container, source.parquet, source.data = "parquet", data, b""
        return
    if data.startswith(_WORKBOOKS):
        from portfolio.inputs.text import sheets

        source.reading.container, source.delimiter = "spreadsheet", ","
        source.data, source.unknown_cells = sheets.as_csv(source, data)
    elif source.reading.stated_encoding or not data.isascii():  # a large file of ASCII is spared two copies
        _decode(source, source.reading.stated_encoding or declared_encoding(data))
    if (position := source.data.find(0)) >= 0:
        cause = "this is not a text file: it has a NUL byte; if it is UTF-16 or UTF-32, say so with --encoding"
        raise source.error(_line_number(source.data[:position].decode()), cause)
    source.data = source.data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    if b"\n" not in source.data:
        source.data = source.data.replace(b"\r", b"\n")
