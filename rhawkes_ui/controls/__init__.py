"""What a visitor sets: settings in the URL, sliders, and the choice of data."""
