"""Simulated ECGs with known boundaries."""

from delineate.datasets.simulation.heart import simulate

__all__ = ["simulate"]
