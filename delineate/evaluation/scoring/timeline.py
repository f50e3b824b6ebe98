"""Scores of the timeline, second by second, against the rhythms that a long record marks."""

from collections.abc import Mapping

import pandas as pd

from delineate.datasets import vfdb
from delineate.datasets.records.holter import HolterRecord
from delineate.evaluation.scoring.bootstrap import (
    Scores,
    Tally,
    detection_rates,
    draw_totals,
    estimate,
)
from delineate.evaluation.scoring.holter import overlap_s
from delineate.result import Result
from delineate.rhythm.verdict import RhythmKind, Span

# The databases' names for each kind. Bigeminy, trigeminy, first-degree block and pre-excitation
# do not interrupt sinus rhythm.
MARKS_OF_KIND = {
    RhythmKind.SINUS: (*vfdb.SINUS, "SBR", "B", "T", "AB", "PREX"),
    RhythmKind.AF: ("AFIB",),
    RhythmKind.FLUTTER: ("AFL",),
    RhythmKind.SVT: ("SVTA",),
    RhythmKind.VENTRICULAR: (*vfdb.TACHYCARDIA, "IVR", "VER"),
    RhythmKind.VENTRICULAR_FIBRILLATION: vfdb.FIBRILLATION,
    RhythmKind.AV_BLOCK: ("BII",),
    RhythmKind.PACED: ("P", "PM"),
    RhythmKind.PAUSE: vfdb.ASYSTOLE,
}
_UNSCORED = ("NOD", "HGEA", "NOISE")  # junctional rhythm, dense ectopy and noise are of no one kind
_DAY_S = 86_400

Marked = dict[RhythmKind, list[Span]]


def list_marked_rhythms(record: HolterRecord) -> Marked:
    """Return the stretches of each kind in a record that marks its rhythm throughout."""
    return {kind: record.spans_of(*names) for kind, names in MARKS_OF_KIND.items()}


def tally_timeline(record: HolterRecord, result: Result, marked: Marked) -> Tally:
    """Count each kind's seconds, and its parts that touch no marked stretch of that kind."""
    unscored = record.spans_of(*_UNSCORED)
    tally = {"seconds": result.recording.duration_s - sum(span.duration_s for span in unscored)}
    for kind, spans in marked.items():
        parts = [part for part in result.rhythm.timeline if part.kind == kind]
        found = [Span(part.start_s, part.end_s) for part in parts]
        hits = overlap_s(found, spans)
        tally[f"{kind}.hits"] = hits
        tally[f"{kind}.misses"] = sum(span.duration_s for span in spans) - hits
        found_s = sum(span.duration_s for span in found)
        tally[f"{kind}.false"] = found_s - hits - overlap_s(found, unscored)
        excused = [*spans, *unscored]
        tally[f"{kind}.false_parts"] = sum(not overlap_s([span], excused) for span in found)
    return tally


def score_timeline(title: str, tallies: Mapping[str, Tally]) -> Scores:
    """Pool the records. A kind that none of them marks has only its false episodes."""
    table = pd.DataFrame(tallies.values(), list(tallies))
    totals = draw_totals(table)
    figures = {"timeline.hours": totals["seconds"] / 3600}
    for kind in (kind for kind in MARKS_OF_KIND if f"{kind}.hits" in table):
        hits, misses, false = (totals[f"{kind}.{name}"] for name in ("hits", "misses", "false"))
        prefix = f"timeline.{kind}."
        figures[f"{prefix}minutes"] = (hits + misses) / 60
        figures[f"{prefix}false_a_day"] = _DAY_S * totals[f"{kind}.false_parts"] / totals["seconds"]
        if (table[f"{kind}.hits"] + table[f"{kind}.misses"]).any():
            figures |= detection_rates(prefix, hits, misses, false)
    return Scores(title, len(table), estimate(figures), {"records": table})
