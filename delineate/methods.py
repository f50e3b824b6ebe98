"""The released path of `analyze`, which lives in `delineate.analysis`."""

from delineate.analysis import METHODS, analyze

__all__ = ["METHODS", "analyze"]
