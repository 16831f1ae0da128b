"""Every example in the manual runs, in the order of its page."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import portfolio
from portfolio.solvers import registry
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    for folder in ("instances", "portfolio"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    for name, code in re.findall(r"(?ms)^```python (\S+)\n(.*?)^```", page.read_text()):
        (tmp_path / name).write_text(code)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    settings = {"cwd": tmp_path, "env": os.environ | {"PATH": path}, "capture_output": True, "text": True}
    lines = [line for block in blocks(page, "sh") for line in block.splitlines() if "pip install" not in line]
    commands = [["bash", "-o", "pipefail", "-c", line] for line in lines]
    for command in commands + [[sys.executable, "-P", "-c", code] for code in blocks(page, "python")]:
        done = subprocess.run(command, check=False, **settings)
        assert done.returncode == 0, (command, done.stderr)


def test_links_lead_somewhere():
    links = [
        (page, *link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    ]
    assert links
    for page, name, anchor in links:
        text = (page.parent / name if name else page).read_text()
        headings = [
            re.sub(r"[^\w -]", "", line).strip().lower().replace(" ", "-") for line in re.findall(r"(?m)^#+ .*", text)
        ]
        assert not anchor or anchor in headings, (page.name, name, anchor)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in portfolio.__all__ if name.islower()])
def test_each_public_function_has_an_example_that_runs(name, tmp_path, monkeypatch):
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("portfolio.solvers.registry._solvers", dict(registry._solvers))
    text = getattr(portfolio, name).__doc__
    example = doctest.DocTestParser().get_doctest(text, {"portfolio": portfolio}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)
