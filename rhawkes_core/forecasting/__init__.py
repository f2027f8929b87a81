"""What comes after the data: counts, cases and losses, and how such forecasts have done."""
