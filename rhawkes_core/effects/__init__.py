"""What moves the rate or the branching ratio: time, outside causes and other streams."""
