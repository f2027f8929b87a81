"""The views of the Estimation page."""
