"""From a recording to the windows that the labeler sees."""
