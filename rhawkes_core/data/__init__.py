"""What is observed, in three shapes: Events, Sequences and Counts."""
