"""Pictures that follow a slider while it moves. The browser's half is in assets/live."""
