import numpy as np
import pandas as pd
import pytest

import delineate
from delineate.datasets.simulation import simulate
from delineate.rhythm.methods.tutuko import apply_paper_rule

BEFORE = delineate.Rhythm(delineate.Label.OTHER, None, "normal", ())


@pytest.mark.parametrize("p_peak", [1, None])
@pytest.mark.parametrize(
    ("bpm", "label"),
    [
        ([70, 95] * 10, "NSR"),
        ([50] * 10 + [120] * 10, "NSR"),
        ([70, 120, 55, 90, 130] * 4, "AF"),
        ([], "NSR"),
    ],
)
def test_only_a_changing_response_is_af_with_or_without_p_waves(bpm, label, p_peak):
    beats = pd.DataFrame({"rr_ms": 60_000 / np.array(bpm, float), "p_peak": p_peak})
    assert apply_paper_rule(beats, BEFORE, 30).label == label


def test_the_method_is_chosen_by_name():
    recording = simulate("junctional").recording
    assert delineate.analyze(recording, method="paper").rhythm.label == "NSR"
    with pytest.raises(delineate.InputError, match="choose one of rules, paper"):
        delineate.analyze(recording, method="papre")
