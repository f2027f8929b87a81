"""Where events fall: the background map, the kernel around a parent, and sums over pairs."""
