"""The released path of `delineate.training.baselines`."""
