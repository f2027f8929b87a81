"""Immigration and offspring put together, the models on offer, and saving them."""
