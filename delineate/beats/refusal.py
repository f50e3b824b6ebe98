"""Signals that get no rhythm at all: what is no ECG, and an ECG at an impossible speed."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from delineate.arrays import Floats
from delineate.beats.delineation import Delineation
from delineate.beats.spans import NO_SPANS, total_seconds

# *Plain* ECG is where, over so long, "not_ecg" and "noise" average below these.
_PLAIN_S = 7.0
_PLAIN_NOT_ECG, _PLAIN_NOISE = 0.25, 0.5
_ECG_S = 20.0  # with so much plain ECG in it, a recording is an ECG, whatever the rest is

# An adult's heart may pass one of these limits, but not all of a set together.
_TOO_NARROW_MS = {"qrs_ms": 62, "qt_ms": 235}
_TOO_WIDE_MS = {"p_ms": 135, "qrs_ms": 135, "qt_ms": 600, "rr_ms": 1100}
_FEWEST_BEATS = 3

# A tone has this share of its power in one spectral line. No 8 s of ventricular flutter in the
# train folds of CUDB and VFDB has more than 0.981.
_TONE_SHARE, _SHORTEST_TONE_S, _TONE_S = 0.99, 8.0, 30.0


class Limits(Protocol):
    """The labeler's mean probabilities from which a signal is no ECG, or at a wrong speed."""

    @property
    def not_ecg(self) -> float: ...

    @property
    def wrong_rate(self) -> float: ...


def refuse(delineation: Delineation) -> Delineation:
    """Return a delineation with no waves, all of it unreadable."""
    return replace(
        delineation,
        waves=delineation.waves.where(np.empty(0, int)),
        beats={name: column[:0] for name, column in delineation.beats.items()},
        unreadable_s=np.array([[0, delineation.recording.duration_s]]),
        ventricular_fibrillation_s=NO_SPANS,
        asystole_s=NO_SPANS,
        type_probabilities=None,
    )


def find_refusal(delineation: Delineation, limits: Limits) -> str | None:
    """Return why a lead cannot be answered for, in a sentence for the user; or None."""
    judgements = delineation.judgements
    if np.isnan(judgements.overall("not_ecg")):  # the model cannot tell
        return None
    is_other_signal = judgements.overall("not_ecg") > limits.not_ecg
    if (is_other_signal and not _has_plain_ecg(delineation)) or _is_steady_tone(delineation):
        return (
            "This does not look like an ECG: it has no QRS complexes. It may be another "
            "channel, such as a pulse wave, or noise from a loose electrode."
        )
    usual = {name: _median(delineation.beats[name]) for name in _TOO_WIDE_MS}
    too_narrow = all(usual[name] <= limit for name, limit in _TOO_NARROW_MS.items())
    too_wide = all(usual[name] >= limit for name, limit in _TOO_WIDE_MS.items())
    widths = f" (QRS {usual['qrs_ms']:.0f} ms, where 70 to 110 is usual)"
    check_rate = f"Check the sampling rate, given as {delineation.recording.fs:g} Hz"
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


def _is_steady_tone(delineation: Delineation) -> bool:
    """Tell hum that a low sampling rate folded down from the ventricular flutter that it is like.

    Within one window the two can be the same. But no heart keeps one frequency for many seconds.
    """
    recording = delineation.recording
    if total_seconds(delineation.ventricular_fibrillation_s) < recording.duration_s / 2:
        return False
    samples = recording.read(0, round(_TONE_S * recording.fs))
    if recording.duration_s < _SHORTEST_TONE_S or not np.isfinite(samples).all():
        return False
    power = np.abs(np.fft.rfft((samples - samples.mean()) * np.hanning(len(samples)))) ** 2
    line = power.argmax()
    noise_floor = np.median(power) / np.log(2) * len(power)  # as of white noise
    in_line = power[max(line - 2, 0) : line + 3].sum()
    return bool(in_line > _TONE_SHARE * (power.sum() - noise_floor))


def _has_plain_ecg(delineation: Delineation) -> bool:
    judgements = delineation.judgements
    like_ecg = judgements.of("not_ecg", _PLAIN_S) < _PLAIN_NOT_ECG
    clean = judgements.of("noise", _PLAIN_S) < _PLAIN_NOISE
    plain_s = judgements.spans_where(like_ecg & clean, delineation.recording.duration_s)
    return total_seconds(plain_s) >= _ECG_S


def _median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) >= _FEWEST_BEATS else np.nan
