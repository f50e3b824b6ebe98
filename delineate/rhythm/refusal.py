"""Signals that get no rhythm at all: what is no ECG, and an ECG at an impossible speed."""

import numpy as np

from delineate.arrays import Floats
from delineate.beats.observation import Observation
from delineate.rhythm.rules import Thresholds

# *Plain* ECG is where, over so many windows, "not_ecg" and "noise" average below these.
_PLAIN_WINDOWS = 9
_PLAIN_NOT_ECG, _PLAIN_NOISE = 0.25, 0.5
_ECG_S = 20.0  # with so much plain ECG in it, a recording is an ECG, whatever the rest is

# An adult's heart may pass one of these limits, but not all of a set together.
_TOO_NARROW_MS = {"qrs_ms": 62, "qt_ms": 235}
_TOO_WIDE_MS = {"p_ms": 135, "qrs_ms": 135, "qt_ms": 600, "rr_ms": 1100}
_FEWEST_BEATS = 3


def find_refusal(observation: Observation, limits: Thresholds) -> str | None:
    """Return why a lead cannot be answered for, in a sentence for the user; or None."""
    judgements = observation.judgements
    if np.isnan(judgements.overall("not_ecg")):  # the model cannot tell
        return None
    if judgements.overall("not_ecg") > limits.not_ecg and not _has_plain_ecg(observation):
        return (
            "This does not look like an ECG: it has no QRS complexes. It may be another "
            "channel, such as a pulse wave, or noise from a loose electrode."
        )
    usual = {name: _median(observation.beats[name]) for name in _TOO_WIDE_MS}
    too_narrow = all(usual[name] <= limit for name, limit in _TOO_NARROW_MS.items())
    too_wide = all(usual[name] >= limit for name, limit in _TOO_WIDE_MS.items())
    widths = f" (QRS {usual['qrs_ms']:.0f} ms, where 70 to 110 is usual)"
    check_rate = f"Check the sampling rate, given as {observation.recording.fs:g} Hz"
    if too_narrow or judgements.overall("too_fast") > limits.wrong_rate:
        return (
            f"The waves are too narrow for an adult's ECG{widths * too_narrow}. {check_rate}: "
            "the true one may be lower. Or this is the heart of a small animal or an infant, "
            "which the model does not know."
        )
    if too_wide or judgements.overall("too_slow") > limits.wrong_rate:
        return (
            f"The waves are too wide and too far apart for a human ECG{widths * too_wide}. "
            f"{check_rate}: the true one may be two or more times as high."
        )
    return None


def _has_plain_ecg(observation: Observation) -> bool:
    judgements = observation.judgements
    like_ecg = judgements.of("not_ecg", _PLAIN_WINDOWS) < _PLAIN_NOT_ECG
    clean = judgements.of("noise", _PLAIN_WINDOWS) < _PLAIN_NOISE
    plain_s = judgements.spans_where(like_ecg & clean, observation.recording.duration_s)
    return bool(np.diff(plain_s).sum() >= _ECG_S)


def _median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) >= _FEWEST_BEATS else np.nan
