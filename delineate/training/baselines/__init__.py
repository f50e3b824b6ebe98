"""Training of the published AF methods."""
