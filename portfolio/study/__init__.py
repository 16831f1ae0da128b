"""Generators, benchmarks, reports and solver selection."""
