"""Fitting of a model's beat classifier."""

from delineate.training.beat_types.perceptron import fit_beat_types

__all__ = ["fit_beat_types"]
