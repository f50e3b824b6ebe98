"""Scores of beats, and of the time spent in AF or ventricular fibrillation, in long recordings."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from delineate.arrays import Ints
from delineate.beats.spans import as_spans
from delineate.datasets import vfdb
from delineate.datasets.records.holter import HolterRecord
from delineate.evaluation.scoring.bootstrap import (
    Scores,
    Tally,
    detection_rates,
    draw_totals,
    estimate,
)
from delineate.evaluation.scoring.pairing import TOLERANCE_MS, pair_points
from delineate.result import Result
from delineate.rhythm.verdict import EventKind, Span

_FIBRILLATION = EventKind.VENTRICULAR_FIBRILLATION
# Each share of VFDB's time: the marked rhythms that it is of, and the events that it counts.
_STRETCHES = {
    "caught": ((*vfdb.TACHYCARDIA, *vfdb.FIBRILLATION), (EventKind.VENTRICULAR_RUN, _FIBRILLATION)),
    "asystole_named_fibrillation": (vfdb.ASYSTOLE, (_FIBRILLATION,)),
    "sinus_misnamed": (vfdb.SINUS, (EventKind.FLUTTER, _FIBRILLATION)),
}


def pair_beats(record: HolterRecord, result: Result) -> Ints:
    """Give each reference beat its row in `result.beats`, or -1."""
    found = result.beats["r_peak"].to_numpy(float)
    tolerance = TOLERANCE_MS * result.recording.fs / 1000
    return pair_points(found, record.beats.astype(float), tolerance)


def tally_beats(record: HolterRecord, result: Result) -> Tally:
    """Count the beats that were found, missed and invented in a whole record."""
    hits = int((pair_beats(record, result) >= 0).sum())
    return {"hits": hits, "misses": len(record.beats) - hits, "false": len(result.beats) - hits}


def tally_seconds(
    found: Sequence[Span], marked: Sequence[Span], unscored: Sequence[Span] = ()
) -> Tally:
    """Count the seconds of a rhythm that were found, missed and invented.

    >>> tally_seconds([Span(18, 38)], marked=[Span(10, 30)], unscored=[Span(30, 35)])
    {'hits': 12, 'misses': 8, 'false': 3}
    """
    hits = overlap_s(found, marked)
    misses = sum(span.duration_s for span in marked) - hits
    false = sum(span.duration_s for span in found) - hits - overlap_s(found, unscored)
    return {"hits": hits, "misses": misses, "false": false}


def overlap_s(spans: Iterable[Span], others: Sequence[Span]) -> float:
    """Return the seconds that two sets of spans have in common."""
    return sum(
        max(min(span.end_s, other.end_s) - max(span.start_s, other.start_s), 0)
        for span in spans
        for other in others
    )


def score_detections(title: str, tallies: Mapping[str, Tally]) -> Scores:
    """Pool the records' tallies of beats, or of seconds."""
    table = pd.DataFrame(tallies.values(), list(tallies))
    totals = draw_totals(table)
    figures = detection_rates("", totals["hits"], totals["misses"], totals["false"])
    worst_first = table.iloc[np.argsort(-(table["misses"] + table["false"]), kind="stable")]
    return Scores(title, len(table), estimate(figures), {"records": worst_first})


def tally_stretches(record: HolterRecord, result: Result) -> Tally:
    """Count the seconds of VFDB's rhythms, and those that lie in an event of each share's kinds."""
    tally = {}
    for name, (rhythms, kinds) in _STRETCHES.items():
        marked = record.spans_of(*rhythms)
        events = [event for event in result.rhythm.events if event.kind in kinds]
        found = [Span(start_s, end_s) for start_s, end_s in as_spans(events)]
        tally[f"{name}.marked"] = sum(span.duration_s for span in marked)
        tally[f"{name}.counted"] = overlap_s(found, marked)
    return tally


def score_stretches(title: str, tallies: Mapping[str, Tally]) -> Scores:
    """Pool the records' tallies of `tally_stretches`."""
    table = pd.DataFrame(tallies.values(), list(tallies))
    totals = draw_totals(table)
    figures = {
        name: 100 * totals[f"{name}.counted"] / totals[f"{name}.marked"] for name in _STRETCHES
    }
    return Scores(title, len(table), estimate(figures), {"records": table})
