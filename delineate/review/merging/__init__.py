"""Two sets of corrections as one: a three-way merge, against the set that both started from.

What only one side changed is kept, be it a mark made or a mark taken away. Where both changed one
thing in different ways there is a conflict, which is reported.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from delineate.report.pdf.form import PinnedStrip, ReportForm
from delineate.review.corrections.document import as_stored, describe_fields, parse_corrections
from delineate.review.corrections.marks import Corrections
from delineate.review.merging.conflicts import Conflict, Referee, Versions
from delineate.review.merging.stretches import merge_stretches
from delineate.review.merging.waves import merge_waves
from delineate.rhythm.verdict import Span

__all__ = ["Conflict", "find_base", "list_model_episodes", "merge_corrections"]

_HEAD = ("format", "format_version", "recording", "method", "calibration")
_FORM_FIELDS = {
    "reviewer": "The reviewer's name",
    "patient": "The patient's details",
    "conclusion": "The conclusion",
    "paper": "The paper size",
}


def merge_corrections(
    base: Corrections,
    earlier: Corrections,
    later: Corrections,
    model_episodes: Sequence[Span] = (),
    keep_earlier: Collection[str] = (),
) -> tuple[Corrections, list[Conflict]]:
    """Return the edits of both sides together, and the conflicts between them.

    Args:
        model_episodes: The AF of a set that leaves the rhythm to the model.
        keep_earlier: The keys of the conflicts that `earlier` wins. `later` wins the others.
    """
    versions, referee = Versions(base, earlier, later), Referee(keep_earlier)
    report = _merge_forms(versions.map(lambda each: each.report), referee)
    reviewed_at = versions.map(lambda each: each.reviewed_at).changed
    if earlier.report.signed or later.report.signed:  # nobody has signed for the edits of both
        reviewed_at = None
    merged = replace(
        later,
        **merge_waves(versions, referee),
        **merge_stretches(versions, model_episodes, referee),
        report=report,
        reviewed_at=reviewed_at,
        edit_counts={
            opening: max(earlier.edit_counts.get(opening, 0), later.edit_counts.get(opening, 0))
            for opening in sorted({*earlier.edit_counts, *later.edit_counts})
        },
    )
    return as_stored(merged), referee.conflicts


def find_base(earlier: Corrections, later: Corrections) -> Corrections:
    """Return the latest marks that two files both build on; at worst, none."""
    head = {key: value for key, value in describe_fields(later).items() if key in _HEAD}
    starts = [{}, earlier.started_from or {}, later.started_from or {}]
    candidates = [
        parse_corrections(head | {"edit_counts": {}} | start, "The corrections", later)
        for start in starts
    ]
    common = [each for each in candidates if earlier.builds_on(each) and later.builds_on(each)]
    return max(common, key=lambda each: sum(each.edit_counts.values()))


def list_model_episodes(summary: dict[str, Any] | None) -> list[Span]:
    """Return the AF episodes that the model found in a result, whatever a reviewer made of them."""
    if summary is None:
        return []
    rhythm = summary["settings"].get("review", {}).get("model", summary["rhythm"])
    return [Span(episode["start_s"], episode["end_s"]) for episode in rhythm["episodes"]]


def _merge_forms(forms: Versions[ReportForm], referee: Referee) -> ReportForm:
    def quote(text: str | None) -> str:
        return "not pinned" if text is None else f'"{text}"'

    texts = {}
    for field, title in _FORM_FIELDS.items():
        values = Versions(*(getattr(form, field) for form in forms))
        texts[field] = referee.merge(values, title, quote)
    captions = forms.map(lambda form: {strip.start_s: strip.caption for strip in form.strips})
    strips = []
    for start_s in sorted({*captions.earlier, *captions.later}):
        caption = referee.merge(
            Versions(*(each.get(start_s) for each in captions)), "A pinned strip", quote, start_s
        )
        if caption is not None:
            strips.append(PinnedStrip(start_s, caption))
    more_strips = forms.map(lambda form: form.more_strips).changed
    return ReportForm(**texts, strips=tuple(strips), more_strips=more_strips, signed=False)
