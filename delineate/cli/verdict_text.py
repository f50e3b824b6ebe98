"""A result in words, for the terminal."""

from collections.abc import Collection
from typing import Any

from delineate.cli import terminal
from delineate.report.style import (
    VERDICTS,
    describe_source,
    format_clock,
    format_share,
    list_figures,
)

_COLOURS = {"AF": "red", "NSR": "green", "OTHER": "yellow"}
_MAX_SPANS = 5
_LABEL_WIDTH = max(map(len, VERDICTS))


def print_summary(summary: dict[str, Any], warned: Collection[str] = ()) -> None:
    """Print the verdict, its reasons and the figures, but no note that was already a warning."""
    rhythm, label = summary["rhythm"], summary["rhythm"]["label"]
    terminal.say(f" ({describe_source(summary)})", head=summary["name"])
    meaning = "" if label == "UNREADABLE" else f": {VERDICTS[label].lower()}"
    if meaning and (response := rhythm["ventricular_response"]):
        meaning += f", {response} {'ventricular response' if label == 'AF' else 'rate'}"
    terminal.say(meaning, head=f"  {label}", colour=_COLOURS.get(label))
    for reason in rhythm["reasons"]:
        terminal.say_wrapped(reason, "  - ")
    figures = [f"{summary['n_beats']:,} beat{'' if summary['n_beats'] == 1 else 's'}"] + [
        f"{name} {value} {unit}".strip()
        for name, value, unit in list_figures(summary)
        if any(map(str.isdigit, value))
    ]
    of_af = [figure for figure in figures if figure.startswith("AF")]
    for line in filter(None, (figures[: len(figures) - len(of_af)], of_af)):
        terminal.say_wrapped(" · ".join(line), "  ")
    for title, key in (("AF episodes", "episodes"), ("Unreadable", "unreadable")):
        if rhythm[key]:
            terminal.say_wrapped(_list_spans(rhythm[key]), f"  {title}: ")
    for note in summary["recording"]["notes"]:
        if note not in warned:
            terminal.say_wrapped(note, "  Note: ")


def print_row(summary: dict[str, Any]) -> None:
    """Print a result as one line of a list."""
    rhythm, rate = summary["rhythm"], summary["heart_rate"]
    burden = f"  (AF burden {format_share(rhythm['af_burden'])})" if rhythm["episodes"] else ""
    pace = "" if rate is None else f"{rate:.0f} /min"
    terminal.say(
        f"  {pace:>8}  {summary['name']}{burden}",
        head=rhythm["label"].ljust(_LABEL_WIDTH),
        colour=_COLOURS.get(rhythm["label"]),
    )


def _list_spans(spans: list[dict[str, float]]) -> str:
    shown = [f"{format_clock(s['start_s'])} to {format_clock(s['end_s'])}" for s in spans]
    more = f" and {len(spans) - _MAX_SPANS:,} more" if len(spans) > _MAX_SPANS else ""
    return ", ".join(shown[:_MAX_SPANS]) + more
