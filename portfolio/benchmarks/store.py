"""The benchmark store: one SQLite file, to which each finished run is committed on its own."""

from __future__ import annotations

import contextlib
import json
import os
import sqlite3
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from portfolio.errors import InputError
from portfolio.solvers.registry import RACE, is_built_in
from portfolio.trials.entrants import PEER
from portfolio.trials.judging import Known
from portfolio.trials.measurement import STORED_FIELDS, Measurement

CERTIFY = "--certify"  # among a setup's options, where no solver's can have this name
FORMAT_VERSION = 4
_APPLICATION_ID = 0x46554E4C  # "FUNL"
_TABLES = {
    "graphs": """
        id INTEGER PRIMARY KEY, name TEXT NOT NULL, digest TEXT NOT NULL, family TEXT NOT NULL,
        vertices INTEGER, arcs INTEGER, features TEXT, feature_seconds REAL, problem TEXT,
        UNIQUE (name, digest)""",
    "environments": "id INTEGER PRIMARY KEY, description TEXT NOT NULL UNIQUE",
    "runs": """
        graph INTEGER NOT NULL REFERENCES graphs, solver TEXT NOT NULL, reduced INTEGER NOT NULL,
        seed INTEGER NOT NULL, time_limit REAL NOT NULL, memory_limit INTEGER NOT NULL, options TEXT NOT NULL,
        status TEXT NOT NULL, lower_bound INTEGER, distance INTEGER, wall_seconds REAL NOT NULL, solve_seconds REAL,
        cpu_seconds REAL, peak_memory INTEGER, cores INTEGER NOT NULL, timeline TEXT NOT NULL, detail TEXT NOT NULL,
        environment INTEGER NOT NULL REFERENCES environments,
        configuration TEXT NOT NULL DEFAULT '', command TEXT NOT NULL DEFAULT '', code TEXT NOT NULL DEFAULT '',
        confirmed INTEGER NOT NULL DEFAULT 0, traceback TEXT NOT NULL DEFAULT '',
        PRIMARY KEY (graph, solver, reduced, seed, time_limit, memory_limit, options, configuration, code)""",
    "entrants": "problem TEXT NOT NULL, label TEXT NOT NULL, code TEXT NOT NULL, PRIMARY KEY (problem, label)",
    "known": """
        graph INTEGER PRIMARY KEY REFERENCES graphs, lower_bound INTEGER NOT NULL, distance INTEGER NOT NULL,
        finder TEXT NOT NULL, deleted TEXT NOT NULL, reference_seconds REAL NOT NULL""",
    "notices": "graph INTEGER NOT NULL REFERENCES graphs, notice TEXT NOT NULL, PRIMARY KEY (graph, notice)",
}
_SINCE_VERSION_4 = (
    "ALTER TABLE graphs ADD COLUMN whole_features TEXT",
    "ALTER TABLE graphs ADD COLUMN whole_feature_seconds REAL",
    "ALTER TABLE runs ADD COLUMN certified INTEGER NOT NULL DEFAULT 0",
    "UPDATE runs SET certified = 1 WHERE detail = 'certified'",
)


class Setup(NamedTuple):
    """A solver with the limits, seed, options and code under which it runs. With a graph, it identifies a run."""

    solver: str
    reduced: bool
    seed: int
    time_limit: float
    memory_limit: int  # 0 for none
    options: str  # JSON
    configuration: str = ""  # the name that the user gave to this solver with these options
    command: str = ""  # of a program
    code: str = ""  # see `fingerprint`; version 1 did not record it

    @property
    def is_peer(self) -> bool:
        return self.solver.startswith(PEER)

    @property
    def is_program(self) -> bool:
        return bool(self.command) or self.is_peer

    @property
    def is_single(self) -> bool:
        """Whether this is one solver: not the race, and not an outside program that prints no solution."""
        return self.solver != RACE and not self.is_peer

    def without_code(self) -> Setup:
        return self._replace(code="")

    def without_limits(self) -> Setup:
        return self._replace(seed=0, time_limit=0, memory_limit=0)

    def is_current(self, newest_code: str) -> bool:
        """Whether a run with this setup is up to date, given `newest_code`, the fingerprint of the solver's code.

        It is if the fingerprints match, or if a built-in solver's run has none, as in stores of version 1.
        """
        return self.code == newest_code or (not self.code and not self.is_program and is_built_in(self.solver))

    @property
    def label(self) -> str:
        if self.configuration:
            return self.configuration
        usual = self.solver == RACE
        suffix = "" if self.reduced == usual else "-unreduced" if usual else "+reduce"
        options = "".join(
            "+certify" if name == CERTIFY else f"+{name}={value}" for name, value in json.loads(self.options).items()
        )
        return f"{self.solver}{suffix}{options}"


