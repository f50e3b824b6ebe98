"""The task that saved configs name. It lives in `delineate.training.baselines`."""

from delineate.training.baselines.task import train_baseline

__all__ = ["train_baseline"]
