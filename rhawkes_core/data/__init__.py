"""What is observed, and the clock that ties it to a file."""
