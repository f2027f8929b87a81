"""Stage 2: from a grid of cells to a table with named columns."""
