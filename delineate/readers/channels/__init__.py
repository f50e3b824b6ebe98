"""Which channels of a file are an ECG, and which of them the user wants."""
