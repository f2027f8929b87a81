"""Self-exciting point processes: simulate them, fit them and check the fit."""
