"""Separate the ink of a trace from paper, grid, text and specks."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from delineate.arrays import Bools, Floats
from delineate.readers.digitiser.traced_page import MIN_ROW_MM
from delineate.readers.digitiser.traced_page import PIXELS_PER_MM as MM

FAINTEST = 0.25  # of the trace's darkness; anything lighter is paper
_BLOCK = 2 * MM
_THRESHOLDS = (0.3, 0.15, 0.08)
_SPECK_PIXELS = 12
_MOST_CLUTTER = 0.03  # of the paper, left over from the grid, before colour is called on
_EIGHT_WAYS = np.ones((3, 3), bool)


@dataclass(frozen=True)
class Ink:
    """A page without its grid.

    Attributes:
        strength: 0 on paper and grid, about 1 on the trace.
        dark: Whatever is nearly as dark as the trace, grid included.
        ruled: Horizontal lines that are dark enough to hide the trace.
        curves: Ink in long thin shapes, as a trace is and letters are not.
        blots: Ink in compact shapes, as letters are.
    """

    strength: Floats
    dark: Bools
    ruled: Bools
    curves: Bools
    blots: Bools


def whiten(band: Image.Image) -> Floats:
    """Return the brightness of a one-band picture as a share of the paper's around it."""
    pixels = np.asarray(band)
    sparse = np.pad(pixels, [(0, -size % _BLOCK) for size in pixels.shape], "edge")[::2, ::2]
    rows, columns = (2 * size // _BLOCK for size in sparse.shape)
    blocks = (
        sparse.reshape(rows, _BLOCK // 2, columns, -1).swapaxes(1, 2).reshape(rows, columns, -1)
    )
    bright = np.sort(blocks, kind="stable")[..., -blocks.shape[-1] // 6]
    paper = ndimage.median_filter(ndimage.grey_closing(bright, 3), 5)
    smooth = Image.fromarray(np.maximum(paper, 32)).resize(band.size, Image.Resampling.BILINEAR)
    light: Floats = pixels / np.asarray(smooth, np.float32)
    return light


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
    for threshold in _THRESHOLDS:
        ruled = np.maximum(horizontal, light) < 1 - threshold
        curves, _, _ = _sort_shapes(excess > threshold, ruled, 12)
        darkest = (excess * curves).max(axis=0)[curves.any(axis=0)]
        # Only the darkest parts of a pale trace pass a high threshold, or only the text.
        if len(darkest) >= MIN_ROW_MM * MM / 2 and np.median(darkest) > 1.25 * threshold:
            break
    else:
        return None
    level = float(np.median(darkest))
    dark = light < 1 - 0.4 * level
    ruled = dark & (horizontal < 1 - 0.4 * level)
    curves, blots, specks = _sort_shapes(excess > FAINTEST * level, ruled, 5)
    strength = np.clip(excess / level, 0, 1.2)
    strength[specks] = 0
    return Ink(strength, dark, ruled, curves, blots)


def favour_colour(image: Image.Image, ink: Ink) -> Floats | None:
    """Mix the colours so that the trace stays dark and the grid fades (Fisher's discriminant).

    Returns None where grey serves as well. JPEG keeps grey far sharper than colour.
    """
    rows, columns = ink.curves.any(axis=1), ink.curves.any(axis=0)
    area = np.ix_(np.flatnonzero(rows)[::3], np.flatnonzero(columns)[::3])
    clear = ~ndimage.maximum_filter((ink.curves | ink.blots)[area], 3)
    if not clear.any() or np.mean(ink.strength[area][clear] > FAINTEST) < _MOST_CLUTTER:
        return None
    colours = np.stack([whiten(band) for band in image.split()])
    drawn = 1 - colours[:, ink.curves]
    hue = np.median(drawn[:, drawn.sum(axis=0) >= np.median(drawn.sum(axis=0))], axis=1)
    paper = np.stack([1 - plane[area][clear] for plane in colours])
    scatter = paper @ paper.T / paper.shape[1]
    weights = np.linalg.solve(scatter + (0.05 * scatter.trace() + 1e-4) * np.eye(3), hue)
    if weights.min() > 0:
        return None
    weights *= hue.max() / (weights @ hue)
    darkness = weights.sum() - np.tensordot(weights.astype(np.float32), colours, 1)
    light: Floats = np.clip(1 - darkness, 0, 1).astype(np.float32)
    return light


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


def _sort_shapes(inked: Bools, ruled: Bools, curve_mm: float) -> tuple[Bools, Bools, Bools]:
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
    curve = (width >= curve_mm * MM) & ~blot
    masks = np.zeros((3, *inked.shape), bool)
    for mask, kind in zip(masks, (curve, blot, area < _SPECK_PIXELS), strict=True):
        mask[inked] = kind[owners]
    return masks[0], masks[1], masks[2]
