"""The view of a run."""

import logging
import re

import pytest

import portfolio
from questions import KINDS, question
from support import funnel, worker_arcs, write_arcs


def improvements(lines):
    rows = (re.fullmatch(r" *([\d.]+) +([\d,.]+) +([\d,.]+) +.*%  (\S+)", line) for line in lines)
    return [(*(float(cell.replace(",", "")) for cell in row.groups()[:3]), row[4]) for row in rows if row]


def test_the_command_logs_to_standard_error_and_prints_the_same_result(tmp_path):
    done = funnel("solve", write_arcs(tmp_path / "graph.txt", worker_arcs()), "--log", apart=True)
    lines = done.stderr.splitlines()
    assert re.fullmatch(rf"graph: \d+ vertices, {len(worker_arcs())} arcs; deleting arcs", lines[0])
    assert re.match(r"reduction: left \d+ open vertices in \d+ component", lines[1])
    times, lowers, uppers, solvers = map(list, zip(*improvements(lines), strict=True))
    assert (times, lowers, uppers) == (sorted(times), sorted(lowers), sorted(uppers, reverse=True))
    assert lowers[0] < lowers[-1] == uppers[-1] < uppers[0]
    assert done.stdout.startswith(f"distance {uppers[-1]:.0f}, certified optimal")
    efforts = {row[0]: row[1:] for row in map(str.split, lines[-12:]) if row}
    assert sum(map(int, efforts[solvers[-1]][1:])) > 0
    assert "checker" in efforts


@pytest.mark.parametrize("kind", KINDS)
def test_python_logs_through_logging_and_only_on_request(kind, caplog, capsys):
    asked = question(kind, 3)
    with caplog.at_level(logging.INFO):
        portfolio.solve(asked.graph, **asked.keywords)
    assert not caplog.records
    result = portfolio.solve(asked.graph, log=True, **asked.keywords)
    assert {(record.name, record.levelno) for record in caplog.records} == {("portfolio", logging.INFO)}
    assert improvements(caplog.messages)[-1][1:3] == (result.distance, result.distance)
    assert not capsys.readouterr().err
