"""Views recorded at many positions of their controls, for pages that have no server."""
