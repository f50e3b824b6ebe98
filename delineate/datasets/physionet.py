"""The former path of `delineate.datasets.fetching.physionet`."""

from delineate.datasets.fetching.physionet import SOURCES

__all__ = ["SOURCES"]
