"""Scores as JSON, as a Markdown report and as pictures."""
