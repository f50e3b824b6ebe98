"""Scoring a model on the public databases, or on a user's own marked records."""
