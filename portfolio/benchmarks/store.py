"""The benchmark store: one SQLite file, to which each finished run is committed on its own."""

from __future__ import annotations

import contextlib
import json
import os
import sqlite3
from collections.abc import Iterator
from typing import Any, NamedTuple

from portfolio.errors import InputError
from portfolio.solvers.registry import RACE

PEER = "peer:"  # starts the name of an outside command
CERTIFY = "--certify"  # among a setup's options, where no solver's can have this name
FORMAT_VERSION = 1
_APPLICATION_ID = 0x46554E4C  # "FUNL"
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS graphs (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, digest TEXT NOT NULL, family TEXT NOT NULL,
    vertices INTEGER, arcs INTEGER, features TEXT, feature_seconds REAL,
    UNIQUE (name, digest)
);
CREATE TABLE IF NOT EXISTS environments (id INTEGER PRIMARY KEY, description TEXT NOT NULL UNIQUE);
CREATE TABLE IF NOT EXISTS runs (
    graph INTEGER NOT NULL REFERENCES graphs, solver TEXT NOT NULL, reduced INTEGER NOT NULL, seed INTEGER NOT NULL,
    time_limit REAL NOT NULL, memory_limit INTEGER NOT NULL, options TEXT NOT NULL,
    status TEXT NOT NULL, lower_bound INTEGER, distance INTEGER, wall_seconds REAL NOT NULL, solve_seconds REAL,
    cpu_seconds REAL, peak_memory INTEGER, cores INTEGER NOT NULL, timeline TEXT NOT NULL, detail TEXT NOT NULL,
    environment INTEGER NOT NULL REFERENCES environments,
    PRIMARY KEY (graph, solver, reduced, seed, time_limit, memory_limit, options)
);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


class Setup(NamedTuple):
    """With a graph, this identifies a run."""

    solver: str
    reduced: bool
    seed: int
    time_limit: float
    memory_limit: int  # 0 for none
    options: str  # JSON

    @property
    def is_single(self) -> bool:
        """One of our solvers alone, and so something that a portfolio could choose."""
        return self.solver != RACE and not self.solver.startswith(PEER)

    @property
    def label(self) -> str:
        usual = self.solver == RACE
        suffix = "" if self.reduced == usual else "-unreduced" if usual else "+reduce"
        options = "".join(
            "+certify" if name == CERTIFY else f"+{name}={value}" for name, value in json.loads(self.options).items()
        )
        return f"{self.solver}{suffix}{options}"


class Measurement(NamedTuple):
    status: str  # optimal, timeout, incomplete, memout, failed, wrong, infeasible or unreadable
    lower_bound: float | None = None
    distance: float | None = None
    wall_seconds: float = 0.0  # of the whole process
    solve_seconds: float | None = None
    cpu_seconds: float | None = None
    peak_memory: int | None = None  # bytes, of the largest process
    cores: int = 1
    timeline: str = "[]"  # JSON: seconds of solving, lower bound, upper bound
    detail: str = ""


class GraphRecord(NamedTuple):
    id: int
    name: str
    digest: str
    family: str
    vertices: int | None
    arcs: int | None
    features: str | None  # JSON; "null" if reduction settles the graph
    feature_seconds: float | None


class RunRecord(NamedTuple):
    graph: int
    setup: Setup
    measured: Measurement
    environment: int


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def graph(self, name: str, digest: str, family: str) -> GraphRecord:
        """The graph's record, added if it is new."""
        find = "SELECT * FROM graphs WHERE name = ? AND digest = ?"
        with self._connection as database:
            database.execute(
                "INSERT OR IGNORE INTO graphs (name, digest, family) VALUES (?, ?, ?)", (name, digest, family)
            )
            return GraphRecord(*database.execute(find, (name, digest)).fetchone())

    def describe(self, graph: int, vertices: int, arcs: int, features: object, seconds: float) -> None:
        with self._connection as database:
            database.execute(
                "UPDATE graphs SET vertices = ?, arcs = ?, features = ?, feature_seconds = ? WHERE id = ?",
                (vertices, arcs, json.dumps(features), seconds, graph),
            )

    def add_run(self, graph: int, setup: Setup, measured: Measurement, environment: dict[str, Any]) -> None:
        description = json.dumps(environment, sort_keys=True)
        with self._connection as database:
            database.execute("INSERT OR IGNORE INTO environments (description) VALUES (?)", (description,))
            found = database.execute("SELECT id FROM environments WHERE description = ?", (description,)).fetchone()
            fitting = (float(own) if isinstance(own, int) and own >= 1 << 63 else own for own in measured)
            values = (graph, *setup, *fitting, *found)
            database.execute(f"INSERT OR IGNORE INTO runs VALUES ({', '.join('?' * len(values))})", values)

    def graphs(self) -> dict[int, GraphRecord]:
        return {row[0]: GraphRecord(*row) for row in self._connection.execute("SELECT * FROM graphs ORDER BY name, id")}

    def runs(self, graph: int | None = None) -> list[RunRecord]:
        query, values = (
            ("SELECT * FROM runs", ()) if graph is None else ("SELECT * FROM runs WHERE graph = ?", (graph,))
        )
        return [
            RunRecord(row[0], Setup(row[1], bool(row[2]), *row[3:7]), Measurement(*row[7:-1]), row[-1])
            for row in self._connection.execute(f"{query} ORDER BY rowid", values)
        ]

    def environments(self) -> dict[int, dict[str, Any]]:
        return {key: json.loads(text) for key, text in self._connection.execute("SELECT * FROM environments")}


def _check_format(connection: sqlite3.Connection, path: str, create: bool) -> None:
    # One statement, since another process may be creating the store just now.
    query = "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    application, version, tables = connection.execute(query).fetchone()
    if create and not (application or version or tables):
        connection.executescript(_SCHEMA)
    elif application != _APPLICATION_ID:
        raise InputError(f"{path}: this is not a benchmark store")
    elif version != FORMAT_VERSION:
        raise InputError(f"{path}: this release reads stores of format {FORMAT_VERSION}, not {version}")


@contextlib.contextmanager
def open_store(path: str, *, create: bool = False) -> Iterator[Store]:
    if not create and not os.path.exists(path):
        raise InputError(f"{path}: No such file or directory")
    try:
        with contextlib.closing(sqlite3.connect(os.path.abspath(path), timeout=60)) as connection:
            _check_format(connection, path, create)
            yield Store(connection)
    except sqlite3.Error as error:
        raise InputError(f"{path}: cannot use this as a benchmark store: {error}") from None
