"""A whole analysis of one file, as the app, the command and `analyse` all make it."""
