"""The heights of P, R and T and the ST level, measured on the recorded samples.

The denoised signal is not used: its high-pass filter shifts the ST segment, and its thresholds
shrink small waves. Only the few samples around each point are gathered.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from delineate.arrays import Floats
from delineate.memo import remembered
from delineate.recording import Recording

AMPLITUDES = ("p_mv", "r_mv", "t_mv", "st_mv")
ST_DELAY_S = 0.06  # the ST level is conventionally read this long after the J point
_LEVEL_S = 0.02  # a level is the mean over so long: a cycle of mains hum, and within a PR segment
_CREST_S = 0.04  # over so long, the top of a P or T wave is close to a parabola
_PEAK_SEARCH_S = 0.008  # a recorded R peak lies this close to the denoised one
_MAX_KNOT_SPACING_S = 2.5  # baselines further apart than this say nothing of the wander between
_CHUNK = 1 << 19  # samples read at a time
_POSITIONS = ("p_peak", "qrs_onset", "r_peak", "qrs_offset", "t_peak", "t_offset")


class _Levels(NamedTuple):
    """The recorded signal at the points of each beat, in mV."""

    baseline: Floats
    p: Floats
    r: Floats
    t: Floats
    st: Floats


def measure_amplitudes(
    recording: Recording, beats: pd.DataFrame | Mapping[str, Any]
) -> dict[str, Floats]:
    """Return `p_mv`, `r_mv`, `t_mv` and `st_mv`: signed heights above each beat's baseline.

    The baseline is the mean of the 20 ms before the QRS onset. Baseline wander is followed by a
    cubic curve through the baselines of successive beats. A value is NaN where its wave is
    missing, where it touches a gap, and everywhere if the recording is not in millivolts.

    Args:
        beats: The columns p_peak, qrs_onset, r_peak, qrs_offset, t_peak and t_offset, in sample
            indices and in the order of time, null where a wave is missing.
    """
    n_beats = len(beats["r_peak"])
    if recording.units != "mV" or not n_beats:
        return {name: np.full(n_beats, np.nan) for name in AMPLITUDES}
    fs = recording.fs
    at = {name: _as_floats(beats[name]) for name in _POSITIONS}
    level_reach = round(_LEVEL_S * fs / 2)
    at["baseline"] = at["qrs_onset"] - level_reach
    st_point = at["qrs_offset"] + round(ST_DELAY_S * fs)
    next_onset = np.append(at["qrs_onset"][1:], np.inf)
    at["st"] = np.where(st_point + level_reach < next_onset, st_point, np.nan)

    firsts = np.flatnonzero(np.diff(at["r_peak"] // _CHUNK)) + 1
    chunks = [
        _read_levels(recording, {name: column[rows] for name, column in at.items()})
        for rows in np.split(np.arange(n_beats), firsts)
    ]
    levels = _Levels(*map(np.concatenate, zip(*chunks, strict=True)))

    # The baseline of a very early beat lies on the T wave before it, so it shows no wander.
    on_t_wave = at["baseline"] - level_reach < np.append(np.nan, at["t_offset"][:-1])
    knots = np.isfinite(levels.baseline) & ~on_t_wave
    places = np.array([at[name] for name in ("baseline", "p_peak", "r_peak", "t_peak", "st")])
    wander = _follow_wander(at["baseline"][knots] / fs, levels.baseline[knots], places / fs)
    baseline, *points = np.array(levels) - wander
    return {name: point - baseline for name, point in zip(AMPLITUDES, points, strict=True)}


def _as_floats(column: Any) -> Floats:
    if isinstance(column, np.ndarray):
        return column.astype(float)
    positions: Floats = column.to_numpy(float, na_value=np.nan)
    return positions


@remembered
def _read_levels(recording: Recording, at: dict[str, Floats]) -> _Levels:
    """Read the stretch that holds some beats, and measure the signal at their points."""
    fs = recording.fs
    crest_reach = max(round(_CREST_S * fs / 2), 1)
    places = np.array(list(at.values()))
    start = max(int(np.nanmin(places)) - crest_reach, 0)
    samples = recording.read(start, int(np.nanmax(places)) + crest_reach + 1)

    def gather(point: str, reach: int) -> Floats:
        """Return a row of samples around each beat's point, or of NaN if they are not all there."""
        centres = at[point] - start
        whole = (centres >= reach) & (centres < len(samples) - reach)
        indices = np.where(whole, centres, 0).astype(int)[:, None] + np.arange(-reach, reach + 1)
        windows: Floats = samples.take(indices, mode="clip").astype(float, copy=False)
        windows[~whole] = np.nan
        windows[np.isinf(windows)] = np.nan
        return windows

    level_reach = round(_LEVEL_S * fs / 2)
    baseline = gather("baseline", level_reach).mean(axis=1)
    around_r = gather("r_peak", round(_PEAK_SEARCH_S * fs))
    upright = around_r[:, around_r.shape[1] // 2] >= baseline
    return _Levels(
        baseline=baseline,
        p=gather("p_peak", crest_reach) @ _weigh_parabola(crest_reach),
        r=np.where(upright, around_r.max(axis=1), around_r.min(axis=1)),
        t=gather("t_peak", crest_reach) @ _weigh_parabola(crest_reach),
        st=gather("st", level_reach).mean(axis=1),
    )


@cache
def _weigh_parabola(reach: int) -> Floats:
    """Return the weights that give the middle of a least-squares parabola (Savitzky-Golay).

    Unlike a mean, they average noise away without flattening a crest.
    """
    weights: Floats = np.linalg.pinv(np.vander(np.linspace(-1, 1, 2 * reach + 1), 3))[-1]
    return weights


def _follow_wander(knots_s: Floats, knots_mv: Floats, times_s: Floats) -> Floats:
    """Evaluate a cubic Hermite curve through the knots. It is level where it has none."""
    if len(knots_s) < 2:
        return np.zeros(times_s.shape)
    spacing_s = np.diff(knots_s)
    rise_mv = np.where(spacing_s <= _MAX_KNOT_SPACING_S, np.diff(knots_mv), 0)
    heights_mv = np.append(0, np.cumsum(rise_mv))
    slopes = np.gradient(heights_mv, knots_s)

    piece = np.clip(np.searchsorted(knots_s, times_s) - 1, 0, len(spacing_s) - 1)
    share = np.clip((times_s - knots_s[piece]) / spacing_s[piece], 0, 1)
    tangent_s = np.where(spacing_s <= _MAX_KNOT_SPACING_S, spacing_s, 0)[piece]
    bend = (1 - share) * slopes[piece] - share * slopes[piece + 1]
    wander: Floats = (
        heights_mv[piece]
        + rise_mv[piece] * share**2 * (3 - 2 * share)
        + tangent_s * share * (1 - share) * bend
    )
    return wander
