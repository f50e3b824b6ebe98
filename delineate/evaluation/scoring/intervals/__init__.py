"""Scores of what is measured on the beats: intervals, flags and heart rate variability."""
