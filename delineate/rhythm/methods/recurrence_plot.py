"""The symbolic recurrence plot as a picture."""

from typing import TYPE_CHECKING

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.rhythm.methods import srqa
from delineate.rhythm.methods.series import MIN_INTERVALS, STRETCH_S, BeatSeries, Delineated

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_MAX_INTERVALS = 1000  # beyond this a point is smaller than a pixel
_COLOURS = ("#000000", "#E69F00", "#56B4E9", "#009E73", "#CC79A7", "#0072B2")  # Okabe and Ito
_TRENDS = {0: " lengthening", len(srqa.PATTERNS) - 1: " shortening"}


def plot_recurrence(
    analysis: Delineated, start_s: float = 0.0, end_s: float | None = None
) -> "Figure":
    """Draw the symbolic recurrence plot of the RR intervals, by default of the first minute."""
    series = BeatSeries.of(analysis)
    end_s = min(start_s + STRETCH_S if end_s is None else end_s, series.duration_s)
    rr_s = series.rr_s[(series.time_s >= start_s) & (series.time_s <= end_s)]
    rr_s = rr_s[np.isfinite(rr_s)]
    if not MIN_INTERVALS <= len(rr_s) <= _MAX_INTERVALS:
        raise InputError(
            f"There are {len(rr_s)} RR intervals from {start_s:g} to {end_s:g} s; "
            f"choose a range with {MIN_INTERVALS} to {_MAX_INTERVALS}."
        )
    return _draw(rr_s, f"{analysis.recording.name}, {start_s:g} to {end_s:.0f} s")


def _draw(rr_s: Floats, title: str) -> "Figure":
    from matplotlib.colors import ListedColormap
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    figure = Figure(figsize=(6.8, 4.6), layout="constrained")
    axes = figure.subplots()
    axes.imshow(
        srqa.recurrence_matrix(srqa.symbolise(rr_s)),
        cmap=ListedColormap(["white", *_COLOURS]),
        vmin=-0.5,
        vmax=len(_COLOURS) + 0.5,
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    axes.set(xlabel="RR interval", ylabel="RR interval")
    axes.set_title(title, parse_math=False)
    patches = [
        Patch(color=colour, label=f"{pattern}{_TRENDS.get(index, '')}")
        for index, (colour, pattern) in enumerate(zip(_COLOURS, srqa.PATTERNS, strict=True))
    ]
    figure.legend(handles=patches, title="Ordinal pattern", loc="outside right center")
    return figure
