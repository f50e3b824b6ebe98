from dataclasses import replace

import pytest

from delineate.evaluation.scoring.beat_types import score_types, tally_types
from delineate.rhythm.verdict import Span


def score(reference, result):
    scores = score_types("set", {"made": tally_types(reference, result)})
    return {name: figure.value for name, figure in scores.figures.items()}


# Worked from bxb's rules: what a call of S, and one of V, counts as on a beat of each code.
BXB = {
    "NLRB": ("false", "false"),
    "AaJSjen": ("hit", "false"),
    "VrE": ("false", "hit"),
    "F": ("false", "not counted"),
    "/fQ?": ("not counted", "not counted"),
}


@pytest.mark.parametrize("code", "".join(BXB))
@pytest.mark.parametrize("call", "SV")
def test_each_call_counts_as_in_bxb(reference, result, code, call):
    verdict = next(row for codes, row in BXB.items() if code in codes)["SV".index(call)]
    # The first beat is a hit, so that the precision is defined.
    figures = score(reference(call + code), result(call + call, [1, 2]))
    expected = {"hit": (2, 100), "false": (1, 50), "not counted": (1, 100)}[verdict]
    assert (figures[f"{call}.count"], figures[f"{call}.precision"]) == expected


def test_missed_and_invented_beats_count(reference, result):
    # The V at 3 s is missed, and the one at 4.5 s invented.
    figures = score(reference("LVVN"), result("NVNV", [1, 2, 4, 4.5]))
    assert (figures["V.sensitivity"], figures["V.precision"]) == (50, 50)


def test_beats_found_in_ventricular_fibrillation_do_not_count(reference, result):
    marked = replace(reference("NV"), ventricular_fibrillation=(Span(3, 6),))
    assert score(marked, result("NVVV", [1, 2, 4, 7]))["V.precision"] == 50


def test_the_literature_s_classes_have_escape_beats_as_normal(reference, result):
    figures = score(reference("Ajje"), result("SSNN", [1, 2, 3, 4]))
    assert (figures["S.sensitivity"], figures["S.precision"]) == (50, 100)
    assert (figures["premature_S.sensitivity"], figures["premature_S.precision"]) == (100, 50)


def test_a_result_without_beats_misses_all(reference, result):
    assert tally_types(reference("NV"), result())["V.none"] == 1
