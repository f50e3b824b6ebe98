"""The trace of a picture, or of a scanned page."""
