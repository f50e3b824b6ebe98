"""Published AF methods that run on this package's beats, without torch or scikit-learn."""

from delineate.baselines.baseline import Baseline, load_baseline
from delineate.baselines.recurrence_plot import plot_recurrence

__all__ = ["Baseline", "load_baseline", "plot_recurrence"]
