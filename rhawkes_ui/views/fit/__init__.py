"""The views of "Fit your data"."""
