"""Coarse copies of the trace around each QRS complex, and how alike they are.

An *outline* is free of drift and has a length of 1, so the product of two is their correlation.
A beat has an atrial outline, where its P wave would be, and a ventricular one. Its *shape* keeps
its size, and reaches from before the QRS into the T wave.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from delineate.arrays import Floats, Ints

# Samples of the 250 Hz grid, from a complex's onset and from its centre.
_ATRIAL = np.arange(-59, -2, 4)
_VENTRICULAR = np.arange(-20, 20, 3)
_SHAPE = np.concatenate([np.arange(-27, 28, 3), np.arange(33, 70, 6)])
QRS_PART = slice(0, 19)  # of a shape
ATRIAL_PART = slice(0, len(_ATRIAL))  # of a row of outlines
_NEIGHBOURHOOD = 15  # beats


def _straight_lines(steps: Ints) -> Floats:
    """Return an orthonormal basis of the straight lines over `steps`."""
    return np.linalg.qr(np.vander(steps, 2))[0].astype(np.float32)


_ATRIAL_LINES, _VENTRICULAR_LINES = _straight_lines(_ATRIAL), _straight_lines(_VENTRICULAR)


def cut_outlines(signal: Floats, onsets: Floats, centres: Floats) -> Floats:
    """Return a row for each complex: its atrial outline, then its ventricular one."""
    atrial = _detrend(_sample(signal, onsets, _ATRIAL), _ATRIAL_LINES)
    ventricular = _detrend(_sample(signal, centres, _VENTRICULAR), _VENTRICULAR_LINES)
    return np.hstack([unit_rows(atrial), unit_rows(ventricular)]).astype(np.float16)


def cut_shapes(signal: Floats, centres: Floats) -> Floats:
    """Return a row for each complex, in usual QRS heights, with the mean over its QRS removed."""
    shapes = _sample(signal, centres, _SHAPE) / 4
    shapes -= shapes[:, QRS_PART].mean(axis=1, keepdims=True)
    return shapes.astype(np.float16)


def measure_likeness(outlines: Floats) -> tuple[Floats, Floats]:
    """Correlate each atrial and each ventricular outline with the mean of its neighbours'."""
    atrial, ventricular = np.hsplit(outlines.astype(np.float32), [len(_ATRIAL)])
    return _correlate_with_neighbours(atrial), _correlate_with_neighbours(ventricular)


def unit_rows(rows: Floats) -> Floats:
    """Scale each row to a length of 1."""
    lengths = np.sqrt(row_products(rows, rows))
    units: Floats = rows / (lengths[:, None] + 1e-6)
    return units


def row_products(first: Floats, second: Floats) -> Floats:
    """Return the scalar product of each row of `first` with the same row of `second`."""
    products: Floats = np.einsum("ns,ns->n", first, second)
    return products


def _sample(signal: Floats, places: Floats, steps: Ints) -> Floats:
    """Return the signal at `steps` from each place, each as the sum of four samples."""
    at = np.rint(places).astype(int)[:, None] + steps
    total: Floats = signal.take(at - 1, mode="clip")
    for shift in (0, 1, 2):
        total += signal.take(at + shift, mode="clip")
    return total


def _detrend(rows: Floats, lines: Floats) -> Floats:
    """Subtract each row's least-squares line."""
    coefficients = np.einsum("ns,sk->nk", rows, lines)
    level: Floats = rows - np.einsum("nk,sk->ns", coefficients, lines)
    return level


def _correlate_with_neighbours(outlines: Floats) -> Floats:
    mean_with_own = uniform_filter1d(outlines, _NEIGHBOURHOOD, axis=0, mode="constant")
    neighbours = mean_with_own - outlines / _NEIGHBOURHOOD
    return row_products(outlines, unit_rows(neighbours))
