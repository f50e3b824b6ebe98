"""Training of the labeler and fitting of the rules. Needs the `train` extra."""
