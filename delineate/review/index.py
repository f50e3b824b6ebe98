"""The work list: a page of a folder's recordings, with what needs review first."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from delineate.atomic import write_text
from delineate.report import style
from delineate.review.markup import escape, render
from delineate.rhythm.verdict import EVENT_NAMES, EventKind, Label

_FAILED = "ERROR"
_LABEL_ORDER = (Label.AF, Label.OTHER, Label.UNREADABLE, Label.NSR, _FAILED)
# These can be fatal or need a pacemaker, so they come before any label, in this order.
_URGENT_EVENTS = (
    EventKind.VENTRICULAR_FIBRILLATION,
    EventKind.VENTRICULAR_RUN,
    EventKind.AV_BLOCK,
    EventKind.PAUSE,
)
_STATES = {  # in the order of the list
    "due": "Needs review",
    "failed": "Failed",
    "flagged": "Flagged",
    "plain": "Nothing serious",
    "reviewed": "Reviewed",
}
_LINKED = (".html", ".png", ".svg", ".pdf", ".json")  # the best that was written


@dataclass(frozen=True)
class IndexRow:
    """A recording with its summary or its error, and its files relative to the folder."""

    name: str
    summary: dict[str, Any] | None = None
    error: str | None = None
    files: Sequence[str] = ()

    @property
    def label(self) -> str:
        return str(self.summary["rhythm"]["label"]) if self.summary else _FAILED

    @property
    def reviewed_at(self) -> str | None:
        return self.summary["settings"].get("reviewed_at") if self.summary else None

    @property
    def needs_review(self) -> bool:
        rhythm = self.summary["rhythm"] if self.summary else {}
        return self.label != Label.NSR or bool(rhythm.get("needs_review"))

    @property
    def state(self) -> str:
        if self.summary is None:
            return "failed"
        if self.reviewed_at:
            return "reviewed"
        if self.needs_review:
            return "due"
        return "flagged" if self.summary["flags"] else "plain"


def write_index(folder: Path, rows: Iterable[IndexRow]) -> Path:
    """Write index.html, which links to each recording's own page."""
    write_text(folder / "index.html", render_index(rows, _link_file))
    return folder / "index.html"


def rank_rows(rows: Iterable[IndexRow]) -> list[IndexRow]:
    """Put what needs review first, the most urgent at the top, and what was reviewed last."""
    return sorted(rows, key=_rank)


def render_index(
    rows: Iterable[IndexRow], link: Callable[[IndexRow], str | None], notice: str = ""
) -> str:
    """Return the page. `link` gives a row's address, and `notice` is a line of text above."""
    ranked = rank_rows(rows)
    states = Counter(row.state for row in ranked)
    labels = Counter(row.label for row in ranked if row.summary)
    return render(
        "index",
        "Recordings",
        total=f"{len(ranked):,} recording{'' if len(ranked) == 1 else 's'}",
        notice=escape(notice),
        states="".join(_format_filter("state", key, _STATES[key], n) for key, n in states.items()),
        labels="".join(_format_filter("label", key, key, n) for key, n in labels.items()),
        rows="\n".join(_format_row(row, place, link(row)) for place, row in enumerate(ranked)),
        footer=style.DISCLAIMER,
    )


def _rank(row: IndexRow) -> tuple[int, int, int, float, str]:
    rhythm = row.summary["rhythm"] if row.summary else {}
    serious = {event["kind"] for event in rhythm.get("events", ()) if event["needs_review"]}
    urgent = [place for place, kind in enumerate(_URGENT_EVENTS) if kind in serious]
    return (
        list(_STATES).index(row.state),
        min(urgent, default=len(_URGENT_EVENTS)),
        _LABEL_ORDER.index(row.label),
        -(rhythm.get("af_probability") or 0),
        row.name,
    )


def _link_file(row: IndexRow) -> str | None:
    files = [file for suffix in _LINKED for file in row.files if file.endswith(suffix)]
    return f"./{quote(os.fsencode(files[0]))}" if files else None


def _format_filter(field: str, value: str, text: str, count: int) -> str:
    return (
        f'<button type="button" aria-pressed="false" name="{field}" value="{value}">'
        f"{text} <b>{count:,}</b></button>"
    )


def _format_row(row: IndexRow, place: int, address: str | None) -> str:
    name = f'<a href="{escape(address)}">{escape(row.name)}</a>' if address else escape(row.name)
    tone = "review" if row.label == Label.NSR and row.needs_review else row.label.lower()
    if not row.needs_review and row.summary and row.summary["flags"]:
        tone = "other"
    badge = f'<span class="badge {tone}">{row.label}</span>'
    found, numbers, remark = "", "<td></td>" * 6, row.error or ""
    if row.summary:
        found = escape(_describe_findings(row.summary))
        numbers = _format_numbers(row.summary)
        remark = " ".join([*row.summary["rhythm"]["reasons"], *style.describe_flags(row.summary)])
        remark = style.tell_by_clock(remark, style.read_start_time(row.summary))
        settings = row.summary["settings"]
        if settings.get("corrected") and settings.get("review", {}).get("changed", True):
            badge += " <small>corrected</small>"
    return (
        f'<tr data-label="{row.label}" data-state="{row.state}"><td>{name}</td>'
        f'<td data-key="{place}" class="state">{_format_state(row)}</td>'
        f'<td data-key="{_LABEL_ORDER.index(row.label)}">{badge}</td><td>{found}</td>'
        f"{numbers}<td><p tabindex=0>{escape(remark)}</p></td></tr>"
    )


def _format_state(row: IndexRow) -> str:
    if row.reviewed_at is None:
        return _STATES[row.state]
    local = datetime.fromisoformat(row.reviewed_at).astimezone()
    return f"Reviewed <time>{local:%Y-%m-%d %H:%M}</time>"


def _describe_findings(summary: dict[str, Any]) -> str:
    """Name each kind of event, the most urgent first, with how many there are; then the flags."""
    counts = Counter(event["kind"] for event in summary["rhythm"].get("events", ()))
    events = [
        name if counts[kind] == 1 else f"{name} ({counts[kind]:,})"
        for kind, name in EVENT_NAMES.items()
        if kind in counts
    ]
    return ", ".join([*events, *style.name_flags(summary)])


def _format_numbers(summary: dict[str, Any]) -> str:
    cells: list[tuple[float | None, Callable[[float], object]]] = [
        (summary["heart_rate"], round),
        (summary["rhythm"]["af_probability"], style.format_probability),
        (summary["rhythm"]["af_burden"] or None, style.format_share),
        (summary.get("v_burden") or None, style.format_share),
        (summary.get("s_burden") or None, style.format_share),
        (summary["recording"]["duration_s"], style.format_duration),
    ]
    return "".join(
        "<td></td>"
        if value is None
        else f'<td data-key="{escape(value)}">{escape(show(value))}</td>'
        for value, show in cells
    )
