"""Benchmarks. They are run by hand, never by the tests: see `python -m benchmarks.run --help`."""
