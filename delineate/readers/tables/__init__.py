"""From columns of numbers, in text or in arrays, to signals with their rate and their gaps."""
