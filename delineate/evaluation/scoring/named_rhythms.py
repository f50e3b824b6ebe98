"""Scores of the name that a strip gets: AF, flutter or SVT where it is one, and none where not."""

import pandas as pd

from delineate.datasets.rdb import RHYTHMS
from delineate.evaluation.scoring.bootstrap import (
    Scores,
    detection_rates,
    draw_totals,
    estimate,
    share_figures,
)
from delineate.result import Result
from delineate.rhythm.verdict import EventKind, Label

ARRHYTHMIAS = ("af", "flutter", "svt")
CALLS = (*ARRHYTHMIAS, "plain NSR", "review")


def name_call(result: Result) -> str:
    """Return one of `CALLS`. "review" is any other result that asks for a person's look."""
    rhythm = result.rhythm
    kinds = {event.kind for event in rhythm.events}
    if rhythm.label == Label.AF:
        return "af"
    for kind in (EventKind.FLUTTER, EventKind.SVT):
        if kind in kinds:
            return kind.value
    return "review" if rhythm.needs_review else "plain NSR"


def describe_name(truth: str, result: Result) -> dict[str, object]:
    """Return a record's row: its true rhythm, and what the result says."""
    rhythm = result.rhythm
    alarms = rhythm.label == Label.AF or any(event.needs_review for event in rhythm.events)
    return {
        "truth": truth,
        "call": name_call(result),
        "alarms": alarms,
        "needs_review": rhythm.needs_review,
    }


def score_names(title: str, rows: pd.DataFrame) -> Scores:
    """Give the F1 of each arrhythmia, and how many records of each kind pass without review."""
    figures: dict[str, pd.Series] = {}
    for name in ARRHYTHMIAS:
        true, called = rows["truth"] == name, rows["call"] == name
        counts = {"hits": true & called, "misses": true & ~called, "false": ~true & called}
        totals = draw_totals(pd.DataFrame(counts))
        figures |= detection_rates(f"named.{name}.", *(totals[count] for count in counts))
    sinus, plain = rows["truth"] == "sinus", ~rows["needs_review"]
    figures |= share_figures("arrhythmia_left_plain", ~sinus, plain)
    figures |= share_figures("sinus_left_plain", sinus, plain)
    table = pd.crosstab(rows["truth"], rows["call"])
    confusion = table.reindex(index=RHYTHMS, columns=CALLS, fill_value=0)
    return Scores(title, len(rows), estimate(figures), {"confusion": confusion, "records": rows})


def score_false_findings(title: str, normal: pd.DataFrame) -> Scores:
    """Score the rows of normal records, in which every finding is false."""
    every = pd.Series(True, normal.index)
    figures = share_figures("normal.alarms", every, normal["alarms"])
    figures |= share_figures("normal.af_or_flutter", every, normal["call"].isin(["af", "flutter"]))
    figures |= share_figures("normal.needs_review", every, normal["needs_review"])
    return Scores(title, len(normal), estimate(figures), {"records": normal})
