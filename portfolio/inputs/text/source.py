"""From a path to clean text: read, decompress, and convert any encoding to UTF-8."""

from __future__ import annotations

import codecs
import dataclasses
import io
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, NamedTuple

from portfolio.errors import InputError
from portfolio.inputs import limits
from portfolio.inputs.text import unsupported
from portfolio.inputs.text.unpacking import decompress, read_file
from portfolio.inputs.weighing import Weighing

_SAMPLE_BYTES = 1 << 16
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class ColumnChoice(NamedTuple):
    """The user's options. A column is a header name, or a number from 1."""

    tail: str | None = None
    head: str | None = None
    header: bool | None = None
    lists: bool | None = None  # whether a cell may hold several names


@dataclass(eq=False, repr=False)
class Source:
    """A file's text, and what its reader has to tell about it."""

    name: str
    data: bytes  # UTF-8, with no byte-order mark and no NUL
    notices: list[str] = field(default_factory=list)
    reading: dict[str, str] = field(default_factory=dict)
    columns: ColumnChoice = field(default_factory=ColumnChoice)
    format_was_named: bool = False  # by the user, so a reader need not doubt it
    weight: bool | str = False

    @cached_property
    def weighing(self) -> Weighing:
        bare = Source(self.name, b"", self.notices)  # no cycle, so that the text is freed at once
        return Weighing(self.weight, bare.error, bare.notice)

    @cached_property
    def text(self) -> str:
        return self.data.decode()

    @cached_property
    def sample(self) -> str:
        """The first whole lines, to tell formats and layouts apart."""
        sample = self.data[:_SAMPLE_BYTES].decode(errors="ignore").replace("\r\n", "\n").replace("\r", "\n")
        return sample if len(self.data) <= _SAMPLE_BYTES else sample.rpartition("\n")[0] or sample

    def replace_text(self, text: str) -> None:
        self.data = text.encode()
        for cached in ("text", "sample"):
            vars(self).pop(cached, None)

    def lines(self) -> IO[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), encoding="utf-8")

    def line_at(self, position: int) -> int:
        return _line_number(self.text[:position])

    def line_at_byte(self, position: int) -> int:
        return _line_number(self.data[:position].decode(errors="ignore"))

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def undirected(self, line: int | None, evidence: str) -> InputError:
        return self.error(line, f"the graph is undirected ({evidence}), and funnels need directed arcs")

    def check_count(self, line: int, count: int, what: str) -> None:
        if count > (most := limits.UNLISTED_ALLOWANCE + len(self.data)):
            raise self.error(line, f"{count:,} {what} are over the limit of {most:,} for a file of this size")

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)

    def afresh(self) -> Source:
        """For another reading of the same text."""
        return dataclasses.replace(self, notices=list(self.notices), reading=dict(self.reading))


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
    """From an XML declaration or DOT's charset attribute."""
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
    source.reading["encoding"] = encoding


def _convert(source: Source, encoding: str | None) -> None:
    source.reading["encoding"] = "utf-8"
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
            source.notice("parts of the file look like UTF-8; a name spelled in both encodings counts as two vertices")
        guess = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", source.data) else "cp1252"
        _decode(source, guess)
        source.notice(f"the file is not UTF-8 and was read as {guess}; if names look wrong, pass --encoding")


def load(path: str, encoding: str | None = None) -> Source:
    """`-` is standard input."""
    name = "<stdin>" if path == "-" else path
    data, compression = decompress(name, read_file(path, name))
    source = Source(name, data, reading={"compression": compression} if compression else {})
    if refusal := unsupported.by_bytes(data):
        raise source.error(None, refusal)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or data[:4] == b"PAR1" == data[-4:]:
        from portfolio.inputs.text import sheets

        source.reading["file"] = "parquet" if data[:4] == b"PAR1" else "spreadsheet"
        source.data, encoding = sheets.as_csv(name, data, source.notice), "utf-8"
    _convert(source, encoding)
    if (position := source.data.find(0)) >= 0:
        raise source.error(_line_number(source.data[:position].decode()), "this is not a text file: it has a NUL byte")
    if source.data.endswith(b"\x1a"):  # the end-of-file mark of DOS
        source.data = source.data[:-1]
    return source
