"""Limits that turn a hostile or damaged file into a quick refusal. docs/formats.md lists them."""

MOST_BYTES = 2 << 30  # after decompression
FREE_EXPANSION = 32 << 20  # up to here, any compression ratio passes
MOST_EXPANSION = 500
SHEET_MEMORY = 512 << 20  # for reading a workbook, beyond 1,000 times its size
# A header, or a DOT product such as {a b} -> {c d}, may call for this many vertices or arcs beyond one per byte.
UNLISTED_ALLOWANCE = 5_000_000
