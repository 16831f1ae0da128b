"""Runs a command on its one graph, or hands several to `many`."""

from argparse import Namespace
from collections.abc import Callable

from portfolio.cli.arguments import open_file, question
from portfolio.cli.output import tell
from portfolio.errors import InputError
from portfolio.problems.instance import Instance


def run_on_each(
    options: Namespace, one: Callable[[Namespace, Instance], int], *, quiet: bool = False, uses_weights: bool = True
) -> int:
    """Run a command on the graphs in `options.files`, and return the exit code.

    A single graph goes to `one`, after its notices are printed unless `quiet`, and without weights unless
    `uses_weights`. Several graphs get a row each, by the `facts`, `row` and `COLUMNS` of the module of `one`.
    """
    items = open_file(options.files[0], options)
    if len(items) > 1 or len(options.files) > 1:
        from portfolio.cli.many import run_many

        for name in ("output", "table", "certificate", "veripb", "start", "keep", "log"):
            if getattr(options, name, None):
                raise InputError(f"--{name} takes one graph")
        return run_many(one.__module__, options, items)
    if isinstance(read := items.pop()[1], str):
        raise InputError(read)
    raw = read()
    del read  # frees the file's text, which only -o and --table need again
    if not (getattr(options, "output", None) or getattr(options, "table", None)):
        raw.table_reader = raw.reread = None
    raw.weights = raw.weights if uses_weights else None  # they were still read, and so checked
    graph = Instance(raw, **question(options))
    tell(() if quiet else graph.notices)
    return one(options, graph)
