"""What each page shows. A page has one module here, or a folder."""
