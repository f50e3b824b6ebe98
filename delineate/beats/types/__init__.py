"""The type of each beat: its features, and the classifier that reads them."""
