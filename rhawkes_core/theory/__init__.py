"""What a model implies on average, and the estimates from simulation to hold against it."""
