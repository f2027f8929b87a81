"""The studies that only the pages and the benchmarks show."""
