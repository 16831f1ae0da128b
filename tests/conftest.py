import compileall
import os
import sys
import uuid
from importlib import import_module
from pathlib import Path

import pytest

# `python -m pytest` puts the checkout first on the path. The tests are for the installed package.
ROOT = Path(__file__).parent.parent.resolve()
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != ROOT]
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin in each process that imports NumPy


def pytest_configure():
    """Where Python may not write bytecode, each of the many processes that tests start would compile the package."""
    for package in ("portfolio", "portfolio.models"):
        compileall.compile_dir(import_module(package).__path__[0], quiet=2)


@pytest.fixture
def mark(monkeypatch):
    """Marks the processes that a test starts, and fails the test if one outlives it."""
    if sys.platform != "linux":
        pytest.skip("needs /proc")
    support = import_module("support")
    value = uuid.uuid4().hex
    monkeypatch.setenv("FUNNEL_TEST_MARK", value)
    yield value
    support.wait_until(lambda: not support.marked_processes(value))


@pytest.fixture
def pool():
    """Keeps a back end's worker from one run to the next."""
    with import_module("portfolio.race.process").WorkerPool() as pool:
        yield pool


@pytest.fixture
def plug_in(tmp_path, monkeypatch):
    """Installs functions of faulty_solvers.py as a third party would, for this process and its children."""

    def install(*names):
        metadata = tmp_path / "site" / "faulty-1.0.dist-info"
        metadata.mkdir(parents=True)
        (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: faulty\nVersion: 1.0\n")
        entries = "".join(f"{name} = faulty_solvers:{name}\n" for name in names)
        (metadata / "entry_points.txt").write_text(f"[funnel_portfolio.solvers]\n{entries}")
        monkeypatch.syspath_prepend(metadata.parent)
        monkeypatch.setenv("PYTHONPATH", f"{metadata.parent}:{ROOT / 'tests'}", prepend=os.pathsep)

    return install
