"""Models beyond the Hawkes process with one stream: several streams, marks, and inhibition."""
