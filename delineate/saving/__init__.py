"""A result as files in a folder: which outputs there are, and what writes each."""
