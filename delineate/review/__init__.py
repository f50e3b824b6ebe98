"""The review page, and the corrections that come back from it."""
