"""Expectation–maximisation: exact, and by Monte Carlo."""
