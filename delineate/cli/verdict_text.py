"""A result in words, for the terminal."""

from collections.abc import Collection
from datetime import time
from typing import Any

from delineate.cli import terminal
from delineate.report import style
from delineate.rhythm.verdict import Label
from delineate.time_format import format_moment

_COLOURS = {"af": "red", "nsr": "green", "other": "yellow", "review": "yellow"}
_MAX_SPANS = 5
_LABEL_WIDTH = max(map(len, style.VERDICTS))
_HRV_NAMES = {"sdnn_ms": "SDNN", "rmssd_ms": "RMSSD"}


def print_summary(summary: dict[str, Any], warned: Collection[str] = ()) -> None:
    """Print the verdict, its reasons and the figures, but no note that was already a warning."""
    rhythm, label = summary["rhythm"], summary["rhythm"]["label"]
    terminal.say(f" ({style.describe_source(summary)})", head=summary["name"])
    verdict = style.describe_verdict(summary).removesuffix(", needs review")
    meaning = (
        "" if verdict == style.VERDICTS[Label.UNREADABLE] else f": {style.uncapitalise(verdict)}"
    )
    if verdict == style.VERDICTS[label] and (response := rhythm["ventricular_response"]):
        meaning += f", {response} {'ventricular response' if label == 'AF' else 'rate'}"
    terminal.say(meaning, head=f"  {label}", colour=_choose_colour(summary))
    if review := style.describe_review(summary):
        terminal.say("", head=f"  {review}", colour="yellow")
    for reason in style.list_reasons(summary):
        terminal.say_wrapped(reason, "  - ")
    for line in _list_figure_lines(summary):
        terminal.say_wrapped(line, "  ")
    for title, key in (("AF episodes", "episodes"), ("Unreadable", "unreadable")):
        if rhythm[key]:
            terminal.say_wrapped(
                _list_spans(rhythm[key], style.read_start_time(summary)), f"  {title}: "
            )
    if votes := style.describe_votes(summary):
        terminal.say_wrapped(votes, "  Leads used: ")
    for note in (*summary["recording"]["notes"], *summary["notes"]):
        if note not in warned:
            terminal.say_wrapped(note, "  Note: ")


def print_row(summary: dict[str, Any]) -> None:
    """Print a result as one line of a list."""
    rhythm, rate = summary["rhythm"], summary["heart_rate"]
    remarks = _list_remarks(summary)
    pace = "" if rate is None else f"{rate:.0f} /min"
    terminal.say(
        f"  {pace:>8}  {summary['name']}" + (f"  ({'; '.join(remarks)})" if remarks else ""),
        head=rhythm["label"].ljust(_LABEL_WIDTH),
        colour=_choose_colour(summary),
    )


def _list_remarks(summary: dict[str, Any]) -> list[str]:
    """Say in a few words what the label does not, and where the review stands."""
    rhythm, concerns = summary["rhythm"], style.list_concerns(summary)
    remarks = []
    if rhythm["episodes"]:
        remarks.append(f"AF {style.format_share(rhythm['af_burden'])} of the time")
    if rhythm["label"] == "OTHER" and not concerns:  # many short events can add up to OTHER
        remarks += [name for name, _, _ in style.list_events(summary)]
    remarks += map(style.uncapitalise, style.name_flags(summary))
    if style.is_changed(summary):
        remarks.append("corrected")
    if style.is_reviewed(summary) or rhythm["needs_review"]:
        state = "reviewed" if style.is_reviewed(summary) else "needs review"
        remarks.append(f"{state}: {', '.join(concerns)}" if concerns else state)
    return remarks


def _choose_colour(summary: dict[str, Any]) -> str | None:
    return _COLOURS.get(style.verdict_colour(summary))


def _list_figure_lines(summary: dict[str, Any]) -> list[str]:
    figures = [
        f"{name} {value} {unit}".strip()
        for name, value, unit in style.list_figures(summary)
        if any(map(str.isdigit, value))
    ]
    of_af = [figure for figure in figures if figure.startswith("AF")]
    hrv = summary["hrv"]
    variability = [
        f"{name} {hrv[key]:.0f} ms" for key, name in _HRV_NAMES.items() if hrv[key] is not None
    ]
    of_beats = [figure for figure in figures if figure not in of_af] + variability
    counts = list(
        filter(None, (style.describe_beats(summary), style.describe_measured_beats(summary)))
    )
    return [" · ".join(line) for line in (counts, of_beats, of_af) if line]


def _list_spans(spans: list[dict[str, float]], clock: time | None) -> str:
    shown = [_describe_span(span["start_s"], span["end_s"], clock) for span in spans[:_MAX_SPANS]]
    more = f" and {len(spans) - _MAX_SPANS:,} more" if len(spans) > _MAX_SPANS else ""
    return ", ".join(shown) + more


def _describe_span(start_s: float, end_s: float, clock: time | None) -> str:
    """Give a span by its ends, or by its length if the clock cannot tell those apart.

    >>> _describe_span(61, 75, None), _describe_span(61.2, 61.8, time(9, 30))
    ('0:01:01 to 0:01:15 elapsed', '0.6 s at 09:31:01')
    """
    start, end = format_moment(start_s, clock), format_moment(end_s, clock)
    if start == end:
        return f"{style.format_duration(end_s - start_s)} at {start}"
    return f"{start.removesuffix(' elapsed')} to {end}"
