"""Signals that get no rhythm at all: what is no ECG, and an ECG at an impossible speed."""

import numpy as np

from delineate.beats.observation import Observation
from delineate.rhythm.rules import Thresholds

_SURE = 0.5  # a window counts as one thing from this probability
_ECG_S = 20.0  # with so much plain ECG in it, a recording is an ECG, whatever the rest is


def find_refusal(observation: Observation, limits: Thresholds) -> str | None:
    """Return why a lead cannot be answered for, in a sentence for the user; or None."""
    judgements, recording = observation.judgements, observation.recording
    if judgements.overall("not_ecg") > limits.not_ecg:
        plain = (judgements.of("not_ecg", 9) < _SURE / 2) & (judgements.of("noise", 9) < _SURE)
        if np.diff(judgements.spans_where(plain, recording.duration_s)).sum() < _ECG_S:
            return (
                "This does not look like an ECG: it has no QRS complexes. It may be another "
                "channel, such as a pulse wave, or noise from a loose electrode."
            )
    check_rate = f"Check the sampling rate, given as {recording.fs:g} Hz"
    if judgements.overall("too_fast") > limits.wrong_rate:
        return (
            f"The waves are too narrow and too close together for an adult's ECG. {check_rate}: "
            "the true one may be lower. Or this is the heart of a small animal or an infant, "
            "which the model does not know."
        )
    if judgements.overall("too_slow") > limits.wrong_rate:
        return (
            f"The waves are too wide and too far apart for a human ECG. {check_rate}: "
            "the true one may be two or more times as high."
        )
    return None
