"""What a model implies on average."""
