"""The review page: one file that holds the trace, the result and the editor."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from delineate.result import Result
from delineate.review.markup import hash_script, render
from delineate.review.packed_signal import find_pieces, pack_traces
from delineate.review.page_data import gather_data

_DATA_ELEMENT = re.compile(r'<script type="application/json" id="data">([^<]*)</script>')


@dataclass(frozen=True)
class Page:
    """All that differs between pages: the data of the script, and the pieces of the trace."""

    data: dict[str, Any]
    pieces: Iterable[str]


def make_page(analysis: Result) -> Page:
    return Page(gather_data(analysis) | {"script": hash_script("review")}, pack_traces(analysis))


def write_review(analysis: Result, path: Path, earlier: Path | None = None) -> None:
    """Write the page. The trace comes last, so the page works before all of it has loaded.

    Args:
        earlier: A page that may hold the same trace, which takes far longer to pack than to copy.
    """
    page = make_page(analysis)
    known = read_page(earlier) if earlier else None
    if known and _identify_trace(known.data) == _identify_trace(page.data):
        page = Page(page.data, known.pieces)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(render_head(page.data))
        file.writelines(page.pieces)


def _identify_trace(data: dict[str, Any]) -> str:
    signal, settings = data["corrections"]["recording"], data["result"]["summary"]["settings"]
    return json.dumps([signal["fingerprint"], data["leads"], settings["preprocessing"]])


def render_head(data: dict[str, Any]) -> str:
    """Return the page up to its trace."""
    summary = data["result"]["summary"]
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return render(
        "review",
        f"{summary['name']}: {summary['rhythm']['label']}",
        served="server" in data,
        data=text.replace("<", "\\u003c"),
    )


def read_page(path: Path) -> Page | None:
    """Take the data and the trace from a page on disk, if this release wrote it."""
    try:
        text = path.read_text(encoding="utf-8")
        found = _DATA_ELEMENT.search(text)
        data = json.loads(found[1]) if found else None
    except (OSError, ValueError):
        return None
    if not isinstance(data, dict) or data.get("script") != hash_script("review"):
        return None
    return Page(data, find_pieces(text))
