"""A sentence must not contradict its own figures, nor the result."""

import pytest

from delineate.rhythm.wording import SENTENCES

MEASURED = {
    "beats": 30,
    "intervals": 29,
    "readable_share": 0.5,
    "qrs_likeness": 0.98,
    "noise": 0.4,
    "odd_qrs_share": 0.2,
    "p_wave_share": 0.5,
    "steady_pr_share": 0.5,
    "fibrillation": 0.1,
    "rr_change_share": 0.3,
    "rr_unpatterned_share": 0.3,
    "nn_change_share": 0.3,
    "ectopic_share": 0.1,
}


def explained(evidence="intervals", **changes):
    return SENTENCES[evidence](MEASURED | {"irregular": 1, "steady_pr": 0} | changes)


@pytest.mark.parametrize(
    ("likeness", "words"), [(0.98, "noise 40%"), (0.6, "agree by 60%"), (-0.1, "agree by 0%")]
)
def test_poor_quality_is_blamed_on_shapes_only_if_they_differ(likeness, words):
    assert words in explained("quality", qrs_likeness=likeness)


@pytest.mark.parametrize(("change", "patternless"), [(0.02, False), (0.3, True)])
def test_intervals_that_are_even_but_for_ectopy_are_not_called_patternless(change, patternless):
    sentences = explained(nn_change_share=change)
    assert "leaving out 3 beats that look ectopic" in sentences
    assert ("no pattern" in sentences) == patternless
