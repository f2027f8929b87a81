"""From a visitor's file or a shipped data set to events, and the views of "Fit your data"."""
