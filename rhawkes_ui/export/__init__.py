"""Results to take away. Text that came from a user's file stays text in each of them."""
