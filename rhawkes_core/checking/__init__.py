"""Holding a fit against samples of its model, other parts of the data and freer estimates."""
