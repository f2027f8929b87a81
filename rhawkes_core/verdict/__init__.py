"""Comparing models, and saying whether the events trigger each other."""
