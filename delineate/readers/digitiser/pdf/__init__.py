"""The trace of a PDF that draws it as lines."""
