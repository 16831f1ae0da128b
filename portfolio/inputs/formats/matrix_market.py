"""Matrix Market: a square matrix, sparse or dense, as the adjacency matrix."""

from portfolio.graph.named import RawGraph
from portfolio.inputs.formats.numbered import DenseMatrix, NumberedBuilder, content_lines, is_nonzero
from portfolio.inputs.text.source import Source


def read(source: Source) -> RawGraph:
    """Entry (i, j) is an arc from i to j."""
    banner = source.sample.lstrip().partition("\n")[0].lower().split()
    if len(banner) < 5 or not banner[0].endswith("%matrixmarket") or banner[2] not in ("coordinate", "array"):
        raise source.error(1, "expected '%%MatrixMarket matrix coordinate|array FIELD SYMMETRY'")
    if banner[4] != "general":
        raise source.undirected(1, f"the matrix is {banner[4]}")
    if banner[3] == "complex" and source.weight:
        raise source.error(1, "complex entries are no weights")
    lines = content_lines(source)
    size_line, _, size = next(lines, (1, "", []))
    if len(size) != (3 if banner[2] == "coordinate" else 2):
        raise source.error(size_line, "expected the matrix's size")
    builder = NumberedBuilder(source, size_line, size[0])
    if builder.integer(size_line, size[1]) != builder.count:
        raise source.error(size_line, f"a {size[0]} by {size[1]} matrix is not square, so it is no adjacency matrix")
    if banner[2] == "coordinate":
        for number, _, fields in lines:
            builder.arc(number, fields)
        builder.expect_arcs(size_line, builder.integer(size_line, size[2]))
    else:
        matrix = DenseMatrix(builder, size_line, by_rows=False)
        for number, _, fields in lines:
            if banner[3] == "complex":
                if len(fields) != 2:
                    raise source.error(number, "expected a real and an imaginary part")
                fields = [next((part for part in fields if is_nonzero(source, number, part)), "0")]
            matrix.take(number, fields)
        matrix.finish()
    return builder.graph()
