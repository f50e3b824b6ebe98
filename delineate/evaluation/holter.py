"""Scores of beats and of AF episodes in long recordings."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from delineate.analysis import Analysis
from delineate.datasets.holter import HolterRecord
from delineate.evaluation.bootstrap import Scores, Tally, detection_rates, draw_totals, estimate
from delineate.evaluation.pairing import TOLERANCE_MS, pair_points
from delineate.rhythm.verdict import Span


def tally_beats(record: HolterRecord, analysis: Analysis) -> Tally:
    """Count the beats that were found, missed and invented in a whole record."""
    found = analysis.beats["r_peak"].to_numpy(float)
    tolerance = TOLERANCE_MS * analysis.recording.fs / 1000
    hits = int((pair_points(found, record.beats.astype(float), tolerance) >= 0).sum())
    return {"hits": hits, "misses": len(record.beats) - hits, "false": len(found) - hits}


def tally_episodes(record: HolterRecord, found: Sequence[Span]) -> Tally:
    """Count the seconds of AF that were found, missed and invented. Flutter counts for nothing.

    >>> record = HolterRecord("x.hea", [], af=(Span(10, 30),), flutter=(Span(30, 35),))
    >>> tally_episodes(record, [Span(18, 38)])
    {'hits': 12, 'misses': 8, 'false': 3}
    """
    hits = _overlap_s(found, record.af)
    misses = sum(span.duration_s for span in record.af) - hits
    false = sum(span.duration_s for span in found) - hits - _overlap_s(found, record.flutter)
    return {"hits": hits, "misses": misses, "false": false}


def _overlap_s(spans: Iterable[Span], others: Sequence[Span]) -> float:
    return sum(
        max(min(span.end_s, other.end_s) - max(span.start_s, other.start_s), 0)
        for span in spans
        for other in others
    )


def score_detections(title: str, tallies: dict[str, Tally]) -> Scores:
    """Pool the records' tallies of beats, or of episodes."""
    table = pd.DataFrame.from_dict(tallies, orient="index")
    totals = draw_totals(table)
    figures = detection_rates("", totals["hits"], totals["misses"], totals["false"])
    worst_first = table.iloc[np.argsort(-(table["misses"] + table["false"]), kind="stable")]
    return Scores(title, len(table), estimate(figures), {"records": worst_first})
