"""P waves that come on time, and that no QRS follows."""

import numpy as np

from delineate.arrays import Floats, running_mean
from delineate.beats.intervals import Beats
from delineate.preprocess.settings import P
from delineate.recording import Recording
from delineate.waves.wave_table import Waves

_PP_S = (0.42, 1.6)  # the intervals of a sinus node, at 143 down to 37 a minute
_ON_TIME = 0.18  # the share by which a blocked P wave's two PP intervals may differ
_DROPPED = 1.45  # an RR interval with a blocked P wave in it is at least so many PP intervals
_PREMATURE = 0.8  # a beat is early if its RR is under this share of the next
_COMPLEX_S = 0.1  # a QRS complex reaches so far from its R peak
_CONDUCTED_S = 0.35  # and would come within so long of its P wave
_CLEAN = 0.3  # the probability of noise up to which a small wave is believed


def count_blocked_p_waves(
    waves: Waves, beats: Beats, noise: Floats, recording: Recording
) -> dict[str, Floats]:
    """Return `blocked_p_waves` in the RR interval before each beat, and their `pp_ms`."""
    beats_s, rr_ms = beats["r_time_s"], beats["rr_ms"]
    p = waves.of_kind(P)
    times_s = p.middle / recording.fs
    next_beat = np.searchsorted(beats_s, times_s)
    between_beats = (next_beat > 0) & (next_beat < len(beats_s))
    rows = np.flatnonzero(between_beats & ~np.isin(p.onset, beats["p_onset"]))
    rows = rows[(rows > 0) & (rows < len(times_s) - 1)]
    next_beat = next_beat[rows]

    before_s, after_s = times_s[rows] - times_s[rows - 1], times_s[rows + 1] - times_s[rows]
    pp_s = np.minimum(before_s, after_s)
    even = np.abs(before_s - after_s) < _ON_TIME * pp_s
    # In complete block, the P wave before may be hidden in a QRS or T wave. A short interval and
    # then a long one is different: that is a premature atrial beat that came too early to conduct.
    after_hidden = np.abs(before_s - 2 * after_s) < _ON_TIME * pp_s
    on_time = (even | after_hidden) & (pp_s > _PP_S[0]) & (pp_s < _PP_S[1])

    dropped = rr_ms[next_beat] / 1000 > _DROPPED * pp_s
    # A premature ventricular beat keeps the next P wave from being conducted, which is no block.
    early = rr_ms[next_beat - 1] < _PREMATURE * rr_ms[next_beat]
    after_premature = (beats["beat_type"][next_beat - 1] == "V") & early
    clean = running_mean(noise, 3)[next_beat] < _CLEAN
    blocked = on_time & dropped & ~after_premature & clean
    for index in np.flatnonzero(blocked):
        p_s, beat_s = times_s[rows[index]], beats_s[next_beat[index]]
        blocked[index] = not _may_hide_complex(recording, p_s, beat_s)

    pp_ms = np.full(len(beats_s), np.nan)
    pp_ms[next_beat[blocked]] = 1000 * pp_s[blocked]
    counts = np.bincount(next_beat[blocked], minlength=len(beats_s)).astype(float)
    return {"blocked_p_waves": counts, "pp_ms": pp_ms}


def _may_hide_complex(recording: Recording, p_s: float, next_beat_s: float) -> bool:
    """Tell whether the trace after a P wave swings further than the next beat, as motion does."""

    def measure_height(start_s: float, end_s: float) -> float:
        samples = recording.read(round(start_s * recording.fs), round(end_s * recording.fs))
        samples = samples[np.isfinite(samples)]
        return float(np.ptp(samples.astype(float))) if len(samples) else 0.0

    after_p = measure_height(p_s, min(p_s + _CONDUCTED_S, next_beat_s - _COMPLEX_S))
    return after_p > measure_height(next_beat_s - _COMPLEX_S, next_beat_s + _COMPLEX_S)
