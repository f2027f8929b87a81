"""What is done with fits: comparing, forecasting, bootstrapping, windows and risk."""
