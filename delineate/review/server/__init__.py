"""The review page and the work list from a local server, which saves each edit at once."""
