"""Scores of short ECGs by what their cardiologists stated: arrhythmias, false AF, false comfort."""

import pandas as pd

from delineate.datasets.records.labelled import FINDINGS
from delineate.evaluation.scoring.bootstrap import Scores, draw_totals, estimate, share_figures
from delineate.evaluation.scoring.rhythm import count_p_waves
from delineate.result import Result
from delineate.rhythm.verdict import EventKind, Label

# These kinds of event have the names of the statements that they answer.
ARRHYTHMIAS = (EventKind.FLUTTER, EventKind.SVT, EventKind.AV_BLOCK)
AF_MIMICS = ("pvc", "pac", "sinus_arrhythmia", "flutter")  # irregular, or without P waves
WITHOUT_SINUS_P = ("af", "flutter", "svt")
_SERIOUS = ["af", "flutter", "svt", "av_block", "ventricular_rhythm"]
_MINOR = ["paced", "pac", "pvc", "other_arrhythmia"]


def describe_record(findings: frozenset[str], result: Result) -> dict[str, object]:
    """Return a record's row: what is stated, and what the result says."""
    rhythm = result.rhythm
    kinds = {event.kind for event in rhythm.events}
    return {
        **{f"stated.{name}": name in findings for name in FINDINGS},
        "label": rhythm.label.value,
        "needs_review": rhythm.needs_review,
        **{f"event.{kind}": kind in kinds for kind in EventKind},
        **count_p_waves(result),
    }


def score_findings(title: str, rows: pd.DataFrame) -> Scores:
    """Score the rows of `describe_record`. Each share comes with its number of records."""
    stated = rows.filter(like="stated.").rename(columns=lambda name: name.removeprefix("stated."))
    serious = stated[_SERIOUS].any(axis=1)
    sinus = stated["sinus"] & ~serious
    plain_sinus = sinus & ~stated[_MINOR].any(axis=1)
    called_af, called_nsr = rows["label"] == Label.AF, rows["label"] == Label.NSR
    comforted = called_nsr & ~rows["needs_review"]

    # Each share's name, the records that it is of, and those among them that it counts.
    shares = {
        "false_comfort": (serious, comforted),
        "plain_sinus": (plain_sinus, comforted),
        "paced_nsr": (stated["paced"], called_nsr),
    }
    for kind in ARRHYTHMIAS:
        shares[f"{kind}.found"] = stated[kind.value], rows[f"event.{kind}"]
        shares[f"{kind}.in_sinus"] = sinus, rows[f"event.{kind}"]
    shares["svt.in_sinus_tachycardia"] = sinus & stated["sinus_tachycardia"], rows["event.svt"]
    for name in AF_MIMICS:
        shares[f"false_af.{name}"] = stated[name] & ~stated["af"], called_af

    figures: dict[str, pd.Series] = {}
    for name, (group, counted) in shares.items():
        figures |= share_figures(name, group, counted)
    for name in WITHOUT_SINUS_P:
        totals = draw_totals(rows[["beats", "with_p", "p_count"]].where(stated[name]))
        figures[f"p_in.{name}.beats_with_p"] = 100 * totals["with_p"] / totals["beats"]
        figures[f"p_in.{name}.per_100_beats"] = 100 * totals["p_count"] / totals["beats"]
    return Scores(title, len(rows), estimate(figures), {"records": rows})
