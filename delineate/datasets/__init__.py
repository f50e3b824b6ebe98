"""The public databases, their folds, and simulated recordings."""
