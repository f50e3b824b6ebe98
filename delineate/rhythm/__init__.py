"""From beats to a rhythm and its reasons."""
