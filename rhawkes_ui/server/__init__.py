"""What all visitors share: workers, limits, uploads, cookies and remembered work."""
