"""Where each event was: its columns, their numbers, and the place on the plane."""
