"""From a model and data to the likelihood, the intensity and who triggered whom."""
