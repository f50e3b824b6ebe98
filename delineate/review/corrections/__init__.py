"""A reviewer's corrections: the file that holds them, and what they change in a result."""

from delineate.review.corrections.document import load_corrections, start_corrections
from delineate.review.corrections.marks import Corrections

__all__ = ["Corrections", "load_corrections", "start_corrections"]
