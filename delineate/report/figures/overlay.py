"""The picture of an analysis: every beat of a short recording, or one page on a long one."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from delineate.errors import InputError
from delineate.report.figures.canvas import LEFT_MM, RIGHT_MM, Sheet
from delineate.report.figures.ecg_paper import SHADE, draw_block, fit_paper
from delineate.report.figures.examples import choose_examples
from delineate.report.figures.heading import draw_heading, draw_legend
from delineate.report.figures.layout import Block, lay_out_leads, lay_out_rhythm
from delineate.report.figures.own_axes import draw_on_axes
from delineate.report.figures.png import paint_png
from delineate.report.figures.strip import ROW_S
from delineate.report.figures.trend import draw_trend
from delineate.report.files.result_json import summarise
from delineate.report.style import BEAT_NAMES, WAVE_NAMES, describe_maker
from delineate.result import Result
from delineate.rhythm.verdict import Span

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_ROWS = 12
_MAX_TRACES = 12  # where all leads in every block would be more, only one block has them all
_SLIVER_S = 0.1  # so little beyond the last full row does not get a row of its own


def plot_analysis(
    analysis: Result,
    start_s: float | None = None,
    end_s: float | None = None,
    reference: pd.DataFrame | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw the trace on ECG paper, with the waves shaded and the verdict above.

    Args:
        start_s, end_s: The range to draw. More than two minutes gives a one-page summary.
        reference: Other marks to draw under each row, with the columns wave, onset and offset
            as in `analysis.waves`, NaN where unmarked.
        ax: Draw only the trace and its marks, into these axes, with seconds along x.

    Returns:
        A matplotlib figure at true size, which pyplot does not hold on to; or that of `ax`.
    """
    from delineate.report.figures.figure import SheetFigure

    view = _choose_view(analysis.recording.duration_s, start_s, end_s)
    if reference is not None and not {"wave", "onset", "offset"} <= set(reference):
        raise InputError("The reference lacks columns; give a table with wave, onset and offset.")
    if ax is None:
        return SheetFigure(draw_sheet(analysis, view, reference))
    if not hasattr(ax, "broken_barh"):
        raise InputError(f"ax is a {type(ax).__name__}; give one matplotlib Axes.")
    draw_on_axes(ax, analysis, view, reference)
    return ax.figure.figure


def plot_png(analysis: Result) -> bytes:
    """Return the picture of the whole recording."""
    return paint_png(draw_sheet(analysis, Span(0, analysis.recording.duration_s)))


def write_plot(analysis: Result, path: Path) -> None:
    """Write the picture of the whole recording, in the format that the path ends in."""
    if path.suffix == ".png":
        path.write_bytes(plot_png(analysis))
        return
    from delineate.report.figures.figure import SheetFigure

    SheetFigure(draw_sheet(analysis, Span(0, analysis.recording.duration_s))).write(path)


def draw_sheet(analysis: Result, view: Span, reference: pd.DataFrame | None = None) -> Sheet:
    summary = summarise(analysis)
    sheet = Sheet()
    y = draw_heading(sheet, summary)
    n_rows = max(int(np.ceil((view.duration_s - _SLIVER_S) / ROW_S)), 1)
    if n_rows > MAX_ROWS:
        y = draw_trend(sheet, analysis, view, y)
        starts = choose_examples(analysis, view)
    else:
        starts = _list_rows(analysis, view, n_rows)
    blocks = _lay_out(analysis, view, starts)
    paper = fit_paper(analysis, blocks)
    for block in blocks:
        y = draw_block(sheet, analysis, block, paper, y, reference)

    keys = [(name, wave, SHADE * 1.5) for wave, name in WAVE_NAMES.items()]
    if analysis.rhythm.episodes:
        keys.append(("AF episode", "af", 1))
    if analysis.rhythm.unreadable:
        keys.append(("Unreadable", "unreadable", SHADE * 1.5))
    keys += [("Denoised", "ink", 0), ("Recorded, less drift", "faint", 0)]
    draw_legend(sheet, y + 6, keys, paper.describe())
    sheet.label(LEFT_MM, y + 12, describe_maker(summary), 6.5, "muted")
    if summary["v_burden"] is not None and summary["beat_types"]["N"] < summary["n_beats"]:
        letters = " · ".join(f"{letter} {BEAT_NAMES[letter]}" for letter in "SVQ")
        sheet.label(RIGHT_MM, y + 12, letters, 6.5, "muted", align="right")
    sheet.height_mm = y + 18
    return sheet


def _list_rows(analysis: Result, view: Span, n_rows: int) -> list[tuple[float, str]]:
    """Return the start of every row, led by the one in which the first serious event starts."""
    serious_s = [event.start_s for event in analysis.rhythm.events if event.needs_review]
    first_s = next((at_s for at_s in serious_s if view.start_s <= at_s < view.end_s), view.start_s)
    starts_s = [view.start_s + row * ROW_S for row in range(n_rows)]
    starts_s.sort(key=lambda start_s: not start_s <= first_s < start_s + ROW_S)
    return [(start_s, "") for start_s in starts_s]


def _lay_out(analysis: Result, view: Span, starts: list[tuple[float, str]]) -> list[Block]:
    """Return a block for each start, by time. The first, which matters most, shows every lead."""
    room_for_all = len(analysis.by_lead) * len(starts) <= _MAX_TRACES
    blocks = []
    for place, (start_s, caption) in enumerate(starts):
        lay_out = lay_out_leads if room_for_all or place == 0 else lay_out_rhythm
        blocks.append(lay_out(analysis, Span(start_s, min(start_s + ROW_S, view.end_s)), caption))
    return sorted(blocks, key=lambda block: block.span.start_s)


def _choose_view(duration_s: float, start_s: float | None, end_s: float | None) -> Span:
    view = Span(max(start_s or 0, 0), duration_s if end_s is None else min(end_s, duration_s))
    if not view.duration_s > 0:
        raise InputError(
            f"There is nothing to draw from start_s={start_s} to end_s={end_s}; "
            f"give a range within 0 to {duration_s:g} s."
        )
    return view