class GraphRecord(NamedTuple):
    id: int
    name: str
    digest: str
    family: str
    vertices: int | None
    arcs: int | None
    features: str | None  # JSON; "null" if reduction settles the graph
    feature_seconds: float | None
    problem: str | None  # in words; version 1 did not record it
    whole_features: str | None = None  # JSON, of the graph without reduction; since version 4
    whole_feature_seconds: float | None = None


class RunRecord(NamedTuple):
    graph: int
    setup: Setup
    measured: Measurement
    environment: int


_RUN_COLUMNS = ("graph", *Setup._fields, *STORED_FIELDS, "environment")


def _run_record(row: tuple[Any, ...]) -> RunRecord:
    split = 1 + len(Setup._fields)
    setup, measured = Setup(row[1], bool(row[2]), *row[3:split]), Measurement(*row[split:-1])
    measured = measured._replace(certified=bool(measured.certified), entrant=setup.label, unverified=setup.is_peer)
    return RunRecord(row[0], setup, measured, row[-1])


def _storable(values: Iterable[object]) -> list[object]:
    """Make values fit SQLite: integers beyond 64 bits become floats, and undecodable bytes in text are escaped."""
    fitting = (float(value) if isinstance(value, int) and abs(value) >= 1 << 63 else value for value in values)
    return [value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value for value in fitting]


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def graph(self, name: str, digest: str, family: str, problem: str) -> GraphRecord:
        """The graph's record, added if it is new."""
        find = "SELECT * FROM graphs WHERE name = ? AND digest = ?"
        with self._connection as database:
            database.execute(
                "INSERT INTO graphs (name, digest, family, problem) VALUES (?, ?, ?, ?) "
                "ON CONFLICT (name, digest) DO UPDATE SET problem = excluded.problem WHERE problem IS NULL",
                (name, digest, family, problem),
            )
            return GraphRecord(*database.execute(find, (name, digest)).fetchone())

    def describe(
        self,
        graph: int,
        vertices: int,
        arcs: int,
        features: object,
        seconds: float,
        whole: object = None,
        whole_seconds: float = 0,
    ) -> None:
        """Record the graph's size, its `features` after reduction, and its features without reduction (`whole`).

        `seconds` and `whole_seconds` are the times that it took to compute them.
        """
        with self._connection as database:
            database.execute(
                "UPDATE graphs SET vertices = ?, arcs = ?, features = ?, feature_seconds = ?, "
                "whole_features = ?, whole_feature_seconds = ? WHERE id = ?",
                (vertices, arcs, json.dumps(features), seconds, whole and json.dumps(whole), whole_seconds, graph),
            )

    def add_notices(self, graph: int, notices: Iterable[str]) -> None:
        with self._connection as database:
            database.executemany(
                "INSERT OR IGNORE INTO notices VALUES (?, ?)", (_storable((graph, n)) for n in notices)
            )

    def notices(self, graph: int) -> list[str]:
        query = "SELECT notice FROM notices WHERE graph = ? ORDER BY rowid"
        return [notice for (notice,) in self._connection.execute(query, (graph,))]

    def add_run(self, graph: int, setup: Setup, measured: Measurement, environment: dict[str, Any]) -> None:
        description = json.dumps(environment, sort_keys=True)
        with self._connection as database:
            database.execute("INSERT OR IGNORE INTO environments (description) VALUES (?)", (description,))
            found = database.execute("SELECT id FROM environments WHERE description = ?", (description,)).fetchone()
            values = _storable((graph, *setup, *measured[: len(STORED_FIELDS)], *found))
            marks = ", ".join("?" * len(values))
            database.execute(f"INSERT OR IGNORE INTO runs ({', '.join(_RUN_COLUMNS)}) VALUES ({marks})", values)

    def record_verdicts(self, runs: Iterable[RunRecord]) -> None:
        """Update each stored run's status and whether it is confirmed, which can change as better bounds are found."""
        key = " AND ".join(f"{column} = ?" for column in ("graph", *Setup._fields))
        rows = [(run.measured.status, run.measured.confirmed, run.graph, *run.setup) for run in runs]
        with self._connection as database:
            database.executemany(f"UPDATE runs SET status = ?, confirmed = ? WHERE {key}", rows)

    def make_current(self, problem: str, setups: Iterable[Setup]) -> None:
        rows = [_storable((problem, setup.label, setup.code)) for setup in setups]
        with self._connection as database:
            database.executemany("INSERT OR REPLACE INTO entrants VALUES (?, ?, ?)", rows)

    def current_codes(self) -> dict[tuple[str, str], str]:
        """A dict from (problem, entrant's name) to the fingerprint of the code that it was last benchmarked with."""
        return {(problem, label): code for problem, label, code in self._connection.execute("SELECT * FROM entrants")}

    def known(self, graph: int) -> tuple[Known, float]:
        """The graph's best known bounds and solution, and the longest time limit that a reference run on it has had."""
        query = "SELECT lower_bound, distance, finder, deleted, reference_seconds FROM known WHERE graph = ?"
        for lower, distance, finder, deleted, seconds in self._connection.execute(query, (graph,)):
            return Known.from_json([lower, distance, finder, json.loads(deleted)]), seconds
        return Known(), 0

    def learn(self, graph: int, news: Known, reference_seconds: float = 0) -> None:
        with self._connection as database:
            database.execute("BEGIN IMMEDIATE")
            before, seconds = self.known(graph)
            best = before.joined(news)
            row = (graph, *best[:3], json.dumps(best.deleted), max(seconds, reference_seconds))
            database.execute("INSERT OR REPLACE INTO known VALUES (?, ?, ?, ?, ?, ?)", _storable(row))

    def graphs(self) -> dict[int, GraphRecord]:
        return {row[0]: GraphRecord(*row) for row in self._connection.execute("SELECT * FROM graphs ORDER BY name, id")}

    def runs(self, graph: int | None = None) -> list[RunRecord]:
        condition, values = ("", ()) if graph is None else ("WHERE graph = ?", (graph,))
        rows = self._connection.execute(
            f"SELECT {', '.join(_RUN_COLUMNS)} FROM runs {condition} ORDER BY rowid", values
        )
        return list(map(_run_record, rows))

    def environments(self) -> dict[int, dict[str, Any]]:
        return {key: json.loads(text) for key, text in self._connection.execute("SELECT * FROM environments")}


