"""The kinds of reference record that the databases and a user's folder give."""
