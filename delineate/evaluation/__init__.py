"""Scoring against the public databases, with its tables and plots."""
