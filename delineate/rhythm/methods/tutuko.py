"""The AF rule of Tutuko et al. (2022). docs/how-it-works.md says how its wording is read."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from delineate.rhythm.verdict import RAPID_BPM, SLOW_BPM, Label, Rhythm, Span

_BEATS = 6  # "five to seven"
_CHANGES = 2  # within so many beats: a response that keeps changing, not one that has changed
_IRREGULAR_SHARE = 0.5
# (P waves present, rhythm regular), as printed: the P waves change no row's answer.
_TABLE = {
    (True, True): Label.NSR,
    (False, True): Label.NSR,
    (True, False): Label.AF,
    (False, False): Label.AF,
}


def apply_paper_rule(beats: pd.DataFrame, rhythm: Rhythm, duration_s: float) -> Rhythm:
    """Call the whole recording AF or NSR. The rule has no other answer, even without beats."""
    bpm = 60_000 / beats["rr_ms"].dropna().to_numpy(float)
    response = (bpm >= SLOW_BPM).astype(int) + (bpm > RAPID_BPM)
    changes = np.diff(response) != 0
    share = 0.0
    if len(changes):
        groups = sliding_window_view(changes, min(_BEATS - 1, len(changes)))
        share = float((groups.sum(axis=1) >= _CHANGES).mean())
    with_p = int(beats["p_peak"].notna().sum())
    label = _TABLE[2 * with_p > len(beats), share < _IRREGULAR_SHARE]
    reasons = (
        f"P waves before {with_p} of {len(beats)} beats.",
        f"The response keeps changing between slow, normal and rapid in {share:.0%} of the runs of "
        f"{_BEATS} beats: {'irregular' if label == Label.AF else 'regular'}.",
    )
    episodes = (Span(0.0, duration_s),) if label == Label.AF else ()
    return replace(
        rhythm,
        label=label,
        af_probability=round(share, 4),
        reasons=reasons,
        episodes=episodes,
        af_burden=float(label == Label.AF),
        findings=(),
    )
