"""Simulation studies that check the statistics. Run with `python -m benchmarks.studies.NAME`."""
