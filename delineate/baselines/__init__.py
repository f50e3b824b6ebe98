"""The public names of the published AF methods, which live in `delineate.rhythm.methods`."""

from delineate.rhythm.methods.baseline import Baseline, load_baseline
from delineate.rhythm.methods.recurrence_plot import plot_recurrence

__all__ = ["Baseline", "load_baseline", "plot_recurrence"]
