"""The page that lists a folder run."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from delineate.atomic import write_text
from delineate.report.review.markup import escape, render
from delineate.report.style import DISCLAIMER, format_duration, format_probability, format_share
from delineate.rhythm.verdict import Label

_FAILED = "ERROR"
_ORDER = (Label.AF, Label.OTHER, Label.UNREADABLE, _FAILED, Label.NSR)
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


def write_index(folder: Path, rows: Iterable[IndexRow]) -> Path:
    """Write index.html: AF first, then what is in doubt, and the surest sinus rhythm last."""
    ranked = sorted(rows, key=_rank)
    counts = Counter(row.label for row in ranked)
    page = render(
        "index",
        "Recordings",
        total=f"{len(ranked):,} recording{'' if len(ranked) == 1 else 's'}",
        counts="".join(
            f'<button type="button" aria-pressed="false" value="{label}">'
            f"{_badge(label)} {count:,}</button>"
            for label, count in counts.items()
        ),
        rows="\n".join(map(_format_row, ranked)),
        footer=DISCLAIMER,
    )
    write_text(folder / "index.html", page)
    return folder / "index.html"


def _rank(row: IndexRow) -> tuple[int, float, str]:
    probability = row.summary["rhythm"]["af_probability"] if row.summary else None
    return _ORDER.index(row.label), -(probability or 0), row.name


def _badge(label: str) -> str:
    return f'<span class="badge {label.lower()}">{label}</span>'


def _format_row(row: IndexRow) -> str:
    name = escape(row.name)
    if links := [file for suffix in _LINKED for file in row.files if file.endswith(suffix)]:
        name = f'<a href="./{quote(os.fsencode(links[0]))}">{name}</a>'
    numbers, remark = "<td></td>" * 4, row.error or ""
    if row.summary:
        rhythm = row.summary["rhythm"]
        numbers = "".join(
            "<td></td>" if value is None else f'<td data-key="{value}">{escape(show(value))}</td>'
            for value, show in (
                (rhythm["af_probability"], format_probability),
                (row.summary["heart_rate"], round),
                (rhythm["af_burden"] or None, format_share),
                (row.summary["recording"]["duration_s"], format_duration),
            )
        )
        remark = " ".join(rhythm["reasons"])
    return (
        f'<tr data-label="{row.label}"><td>{name}</td>'
        f'<td data-key="{_ORDER.index(row.label)}">{_badge(row.label)}</td>'
        f"{numbers}<td><p tabindex=0>{escape(remark)}</p></td></tr>"
    )
