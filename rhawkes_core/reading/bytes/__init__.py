"""Stage 1: from the bytes of a file to a grid of cells."""