def _version(connection: sqlite3.Connection, path: str, create: bool) -> int:
    """The store's format version; 0 for an empty database if `create`. Raises InputError if it is no readable store."""
    # One statement, since another process may be creating the store just now.
    query = "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    application, version, tables = connection.execute(query).fetchone()
    if create and not (application or version or tables):
        return 0
    if application != _APPLICATION_ID:
        raise InputError(f"{path}: this is not a benchmark store")
    if not 1 <= version <= FORMAT_VERSION:
        raise InputError(f"{path}: this release reads stores of format 1 to {FORMAT_VERSION}, not {version}")
    return int(version)


def _bring_up_to_date(connection: sqlite3.Connection, path: str, create: bool) -> None:
    """Create the tables, or migrate those of an earlier version, in one transaction."""
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        if (version := _version(connection, path, create)) == 1:
            connection.execute("ALTER TABLE graphs ADD COLUMN problem TEXT")
            connection.execute("CREATE TEMP TABLE old_runs AS SELECT * FROM runs ORDER BY rowid")
            connection.execute("DROP TABLE runs")  # its primary key changes
        for name, columns in _TABLES.items():
            connection.execute(f"CREATE TABLE IF NOT EXISTS {name} ({columns})")
        if version == 1:
            connection.execute("INSERT INTO runs SELECT *, '', '', '', 0, '' FROM old_runs ORDER BY rowid")
        for statement in _SINCE_VERSION_4 if version < 4 else ():
            connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


@contextlib.contextmanager
def open_store(path: str, *, create: bool = False) -> Iterator[Store]:
    """Open the SQLite file of benchmark runs at `path`, and yield it as a `Store`. Raises InputError if that fails.

    With `create`, a missing file is created, and a file in an older format is upgraded in place. Without it, a file in
    an older format is left unchanged, and an upgraded copy in memory is used.
    """
    if not create and not os.path.exists(path):
        raise InputError(f"{path}: No such file or directory")
    try:
        with contextlib.ExitStack() as cleanup:
            connection = cleanup.enter_context(contextlib.closing(sqlite3.connect(os.path.abspath(path), timeout=60)))
            if _version(connection, path, create) < FORMAT_VERSION:
                if not create:
                    connection.backup(copy := cleanup.enter_context(contextlib.closing(sqlite3.connect(":memory:"))))
                    connection = copy
                _bring_up_to_date(connection, path, create)
            yield Store(connection)
    except sqlite3.Error as error:
        raise InputError(f"{path}: cannot use this as a benchmark store: {error}") from None
