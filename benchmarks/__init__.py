"""Benchmarks and sweeps, run as `python -m benchmarks.NAME`."""
