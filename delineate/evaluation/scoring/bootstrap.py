"""Figures with 95% intervals, from counts that add up over records."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from delineate.arrays import Floats

DRAWS = 1000

Tally = dict[str, float]


@dataclass(frozen=True)
class Estimate:
    """A figure and its 95% bootstrap interval over records. NaN where nothing was counted."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Scores:
    """What one system scored on one set of records.

    Attributes:
        figures: In percent, unless the name ends in a unit or in `count`.
        tables: Counts and curves, by name.
        missing: How many more records the whole fold has.
    """

    title: str
    records: int
    figures: dict[str, Estimate]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    missing: int = 0


def draw_weights(records: int) -> Floats:
    """Say how often each draw takes each record. Row 0 is the set itself.

    The seed is fixed, so that figures on the same records are paired draw by draw.
    """
    drawn = np.random.default_rng(0).multinomial(records, np.full(records, 1 / records), DRAWS)
    return np.vstack([np.ones(records), drawn])


def draw_totals(tallies: pd.DataFrame) -> pd.DataFrame:
    """Add up the tallies of each draw. Rows with one index, a record's leads, stay together."""
    by_record = tallies.fillna(0).groupby(level=0).sum()
    weights = draw_weights(len(by_record))
    return pd.DataFrame(weights @ by_record.to_numpy(float), columns=by_record.columns)


def estimate(draws: Mapping[str, ArrayLike]) -> dict[str, Estimate]:
    """Turn each figure's value in every draw into its estimate."""
    figures = {}
    for name, drawn in draws.items():
        values = np.asarray(drawn, float)
        defined = values[1:][np.isfinite(values[1:])]
        low, high = np.percentile(defined, [2.5, 97.5]) if len(defined) else (np.nan, np.nan)
        figures[name] = Estimate(float(values[0]), float(low), float(high))
    return figures


def error_figures(prefix: str, totals: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the mean, the SD and the mean absolute error from the sums of `tally_errors`."""
    pairs = totals[f"{prefix}pairs"]
    mean = totals[f"{prefix}sum"] / pairs
    variance = totals[f"{prefix}squares"] / pairs - mean**2
    return {
        f"{prefix}mean_ms": mean,
        f"{prefix}sd_ms": variance.clip(lower=0) ** 0.5,
        f"{prefix}absolute_ms": totals[f"{prefix}absolute"] / pairs,
    }


def tally_errors(prefix: str, errors_ms: Floats) -> Tally:
    """Return the sums from which the errors' mean and SD follow. NaN is left out."""
    known = errors_ms[~np.isnan(errors_ms)]
    return {
        f"{prefix}pairs": len(known),
        f"{prefix}sum": float(known.sum()),
        f"{prefix}absolute": float(np.abs(known).sum()),
        f"{prefix}squares": float(np.square(known).sum()),
    }


def share_figures(name: str, group: pd.Series, counted: pd.Series) -> dict[str, pd.Series]:
    """Return the percentage of a group of records that is counted, with both numbers."""
    totals = draw_totals(pd.DataFrame({"group": group, "counted": group & counted}))
    return {
        name: 100 * totals["counted"] / totals["group"],
        f"{name}.count": totals["counted"],
        f"{name}.of_count": totals["group"],
    }


def detection_rates(
    prefix: str, hits: pd.Series, misses: pd.Series, false: pd.Series
) -> dict[str, pd.Series]:
    """Return sensitivity, precision and F1 in percent, their names after `prefix`."""
    return {
        f"{prefix}sensitivity": 100 * hits / (hits + misses),
        f"{prefix}precision": 100 * hits / (hits + false),
        f"{prefix}f1": 200 * hits / (2 * hits + misses + false),
    }


def classification_rates(
    prefix: str, hits: pd.Series, misses: pd.Series, false: pd.Series, total: pd.Series
) -> dict[str, pd.Series]:
    """Return the detection rates, and those that need the true negatives."""
    rejected = total - hits - misses - false
    return detection_rates(prefix, hits, misses, false) | {
        f"{prefix}specificity": 100 * rejected / (rejected + false),
        f"{prefix}npv": 100 * rejected / (rejected + misses),
        f"{prefix}accuracy": 100 * (hits + rejected) / total,
    }
