"""From a path to clean text: read, decompress, and convert any encoding to UTF-8."""

from __future__ import annotations

import codecs
import copy
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO

from portfolio.errors import InputError
from portfolio.files import plain_suffix
from portfolio.inputs import limits
from portfolio.inputs.report import Place, Report
from portfolio.inputs.text import unsupported
from portfolio.inputs.text.unpacking import decompress, read_file

_SAMPLE_BYTES = 1 << 16
# A comment in any of the formats, or an empty line, with the line end before it. A block may be cut short.
_COMMENT = rb"\n[ \t]*(?:(?s:/\*.*?(?:\*/|\Z)|<!--.*?(?:-->|\Z))|(?:[#%]|//|c[ \t]|comment ).*|(?=[\r\n]))"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(eq=False, repr=False)
class Source(Report):
    """A file's text, with the report on it."""

    data: bytes = b""  # UTF-8, with no byte-order mark and no NUL; or a whole Parquet file
    suffix: str = ""  # of the file's name, or what a code block's language amounts to
    delimiter: str = ""  # if the file declares one
    has_noted_comment: bool = False
    unknown_cells: dict[tuple[int, int], str] = field(default_factory=dict)  # by line and column: why it has no value

    @cached_property
    def text(self) -> str:
        return self.data.decode()

    @cached_property
    def sample(self) -> str:
        """The first whole lines, to tell formats and layouts apart. Comments do not count toward its size."""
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

    @property
    def is_parquet(self) -> bool:
        return self.reading.container == "parquet"

    @property
    def most_items(self) -> int:
        return limits.UNLISTED_ALLOWANCE + len(self.data)

    def check_count(self, place: Place, count: int, what: str) -> None:
        if count > self.most_items:
            limit = f"the limit of {self.most_items:,} for a file of this size"
            raise self.error(place, f"{count:,} {what} are over {limit}")

    def too_deep(self, line: int, what: str) -> InputError:
        return self.error(line, f"{what} are nested over the limit of {limits.DEEPEST_NESTING}")

    def note_comment(self, line: int) -> None:
        """Tell of a line that was skipped as a comment, though it could be data. Only the first one is named."""
        if not self.has_noted_comment:
            self.has_noted_comment = True
            way = "if they hold data, quote or rename their first names"
            self.guess(f"line {line} and any like it were skipped as comments; {way}")

    def afresh(self) -> Source:
        """A copy for another reading of the same text."""
        other = copy.copy(self)
        other.notices, other.guesses, other.reading = list(self.notices), list(self.guesses), copy.copy(self.reading)
        return other


def content_lines(data: bytes, first: int = 1) -> Iterator[tuple[int, str, list[str]]]:
    """The number, the text and the words of each line that is neither empty nor a comment."""
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"), first):
        if (fields := line.split()) and not fields[0].startswith(("%", "#")):
            yield number, line, fields


def _line_number(before: str) -> int:
    return 1 + before.count("\n") + before.count("\r") - before.count("\r\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 and min(even, odd) <= max(even, odd) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML declaration or DOT's charset attribute names, unless it is a UTF, ASCII or unknown."""
    found = re.search(rb"""(?:^\s*<\?xml[^>]*encoding|\bcharset)\s*=\s*["']?([\w-]+)""", data[:4096])
    try:
        encoding = codecs.lookup(found[1].decode()).name if found else None
    except LookupError:
        return None
    return None if encoding is None or encoding.startswith(("utf", "ascii")) else encoding


def _decode(source: Source, encoding: str) -> None:
    try:
        source.data = source.data.decode(encoding).encode()
    except LookupError:
        raise InputError(f"there is no text encoding named {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = _line_number(source.data[: error.start].decode(encoding, errors="replace"))
        raise source.error(line, f"the text is not valid {encoding}; name its encoding with --encoding") from None
    except UnicodeError:
        raise source.error(None, f"the text is not valid {encoding}") from None
    source.reading.encoding = encoding


def _convert(source: Source, encoding: str | None) -> None:
    if encoding := encoding or _marked_encoding(source.data):
        _decode(source, encoding)
    elif not source.data.isascii():
        try:
            source.data.decode()  # text that is valid UTF-8 is hardly ever anything else, whatever it declares
        except UnicodeDecodeError:
            _decode_legacy(source)
    while source.data.startswith(codecs.BOM_UTF8):
        source.data = source.data[3:]
    if not source.data.isascii():  # files that were joined end to end keep their marks
        source.data = source.data.replace(b"\n" + codecs.BOM_UTF8, b"\n")


def _decode_legacy(source: Source) -> None:
    if source.data.startswith(codecs.BOM_UTF8):
        _decode(source, "utf-8")
    elif declared := _declared_encoding(source.data):
        _decode(source, declared)
    else:
        # A wrong guess among one-byte code pages misspells names, but keeps different names different.
        if re.search(rb"[\xc2-\xdf][\x80-\xbf][ -~]|[\xe0-\xef][\x80-\xbf]{2}[ -~]", source.data):
            source.guess("parts of the file look like UTF-8; a name spelled in both encodings counts as two vertices")
        guess = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", source.data) else "cp1252"
        _decode(source, guess)
        source.guess(f"the file is not UTF-8 and was read as {guess}; if names look wrong, pass --encoding")


def load(path: str, encoding: str | None = None) -> Source:
    """Load a file, or standard input for `-`, as UTF-8 text. A spreadsheet becomes CSV, and Parquet stays as it is."""
    name = "<stdin>" if path == "-" else path
    data, compression = decompress(name, read_file(path, name))
    source = Source(name, data=data, suffix=plain_suffix(name))
    source.reading.compression, source.reading.encoding = compression, "utf-8"
    if refusal := unsupported.by_bytes(data):
        raise source.error(None, refusal)
    if data[:4] == b"PAR1" == data[-4:]:
        source.reading.container = "parquet"
        return source
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from portfolio.inputs.text import sheets

        source.reading.container, source.delimiter, encoding = "spreadsheet", ",", "utf-8"
        source.data, source.unknown_cells = sheets.as_csv(source, data)
    source.reading.has_bom = data.startswith((codecs.BOM_UTF8, *dict(_BYTE_ORDER_MARKS), b"PK", b"\xd0\xcf"))
    _convert(source, encoding)
    if (position := source.data.find(0)) >= 0:
        raise source.error(_line_number(source.data[:position].decode()), "this is not a text file: it has a NUL byte")
    source.data = source.data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    if b"\n" not in source.data:
        source.data = source.data.replace(b"\r", b"\n")
    return source
