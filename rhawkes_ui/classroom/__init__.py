"""The course and its chapters, and the rooms in which a class follows it."""
