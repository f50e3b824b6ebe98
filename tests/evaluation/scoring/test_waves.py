"""Every expected value here is worked out by hand, at 1000 Hz so that a sample is a ms."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import f1_score, precision_score, recall_score

from delineate.datasets.records.marked import MarkedLead, whole_span
from delineate.evaluation.scoring.pairing import pair_points
from delineate.evaluation.scoring.per_sample import (
    UNKNOWN,
    paint_waves,
    precision_recall,
    true_classes,
)
from delineate.evaluation.scoring.waves import WaveSet, load_wave_set, score_waves
from delineate.recording import Recording


def table(rows):
    waves = pd.DataFrame(rows, columns=["wave", "onset", "offset"])
    return waves.astype({"onset": float, "offset": float})


def beat(start, p=True):
    waves = [("qrs", start + 200, start + 300), ("t", start + 400, start + 600)]
    return [("p", start, start + 100), *waves] if p else waves


def lead(rows, rhythm="sinus"):
    waves = table(rows).assign(peak=lambda waves: waves["offset"] - 50)
    return MarkedLead(Recording(np.zeros(5000), 1000), waves, whole_span(waves), rhythm)


def score(marked, found):
    scores = score_waves(WaveSet("set", [marked]), [table(found)])
    return {name: figure.value for name, figure in scores.figures.items()}


TWO_BEATS = lead([*beat(1000), *beat(2000)])


def test_the_nearest_pair_goes_first_even_if_that_leaves_a_mark_alone():
    found, marked = np.array([190.0, np.nan, 60.0]), np.array([0.0, 100.0, np.nan])
    assert pair_points(found, marked, 100).tolist() == [-1, 2, -1]


def test_waves_beyond_the_marks_are_not_false():
    figures = score(TWO_BEATS, [*beat(0), *beat(1000), *beat(2000), *beat(3000)])
    assert figures["f1"] == figures["strict_f1"] == figures["samples.mean.f1"] == 100


def test_an_extra_and_a_missed_wave():
    figures = score(TWO_BEATS, [*beat(1000), ("t", 1700, 1800), *beat(2000, p=False)])
    assert (figures["p_onset.sensitivity"], figures["p_onset.precision"]) == (50, 100)
    assert figures["t_offset.f1"] == 80
    assert figures["f1"] == pytest.approx((200 / 3 + 100 + 80) / 3)
    assert figures["p_sensitivity_in_sinus"] == 50


@pytest.mark.parametrize(
    ("late_ms", "f1", "strict_f1"),
    [(40, 100, 100), (41, 100, 400 / 6), (51, 100, 100 / 6), (150, 100, 0), (151, 0, 0)],
)
def test_tolerances(late_ms, f1, strict_f1):
    figures = score(TWO_BEATS, [*beat(1000 + late_ms), *beat(2000 + late_ms)])
    assert (figures["f1"], figures["strict_f1"]) == pytest.approx((f1, strict_f1))


def test_errors_are_found_minus_marked():
    first = [("p", 990, 1100), ("qrs", 1204, 1310), ("t", 1400, 1580)]
    figures = score(TWO_BEATS, [*first, *beat(2000)])
    assert (figures["p_onset.mean_ms"], figures["p_onset.sd_ms"]) == (-5, 5)
    assert [figures[f"{name}.mean_ms"] for name in ("pr", "qrs", "qt")] == [7, 3, -12]
    assert figures["qt.absolute_ms"] == 12


def test_p_waves_in_af_are_false():
    marked = lead([*beat(1000, p=False), *beat(2000, p=False)], "af")
    figures = score(marked, [*beat(1000, p=False), *beat(2000)])
    assert (figures["p_in_af"], figures["p_onset.f1"]) == (50, 0)
    assert np.isnan(figures["p_sensitivity_in_sinus"])


def test_finding_nothing_scores_nothing():
    figures = score(TWO_BEATS, [])
    assert figures["f1"] == 0
    assert np.isnan(figures["qrs_onset.sd_ms"])


def test_qtdb_is_scored_only_around_its_marked_beats(database):
    qtdb = load_wave_set("qtdb", "val", database("qtdb").parent)
    marked = lead([*beat(1000, p=False), *beat(3000)])
    found = table([*beat(1000), *beat(2000), *beat(3000), ("qrs", 3500, 3560)])
    figures = score_waves(WaveSet("", [marked], qtdb.points, qtdb.scored_spans), [found]).figures
    assert "t_onset.f1" not in figures
    precisions = [figures[f"{wave}_offset.precision"].value for wave in ("p", "qrs", "t")]
    assert precisions == pytest.approx([50, 200 / 3, 100])


def test_samples_before_a_t_wave_without_onset_are_unknown():
    truth = true_classes(lead([("qrs", 100, 200), ("t", np.nan, 500), ("p", 700, 800)]))
    samples = [99, 100, 200, 201, 449, 450, 500, 501, 800, 801]
    assert truth[samples].tolist() == [UNKNOWN, 1, 1, UNKNOWN, UNKNOWN, 2, 2, 3, 0, UNKNOWN]


def test_per_sample_figures_agree_with_scikit_learn():
    found = [*beat(1030), ("qrs", 2150, 2330)]
    figures, truth = score(TWO_BEATS, found), true_classes(TWO_BEATS)
    pairs = truth[truth != UNKNOWN], paint_waves(table(found), 5000)[truth != UNKNOWN]
    for name, metric in (("f1", f1_score), ("sensitivity", recall_score)):
        assert figures[f"samples.mean.{name}"] == pytest.approx(
            100 * metric(*pairs, average="macro")
        )
    precision = precision_score(*pairs, average=None)[1]
    assert figures["samples.qrs.precision"] == pytest.approx(100 * precision)


def test_precision_against_recall():
    probabilities = np.zeros((4, 5))
    probabilities[:, 0] = [0.9, 0.2, 0.6, 0.1]
    curve = precision_recall(np.array([0, 0, 3, 3]), probabilities)[["p.recall", "p.precision"]]
    steps = curve.dropna().drop_duplicates().round().to_numpy().tolist()
    assert steps == [[100, 50], [100, 67], [50, 50], [50, 100]]
