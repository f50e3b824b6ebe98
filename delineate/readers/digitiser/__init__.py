"""Recover an ECG from the PDF or picture of a report. `digitise` is the way in."""
