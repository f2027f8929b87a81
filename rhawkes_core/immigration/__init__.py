"""The ways in which events without a parent arrive."""
