import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import auc, roc_auc_score

from delineate.evaluation.output.sections import format_results
from delineate.evaluation.scoring.rhythm import score_rhythm

CALLS = pd.DataFrame(
    [
        ("A", "AF", 0.95),
        ("A", "AF", 0.95),
        ("A", "NSR", 0.05),
        ("A", "UNREADABLE", np.nan),
        ("N", "NSR", 0.05),
        ("N", "NSR", 0.05),
        ("N", "OTHER", 0.05),
        ("O", "AF", 0.95),
        ("~", "UNREADABLE", np.nan),
    ],
    columns=["truth", "label", "af_probability"],
)


def values(calls):
    return {name: figure.value for name, figure in score_rhythm("set", calls).figures.items()}


def test_figures_by_hand():
    expected = {
        "rest.f1": 400 / 7,
        "rest.sensitivity": 50,  # the unreadable AF record is a miss
        "rest.specificity": 80,
        "rest.precision": 200 / 3,
        "rest.npv": 400 / 6,
        "normal.f1": 400 / 6,
        "normal.npv": 60,
        "share.N.NSR": 200 / 3,
        "share.A.NSR": 25,
        "share.NA.UNREADABLE": 100 / 7,
        "share.~.UNREADABLE": 100,
        "brier": 100 * (5 * 0.05**2 + 2 * 0.95**2) / 7,
        "calibration_error": 100 * (abs(3 * 0.95 - 2) + abs(4 * 0.05 - 1)) / 7,
    }
    figures = values(CALLS)
    assert {name: figures[name] for name in expected} == pytest.approx(expected)


def test_the_roc_agrees_with_scikit_learn_despite_ties():
    rng = np.random.default_rng(0)
    truth = rng.choice(list("NAO~"), 300)
    stated = (0.3 * (truth == "A") + 0.7 * rng.random(300)).round(1)
    calls = pd.DataFrame({"truth": truth, "label": "NSR", "af_probability": stated})
    scores = score_rhythm("set", calls.assign(p_waves=1 - stated))
    for contrast, kept in (("rest", truth != ""), ("normal", np.isin(truth, ["A", "N"]))):
        expected = pytest.approx(100 * roc_auc_score(truth[kept] == "A", stated[kept]))
        assert scores.figures[f"{contrast}.auroc"].value == expected
        assert scores.figures[f"p_waves.{contrast}.auroc"].value == expected
        assert auc(*scores.tables[f"{contrast}.roc"].to_numpy().T) / 100 == expected


def test_labels_alone_are_scored_and_tabulated():
    text = format_results({"set": score_rhythm("set", CALLS[["truth", "label"]])})
    assert "| set | 9 | 57.1 (" in text
    assert "| set | AF | 2 | 1 | 0 | 1 |" in text
    assert "nan" not in text
