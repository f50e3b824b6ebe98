"""A result as JSON, tables and WFDB annotations."""
