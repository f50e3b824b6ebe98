"""Coarse outlines of each complex and of the trace before it, and how alike they are."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from delineate.arrays import Floats

# Samples from a complex's onset, where a P wave would be, and from the complex's middle.
_ATRIAL = np.arange(-59, -2, 4)
_VENTRICULAR = np.arange(-20, 20, 3)
_NEIGHBOURHOOD = 15  # beats


def cut_outlines(signal: Floats, onsets: Floats, middles: Floats) -> Floats:
    """Return a row for each complex: both outlines, each of length 1 and free of drift."""
    parts = []
    for places, steps in ((onsets, _ATRIAL), (middles, _VENTRICULAR)):
        at = np.rint(places).astype(int)[:, None] + steps
        part = sum(signal.take(at + shift, mode="clip") for shift in (-1, 0, 1, 2))
        trend = np.linalg.qr(np.vander(steps, 2))[0].astype(np.float32)
        part = part - np.einsum("nk,sk->ns", np.einsum("ns,sk->nk", part, trend), trend)
        parts.append(_unit(part))
    return np.hstack(parts).astype(np.float16)


def measure_likeness(outlines: Floats) -> tuple[Floats, Floats]:
    """Correlate each atrial and each ventricular outline with the mean of its neighbours'."""
    atrial, ventricular = (
        _likeness(part.astype(np.float32)) for part in np.hsplit(outlines, [len(_ATRIAL)])
    )
    return atrial, ventricular


def _likeness(outlines: Floats) -> Floats:
    around = uniform_filter1d(outlines, _NEIGHBOURHOOD, axis=0, mode="constant")
    likeness: Floats = np.einsum("ns,ns->n", outlines, _unit(around - outlines / _NEIGHBOURHOOD))
    return likeness


def _unit(rows: Floats) -> Floats:
    units: Floats = rows / (np.sqrt(np.einsum("ns,ns->n", rows, rows))[:, None] + 1e-6)
    return units
