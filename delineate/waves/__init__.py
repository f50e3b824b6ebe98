"""From a recording to its P waves, QRS complexes and T waves, by way of the labeler."""
