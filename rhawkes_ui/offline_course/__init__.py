"""The whole course as pages that need no server, for `rhawkes --export-course`."""
