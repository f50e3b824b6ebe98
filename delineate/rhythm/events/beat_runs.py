"""Small tools for rules that look along the beats."""

import numpy as np

from delineate.arrays import Bools, Floats, find_runs
from delineate.rhythm.evidence import Evidence


def find_unbroken_runs(chosen: Bools, evidence: Evidence, fewest: int) -> list[slice]:
    """Return the runs of at least `fewest` chosen beats with no unreadable stretch inside."""
    continues = chosen[1:] & chosen[:-1] & np.isfinite(evidence.rr_ms[1:])
    starts, ends = find_runs(continues)
    long = ends - starts + 1 >= fewest
    return [slice(start, end + 1) for start, end in zip(starts[long], ends[long], strict=True)]


def measure_rate(evidence: Evidence, run: slice) -> float:
    """Return the beats a minute within a run of at least two beats."""
    times_s = evidence.time_s[run]
    return float(60 * (len(times_s) - 1) / (times_s[-1] - times_s[0]))


def time_rhythm(evidence: Evidence, run: slice) -> tuple[float, float]:
    """Return when a run's rhythm starts and ends: at the recording's own ends, if it gets there."""
    start_s, end_s = float(evidence.time_s[run][0]), float(evidence.time_s[run][-1])
    interval_s = 60 / measure_rate(evidence, run)
    if run.start == 0 and start_s < 2 * interval_s:
        start_s = 0.0
    if run.stop == len(evidence.time_s) and evidence.duration_s - end_s < 2 * interval_s:
        end_s = evidence.duration_s
    return start_s, end_s


def mean_around(values: Floats, times_s: Floats, reach_s: float) -> Floats:
    """Return the mean of the values within `reach_s` of each time."""
    sums = np.append(0, np.cumsum(values))
    first, last = np.searchsorted(times_s, [times_s - reach_s, times_s + reach_s])
    means: Floats = (sums[last] - sums[first]) / (last - first)
    return means
