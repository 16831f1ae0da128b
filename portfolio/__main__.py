"""`python -m portfolio` is the `funnel` command."""

from portfolio.cli.main import run

run()
