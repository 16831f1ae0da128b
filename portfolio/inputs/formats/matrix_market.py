"""Matrix Market: a square matrix, sparse or dense, as the adjacency matrix."""

import re
from functools import partial

from portfolio.inputs.formats.numbered import NumberedBuilder, is_nonzero, read_dense
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.matrix import doubt_stored_zero
from portfolio.inputs.text.source import Source, content_lines

_ZERO_ENTRY = rb"\n[ \t]*\d+[ \t]+\d+(?:[ \t]+[-+]?[0.]+(?:[eE][-+]?\d+)?)+[ \t]*(?![^\r\n])"


def read(source: Source) -> InputGraph:
    """Read the matrix as a graph in which entry (i, j) is an arc from i to j."""
    banner = source.sample.lstrip().partition("\n")[0].lower().split()
    if len(banner) < 5 or not banner[0].endswith("%matrixmarket") or banner[2] not in ("coordinate", "array"):
        raise source.error(1, "expected '%%MatrixMarket matrix coordinate|array FIELD SYMMETRY'")
    if banner[4] != "general":
        raise source.undirected(1, f"the matrix is {banner[4]}")
    if banner[3] == "complex" and source.weight:
        raise source.error(1, "complex entries are no weights")
    lines = content_lines(source.data)
    size_line, _, size = next(lines, (1, "", []))
    if len(size) != (3 if banner[2] == "coordinate" else 2):
        raise source.error(size_line, "expected the matrix's size")
    builder = NumberedBuilder(source, size_line, size[0])
    if builder.integer(size_line, size[1]) != builder.count:
        raise source.error(size_line, f"a {size[0]} by {size[1]} matrix is not square, so it is no adjacency matrix")
    if banner[2] == "coordinate":
        entries = b"".join(re.split(rb"\r\n?|\n", source.data, maxsplit=size_line)[size_line:])
        builder.arc_lines(size_line + 1, entries)
        if banner[3] != "pattern" and (zero := re.search(_ZERO_ENTRY, b"\n" + entries)):
            doubt_stored_zero(source, size_line + 1 + entries.count(b"\n", 0, zero.start()))
        builder.expect_arcs(size_line, builder.integer(size_line, size[2]))
    else:
        if banner[3] == "complex":  # one part that is not zero stands for the entry
            lines = ((n, line, [max(parts, key=partial(is_nonzero, source, n))]) for n, line, parts in lines)
        read_dense(builder, size_line, lines, by_rows=False)
    return builder.graph()
