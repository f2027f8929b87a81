"""From a model and events to likelihoods, intensities and estimates."""
