"""Training of the baselines. Only this package needs torch and scikit-learn."""
