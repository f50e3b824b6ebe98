"""Fitting of a model's rules."""

from delineate.training.rules.fitting import fit_rules

__all__ = ["fit_rules"]
