"""From data to estimates, with their intervals and warnings."""
