"""Fetching the public databases from PhysioNet."""
