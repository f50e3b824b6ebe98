"""The picture of an analysis: every beat of a short recording, or one page on a long one."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from delineate.errors import InputError
from delineate.report.figures.canvas import LEFT_MM, Sheet
from delineate.report.figures.ecg_paper import SHADE, draw_strip, fit_paper
from delineate.report.figures.own_axes import draw_on_axes
from delineate.report.figures.strip import ROW_S, read_strip
from delineate.report.figures.trend import choose_examples, draw_trend
from delineate.report.files.result_json import summarise
from delineate.report.style import WAVE_NAMES, describe_maker
from delineate.result import Result
from delineate.rhythm.verdict import Span

MAX_ROWS = 12
_SLIVER_S = 0.1  # so little beyond the last full row does not get a row of its own


def plot_analysis(
    analysis: Result,
    start_s: float | None = None,
    end_s: float | None = None,
    reference: pd.DataFrame | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the trace on ECG paper, with the waves shaded and the verdict above.

    Args:
        start_s, end_s: The range to draw. More than two minutes gives a one-page summary.
        reference: Other marks to draw under each row, with the columns wave, onset and offset
            as in `analysis.waves`, NaN where unmarked.

    Returns:
        A matplotlib figure at true size, which pyplot does not hold on to.
    """
    view = _choose_view(analysis.recording.duration_s, start_s, end_s)
    if reference is not None and not {"wave", "onset", "offset"} <= set(reference):
        raise InputError("The reference lacks columns; give a table with wave, onset and offset.")
    if ax is None:
        return draw_sheet(analysis, view, reference)
    draw_on_axes(ax, analysis, view, reference)
    return ax.figure.figure


def plot_png(analysis: Result) -> bytes:
    """Return the picture of the whole recording."""
    return draw_sheet(analysis, Span(0, analysis.recording.duration_s))._repr_png_()


def draw_sheet(analysis: Result, view: Span, reference: pd.DataFrame | None = None) -> Sheet:
    summary = summarise(analysis)
    sheet = Sheet()
    y = sheet.head(summary)
    n_rows = max(int(np.ceil((view.duration_s - _SLIVER_S) / ROW_S)), 1)
    if n_rows > MAX_ROWS:
        y = draw_trend(sheet, analysis, view, y)
        rows = choose_examples(analysis, view)
    else:
        rows = [(view.start_s + row * ROW_S, "") for row in range(n_rows)]
    strips = [
        read_strip(analysis, start, min(start + ROW_S, view.end_s), caption)
        for start, caption in rows
    ]
    paper = fit_paper(analysis, strips)
    for strip in strips:
        y = draw_strip(sheet, analysis, strip, paper, y, reference)

    keys = [(name, wave, SHADE * 1.5) for wave, name in WAVE_NAMES.items()]
    if analysis.rhythm.episodes:
        keys.append(("AF episode", "af", 1))
    if analysis.rhythm.unreadable:
        keys.append(("Unreadable", "unreadable", SHADE * 1.5))
    keys += [("Denoised", "ink", 0), ("Recorded, less drift", "faint", 0)]
    sheet.foot(y + 6, keys, paper.describe())
    sheet.label(LEFT_MM, y + 12, describe_maker(summary), 6.5, "muted")
    sheet.cut(y + 18)
    return sheet


def _choose_view(duration_s: float, start_s: float | None, end_s: float | None) -> Span:
    view = Span(max(start_s or 0, 0), duration_s if end_s is None else min(end_s, duration_s))
    if not view.duration_s > 0:
        raise InputError(
            f"There is nothing to draw from start_s={start_s} to end_s={end_s}; "
            f"give a range within 0 to {duration_s:g} s."
        )
    return view
