"""The table of a long recording, hour by hour."""

from itertools import pairwise

import numpy as np
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from delineate.report.figures.examples import rate_strips
from delineate.report.pdf import holter
from delineate.report.pdf.text import BOLD, UNKNOWN, WIDTH, colour_of, tabulate, write_heading
from delineate.report.style import format_duration, format_share
from delineate.result import Result
from delineate.rhythm.verdict import Span
from delineate.time_format import count_seconds, format_moment

# A recording of few hours has shorter rows: up to which length in seconds, their step and title.
_STEPS = [
    (900, 60, "Minute by minute"),
    (7200, 300, "Every five minutes"),
    (np.inf, 3600, "Hour by hour"),
]
_COLUMNS = [
    *("From", "Readable", "Beats", "Min\n/min", "Mean\n/min", "Max\n/min"),
    *("V\nbeats", "V\ncouplets", "V\nruns", "S\nbeats", "S\ncouplets", "S\nruns"),
    *("Pauses", "AF"),
]


def tabulate_hours(result: Result) -> list[Flowable]:
    """Return a heading, and a row for each hour of the clock and one for the whole."""
    rows = list_rows(result)
    widths = [34 * mm, *[(WIDTH - 60 * mm) / (len(_COLUMNS) - 2)] * (len(_COLUMNS) - 2), 26 * mm]
    style = [
        ("ALIGN", (1, 0), (-1, -1), "RIGHT"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("FONT", (0, 0), (-1, 0), BOLD, 7.5),
        ("FONT", (0, -1), (-1, -1), BOLD, 8),
        ("TOPPADDING", (0, 0), (-1, -1), 3),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 3),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, colour_of("faint")),
    ]
    table = tabulate([_COLUMNS, *rows], widths, *style, repeatRows=1)
    return [write_heading(_choose_step(result)[1]), table]


def list_rows(result: Result) -> list[list[str]]:
    """Return the cells below `_COLUMNS`. A run or a pause counts in the hour in which it starts."""
    start, whole = result.recording.start_time, Span(0, result.recording.duration_s)
    step_s, _ = _choose_step(result)
    first_s = -count_seconds(start) % step_s or step_s
    edges_s = [0, *np.arange(first_s, whole.end_s, step_s).tolist(), whole.end_s]
    times_s, rates = holter.time_beats(result), rate_strips(result, whole)
    rr_ms = result.beats["rr_ms"].to_numpy(float)
    types = result.beats["beat_type"].to_numpy(object)
    groups = {beat_type: holter.group_ectopy(result, beat_type) for beat_type in "VS"}
    pauses = holter.list_pauses(result)

    def describe(title: str, span: Span) -> list[str]:
        def holds(time_s: float) -> bool:
            return span.start_s <= time_s < span.end_s

        beats = slice(*np.searchsorted(times_s, [span.start_s, span.end_s]))
        own_rates = rates[(rates.index >= span.start_s) & (rates.index < span.end_s)]
        known_ms = rr_ms[beats][np.isfinite(rr_ms[beats])]
        mean = 60_000 / known_ms.mean() if len(known_ms) else np.nan
        if span is whole:
            mean = result.heart_rate or np.nan
        numbers = [len(times_s[beats]), own_rates.min(), mean, own_rates.max()]
        for beat_type, of_type in groups.items():
            own = [group for group in of_type if holds(group.start_s)]
            counts = [
                (types[beats] == beat_type).sum(),
                holter.count_couplets(own),
                len(holter.list_runs(own)),
            ]
            numbers += [np.nan] * len(counts) if (types[beats] == "Q").all() else counts
        numbers.append(sum(holds(pause.start_s) for pause in pauses))
        readable = round(holter.measure_readable_s(result, span) / span.duration_s, 5)
        af_s = holter.add_up_seconds(result.rhythm.episodes, span)
        cells = [f"{number:,.0f}" if np.isfinite(number) else UNKNOWN for number in numbers]
        return [title, format_share(readable), *cells, format_duration(af_s) if af_s else "0"]

    hours = [describe(format_moment(a, start), Span(a, b)) for a, b in pairwise(edges_s)]
    return [*hours, describe("In all", whole)]


def _choose_step(result: Result) -> tuple[int, str]:
    duration_s = result.recording.duration_s
    return next((step_s, title) for up_to_s, step_s, title in _STEPS if duration_s <= up_to_s)
