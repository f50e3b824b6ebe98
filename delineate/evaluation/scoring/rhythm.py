"""Scores of rhythm labels and AF probabilities, a record each."""

from collections.abc import Iterable
from itertools import product

import numpy as np
import pandas as pd

from delineate.arrays import Floats
from delineate.evaluation.scoring.bootstrap import (
    Scores,
    classification_rates,
    draw_totals,
    draw_weights,
    estimate,
)
from delineate.evaluation.scoring.points import count_beats_with_p
from delineate.result import Result
from delineate.rhythm.verdict import Label

TRUTHS = {"N": "normal", "A": "AF", "O": "other", "~": "noisy"}
LABELS = tuple(label.value for label in Label)
# AF is set against the rest, and against normal records alone.
_CONTRASTS = {"rest": ("N", "O", "~"), "normal": ("N",)}
_SIGN_OF_AF = {"af_probability": 1, "p_waves": -1, "irregularity": 1}
_BINS = 10


def describe_call(truth: str, result: Result) -> dict[str, object]:
    """Return a record's row for `score_rhythm`."""
    rhythm = result.rhythm
    return {
        "truth": truth,
        "label": rhythm.label.value,
        "af_probability": np.nan if rhythm.af_probability is None else rhythm.af_probability,
        **{finding.name: finding.score for finding in rhythm.findings},
        **count_p_waves(result),
    }


def count_p_waves(result: Result) -> dict[str, int]:
    """Count a result's beats, those that come right after a P wave, and all its P waves."""
    with_p, beats = count_beats_with_p(result.waves, np.array([[0, np.inf]]))
    return {"beats": beats, "with_p": with_p, "p_count": int((result.waves["wave"] == "p").sum())}


def score_rhythm(title: str, calls: pd.DataFrame) -> Scores:
    """Score calls with `truth` and `label`, and whichever other columns `describe_call` gives."""
    calls = calls.sort_index()
    cells = {
        f"{truth}.{label}": (calls["truth"] == truth) & (calls["label"] == label)
        for truth, label in product(TRUTHS, LABELS)
    }
    totals = draw_totals(pd.DataFrame(cells))

    def count(truths: Iterable[str], labels: Iterable[str] = LABELS) -> pd.Series:
        return totals[[f"{truth}.{label}" for truth, label in product(truths, labels)]].sum(axis=1)

    figures: dict[str, pd.Series] = {}
    hits = count("A", ["AF"])
    for name, others in _CONTRASTS.items():
        counts = hits, count("A") - hits, count(others, ["AF"]), count(["A", *others])
        figures |= classification_rates(f"{name}.", *counts)
    for truths, label in [*product(TRUTHS, LABELS), ("NA", "UNREADABLE")]:
        figures[f"share.{truths}.{label}"] = 100 * count(truths, [label]) / count(truths)
    if "beats" in calls:
        beats = draw_totals(calls[["with_p", "beats"]].where(calls["truth"] == "A"))
        figures["p_in_af"] = 100 * beats["with_p"] / beats["beats"]
    confusion = totals.iloc[0].to_numpy(int).reshape(len(TRUTHS), -1)
    tables = {"confusion": pd.DataFrame(confusion, list(TRUTHS), list(LABELS)), "records": calls}
    for column, sign in _SIGN_OF_AF.items():
        if column in calls and calls[column].notna().any():
            # A record without a score is never called AF.
            scores = (sign * calls[column]).fillna(-np.inf).to_numpy()
            prefix = "" if column == "af_probability" else f"{column}."
            for name, others in _CONTRASTS.items():
                area, curve = _roc(scores, calls["truth"] == "A", calls["truth"].isin(others))
                figures[f"{prefix}{name}.auroc"], tables[f"{prefix}{name}.roc"] = area, curve
    if "rest.auroc" in figures:
        errors, tables["calibration"] = _calibration(calls)
        figures |= errors
    return Scores(title, len(calls), estimate(figures), tables)


def _roc(scores: Floats, af: pd.Series, other: pd.Series) -> tuple[pd.Series, pd.DataFrame]:
    """Return the area under the ROC in each draw, and the set's own curve. Ties count half."""
    order = np.argsort(-scores)
    _, starts = np.unique(-scores[order], return_index=True)
    weights = draw_weights(len(scores))[:, order]
    positives, negatives = (
        np.add.reduceat(weights * group.to_numpy()[order], starts, axis=1) for group in (af, other)
    )
    above = positives.cumsum(axis=1) - positives / 2
    pairs = positives.sum(axis=1) * negatives.sum(axis=1)
    curve = pd.DataFrame({"false_positives": negatives[0], "sensitivity": positives[0]})
    curve = pd.concat([curve[:1] * 0, curve], ignore_index=True)
    return 100 * pd.Series(
        (above * negatives).sum(axis=1)
    ) / pairs, 100 * curve.cumsum() / curve.sum()


def _calibration(calls: pd.DataFrame) -> tuple[dict[str, pd.Series], pd.DataFrame]:
    """Return the Brier score and expected calibration error in each draw, and the bins."""
    stated, is_af = calls["af_probability"], calls["truth"] == "A"
    bins = (stated * _BINS).clip(upper=_BINS - 1) // 1
    excess = pd.DataFrame({index: (stated - is_af).where(bins == index) for index in range(_BINS)})
    totals = draw_totals(
        pd.DataFrame({"records": stated.notna(), "squares": (stated - is_af) ** 2})
    )
    figures = {
        "brier": 100 * totals["squares"] / totals["records"],
        "calibration_error": 100 * draw_totals(excess).abs().sum(axis=1) / totals["records"],
    }
    groups = pd.DataFrame({"stated": 100 * stated, "observed": 100 * is_af}).groupby(bins)
    return figures, groups.mean().assign(records=groups.size()).reset_index(drop=True)
