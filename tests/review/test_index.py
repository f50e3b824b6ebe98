import re

from delineate.report.files.result_json import summarise
from delineate.review.index import IndexRow, rank_rows, render_index


def test_what_needs_review_comes_first_and_is_never_green(sinus):
    def row(name, label, event=None, needs_review=True, reviewed_at=None):
        summary = summarise(sinus)
        events = [{"kind": event, "needs_review": needs_review}] if event else []
        summary["rhythm"] |= {"label": label, "events": events, "needs_review": needs_review}
        summary["settings"] = {"reviewed_at": reviewed_at}
        return IndexRow(name, summary)

    rows = [
        row("fibrillation", "OTHER", "ventricular_fibrillation"),
        row("run", "NSR", "ventricular_run"),
        row("af", "AF"),
        row("noise", "UNREADABLE"),
        row("many v beats", "NSR"),
        IndexRow("failed", error="It is damaged."),
        row("short pause", "NSR", "pause", needs_review=False),
        row("done", "AF", reviewed_at="2026-01-02T03:04:05Z"),
    ]
    assert rank_rows(reversed(rows)) == rows
    tones = re.findall(r'class="badge (\w+)"', render_index(rows, lambda row: None))
    assert [row.name for row, tone in zip(rows, tones, strict=True) if tone == "nsr"] == [
        "short pause"
    ]
