"""What every page is made of: its shell, its words, its tables and its charts."""
