"""Tell a real jump in time from the rounding and the jitter of time stamps."""

import numpy as np

from delineate.arrays import Bools, Floats, Ints

_LATE = 0.6  # of a usual step; above the half that rounding adds to a step of two ticks
_EARLY = 0.3  # lost rows only ever lengthen a step, so a short one shows jitter
_WINDOW = 256  # stamps within which a late one is caught up with


def find_jumps(rows: Ints, times: Floats) -> Bools:
    """Mark each step between stamps that jumps forward over lost rows, or back.

    Args:
        rows: The rows that carry a new stamp. Rows between them repeat it or have none.
        times: Their stamps, in any unit.
    """
    steps, counts = np.diff(times), np.diff(rows)
    usual = float(np.median(steps)) if len(steps) else 0.0
    if usual <= 0:
        return steps < 0
    excess = steps - np.median(steps / counts) * counts
    late = (excess > _LATE * usual) & (steps > (1 + _LATE) * usual)
    early = excess < -_EARLY * usual
    in_bursts = late.sum() > max(len(steps) / 500, 4) and steps[late].sum() > steps.sum() / 2
    if in_bursts or early.sum() > late.sum() / 10:
        return _find_lasting_jumps(rows, times)
    if np.median(counts) == 1:
        late &= ~_find_skipped_ticks(steps, usual)
    return late | (steps < 0)


def _find_skipped_ticks(steps: Floats, usual: float) -> Bools:
    """Mark the evenly spaced double steps of a rate just under the clock's, as 977 Hz in ms."""
    doubles: Bools = np.abs(steps / usual - 2) < 0.01
    spacing = np.diff(np.flatnonzero(doubles))
    is_tick = abs(np.log10(usual) - np.rint(np.log10(usual))) < 0.001
    if not is_tick or len(spacing) < 2:
        return np.zeros_like(doubles)
    low, middle, high = np.percentile(spacing, [25, 50, 75])
    return doubles & bool(high - low <= max(middle / 2, 1))


def _find_lasting_jumps(rows: Ints, times: Floats) -> Bools:
    """With stamps that tell when rows arrived, find the delays that are never caught up with."""
    from scipy.ndimage import minimum_filter1d

    width = int(np.clip(len(rows) // 8, 1, _WINDOW))
    period = np.median((times[width:] - times[:-width]) / (rows[width:] - rows[:-width]))
    delay = times - period * (rows - rows[0])
    windows = delay[: len(delay) // width * width].reshape(-1, width)
    jitter = max(np.median(np.ptp(windows, axis=1)), period / 2)
    before = minimum_filter1d(delay, width, origin=(width - 1) // 2, mode="nearest")
    after = minimum_filter1d(delay, width, origin=-(width // 2), mode="nearest")
    change, lasting = np.diff(delay), after[1:] - before[:-1]
    forward: Bools = (change > 1.2 * jitter) & (lasting > jitter / 2)
    back: Bools = (np.diff(times) < -2 * jitter) & (lasting < -jitter)
    return forward | back
