"""Streams with constant rates, each fitted on its own."""
