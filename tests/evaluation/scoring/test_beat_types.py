import pytest

from delineate.evaluation.scoring.beat_types import score_types, tally_types


def test_missed_and_unpaired_beats_count_and_fusion_beats_do_not(reference, result):
    # The V at 3 s is missed, the one at 8.5 s invented, and those at 6 s and 7 s are not scored.
    tally = tally_types(reference("LVVAAF/N"), result("NVSVVVSV", [1, 2, 4, 5, 6, 7, 8, 8.5]))
    scores = score_types("set", {"made": tally})
    figures = {name: figure.value for name, figure in scores.figures.items()}
    assert figures == pytest.approx(
        {"V.sensitivity": 50, "V.precision": 100 / 3, "V.f1": 40, "V.count": 2}
        | {"S.sensitivity": 50, "S.precision": 50, "S.f1": 50, "S.count": 2}
    )
    table = scores.tables["confusion"]
    assert (table.loc["V", "none"], table.loc["none", "V"], table.loc["Q", "V"]) == (1, 1, 2)


def test_a_result_without_beats_misses_all(reference, result):
    assert tally_types(reference("NV"), result())["V.none"] == 1
