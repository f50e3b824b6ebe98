"""The parts of an evaluation: which records are analysed, and how each is scored."""
