"""Messages between the race and a worker: one byte of kind, eight of length, then the payload.

The race sends pickles. Workers answer with raw bytes and JSON, since the race trusts nothing that they send.
"""

import struct
from collections.abc import Iterator

# To the worker.
ASSIGN = b"A"
UPDATE = b"U"
LOAD = b"?"  # a function and modules to import ahead of a task; answered by DONE
# To the race.
SOLUTION = b"S"
BOUND = b"B"
PROOF = b"P"
COUNTERS = b"C"
CORES = b"W"
DONE = b"D"
CRASHED = b"X"  # the reason, and after a zero byte any traceback
NO_MEMORY = b"M"
NONSENSE = b"N"
BAD_OPTION = b"O"

_TO_WORKER = (ASSIGN, UPDATE, LOAD)
_KINDS = (*_TO_WORKER, SOLUTION, BOUND, PROOF, COUNTERS, CORES, DONE, CRASHED, NO_MEMORY, NONSENSE, BAD_OPTION)
_HEADER = struct.Struct("<cQ")
_LONGEST = 1 << 34


def header(kind: bytes, length: int) -> bytes:
    return _HEADER.pack(kind, length)


def frame(kind: bytes, payload: bytes = b"") -> bytes:
    return header(kind, len(payload)) + payload


def take_messages(buffer: bytearray) -> Iterator[tuple[bytes, bytes]]:
    """Remove and yield the complete messages at the front of the buffer. Raises ValueError for garbage."""
    while len(buffer) >= _HEADER.size:
        kind, length = _HEADER.unpack_from(buffer)
        if kind not in _KINDS or length > _LONGEST:
            raise ValueError("an unreadable message")
        end = _HEADER.size + length
        if len(buffer) < end:
            return
        payload = bytes(memoryview(buffer)[_HEADER.size : end])
        del buffer[:end]
        yield kind, payload
