"""Experiments that the manual quotes, as graphs to run and figures to print."""
