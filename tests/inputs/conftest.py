import pytest

from portfolio import InputError, read_graph


@pytest.fixture
def read(tmp_path):
    def read(content, name="graph", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_graph(tmp_path / name, **options)

    return read


@pytest.fixture
def assert_skip(read):
    """Asserts that a file is read with a notice, which a strict reading turns into a refusal. Returns the graph."""

    def assert_skip(content, notice, name="graph", **options):
        graph = read(content, name, **options)
        assert notice in " ".join(graph.notices)
        with pytest.raises(InputError, match="strict reading refuses"):
            read(content, name, strict=True, **options)
        return graph

    return assert_skip


@pytest.fixture
def assert_doubt(read):
    """Asserts that a file is refused for this cause, unless it is taken as written. Returns the graph as written."""

    def assert_doubt(content, cause, name="graph", **options):
        with pytest.raises(InputError, match=cause):
            read(content, name, **options)
        return read(content, name, as_written=True, **options)

    return assert_doubt
