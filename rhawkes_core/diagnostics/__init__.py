"""Does a model fit? After the time change by its compensator, the events must look Poisson."""
