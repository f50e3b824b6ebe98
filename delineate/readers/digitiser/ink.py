"""Separate the ink of a trace from paper, grid, text and specks."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from delineate.arrays import Bools, Floats, Ints
from delineate.readers.digitiser.sheet import PIXELS_PER_MM as MM

FAINTEST = 0.25  # of the trace's darkness; anything lighter is paper
_BLOCK = 2 * MM
_MIN_CONTRAST = 0.08
_SPECK_PIXELS = 12
_EIGHT_WAYS = np.ones((3, 3), bool)


@dataclass(frozen=True)
class Ink:
    """A page without its grid.

    Attributes:
        strength: 0 on paper and grid, about 1 on the trace.
        ruled: Horizontal lines that are dark enough to hide the trace.
        curves: Ink in long thin shapes, as a trace is and letters are not.
        blots: Ink in compact shapes, as letters are.
    """

    strength: Floats
    ruled: Bools
    curves: Bools
    blots: Bools


def whiten(image: Image.Image) -> Floats:
    """Return each colour's share of the paper's local brightness, as (3, height, width)."""
    planes = []
    for band in image.split():
        paper = ndimage.grey_closing(_block_maxima(np.asarray(band)), 5)
        smooth = Image.fromarray(np.maximum(paper, 32)).resize(band.size, Image.Resampling.BILINEAR)
        planes.append(np.asarray(band) / np.asarray(smooth, np.float32))
    return np.stack(planes)


def model_lines(light: Floats) -> tuple[Floats, Floats]:
    """Return the brightness that the vertical, and the horizontal, straight lines account for."""
    vertical = np.maximum(_lasting(light.T, 21).T, 0.05)
    return vertical, _lasting(np.minimum(light / vertical, 1.5), 41)


def separate(light: Floats) -> Ink | None:
    """Find the ink on a page with paper at 1 and black at 0. None where there is no curve."""
    vertical, horizontal = model_lines(light)
    grid = np.minimum(vertical * horizontal, 1)
    # A line's darkness varies along it, so a part of it is allowed for on top of the model.
    excess = (grid - light - 0.15 * (1 - grid)) / np.maximum(grid, 0.4)
    # Most columns hold some trace, and nothing but text is darker.
    rough = max(float(np.median(_darkest_by_column(excess))), _MIN_CONTRAST)
    curves, _, _ = _sort_shapes(excess > 0.4 * rough, horizontal < 1 - 0.4 * rough)
    if not curves.any():
        return None
    level = float(np.median(_darkest_by_column(excess * curves)))
    ruled = (horizontal < 1 - 0.4 * level) & (light < 1 - 0.4 * level)
    curves, blots, specks = _sort_shapes(excess > FAINTEST * level, ruled)
    strength = np.clip(excess / level, 0, 1.2)
    strength[specks] = 0
    return Ink(strength, ruled, curves, blots)


def favour_colour(colours: Floats, curves: Bools) -> Floats | None:
    """Mix the colours so that the trace stays dark and the grid fades (Fisher's discriminant).

    Returns None where trace and grid have one hue, so that grey serves as well.
    """
    rows, columns = curves.any(axis=1), curves.any(axis=0)
    drawn = 1 - colours[:, curves]
    if not drawn.size:
        return None
    core = drawn.sum(axis=0) >= np.median(drawn.sum(axis=0))
    ink = np.median(drawn[:, core], axis=1)
    area = np.ix_(np.flatnonzero(rows)[::3], np.flatnonzero(columns)[::3])
    clear = ~ndimage.maximum_filter(curves[area], 3)
    paper = np.stack([1 - plane[area][clear] for plane in colours])
    scatter = paper @ paper.T / max(paper.shape[1], 1)
    weights = np.linalg.solve(scatter + (0.05 * scatter.trace() + 1e-4) * np.eye(3), ink)
    if weights.min() > 0:
        return None
    weights *= ink.max() / (weights @ ink)
    darkness = weights.sum() - np.tensordot(weights.astype(np.float32), colours, 1)
    light: Floats = np.clip(1 - darkness, 0, 1).astype(np.float32)
    return light


def _block_maxima(values: Ints) -> Ints:
    rows = np.maximum.reduceat(values, np.arange(0, len(values), _BLOCK), axis=0)
    blocks: Ints = np.maximum.reduceat(rows, np.arange(0, rows.shape[1], _BLOCK), axis=1)
    return blocks


def _lasting(light: Floats, blocks: int) -> Floats:
    """Return the darkness that lasts along each row for two thirds of `blocks` blocks."""
    width = light.shape[1]
    starts = np.arange(0, width, _BLOCK)
    means = np.add.reduceat(light, starts, axis=1) / np.diff(starts, append=width).astype("f4")
    padded = np.pad(means, ((0, 0), (blocks, blocks)), mode="reflect")
    # One long row, since SciPy's rank filter is far faster in one dimension.
    ranked = ndimage.percentile_filter(padded.ravel(), 66, blocks).reshape(padded.shape)
    to_the_ends = ndimage.minimum_filter1d(ranked, blocks // 3 + 2)[:, blocks:-blocks]
    return np.repeat(to_the_ends, _BLOCK, axis=1)[:, :width]


def _darkest_by_column(darkness: Floats) -> Floats:
    darkest = darkness.max(axis=0)
    return darkest[darkest >= min(_MIN_CONTRAST, darkest.max())]


def _sort_shapes(inked: Bools, ruled: Bools) -> tuple[Bools, Bools, Bools]:
    """Split ink into curves, blots and specks. What is none of them is a short stroke."""
    joined = inked | (ruled & ndimage.maximum_filter(inked, 7))
    labels, count = ndimage.label(joined, _EIGHT_WAYS)
    boxes = ndimage.find_objects(labels)
    height, width = (
        np.array([0] + [box[axis].stop - box[axis].start for box in boxes]) for axis in (0, 1)
    )
    owners = labels[inked]
    area = np.bincount(owners, minlength=count + 1)
    blot = (area > 0.3 * height * width) & (height > 1.2 * MM) & (width > 0.8 * MM)
    curve = (width >= 5 * MM) & ~blot
    masks = np.zeros((3, *inked.shape), bool)
    for mask, kind in zip(masks, (curve, blot, area < _SPECK_PIXELS), strict=True):
        mask[inked] = kind[owners]
    return masks[0], masks[1], masks[2]
