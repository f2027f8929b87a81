"""What the text of a cell can be. All three stages ask that."""
