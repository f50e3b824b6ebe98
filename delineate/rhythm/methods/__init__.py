"""Published AF methods that run on this package's beats, without torch or scikit-learn."""
