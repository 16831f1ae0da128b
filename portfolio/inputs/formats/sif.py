"""Cytoscape's simple interaction format: a name, a relation, and the names that it has that relation to."""

from portfolio.graph.named import RawGraph
from portfolio.inputs.builder import Builder
from portfolio.inputs.formats.numbered import content_lines
from portfolio.inputs.text.source import Source


def read(source: Source) -> RawGraph:
    """If the file has a tab, only tabs separate."""
    builder, has_tabs, relations = Builder(source), b"\t" in source.data, set()
    for number, line, fields in content_lines(source):
        tail, *rest = [cell.strip() for cell in line.split("\t") if cell.strip()] if has_tabs else fields
        if len(rest) == 1:
            raise source.error(number, "expected a name, a relation and further names")
        builder.vertex(tail)
        relations.update(rest[:1])
        for head in rest[1:]:
            builder.arc(tail, head)
    if len(relations) > 1 or "pp" in relations:
        source.notice(f"each relation ({', '.join(sorted(relations)[:8])}) was read as an arc from the first name")
    return builder.graph()
