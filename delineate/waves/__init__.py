"""From the labeler's output to waves and beats."""
