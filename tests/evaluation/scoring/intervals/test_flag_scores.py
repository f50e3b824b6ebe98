from types import SimpleNamespace

import numpy as np
import pandas as pd

from delineate import Flag
from delineate.evaluation.scoring.intervals.bigeminy import score_bigeminy
from delineate.evaluation.scoring.intervals.flags import describe_flags, score_flags


def row(statement, qtc_ms, *kinds):
    result = SimpleNamespace(flags=[Flag(kind, "") for kind in kinds], intervals={"qtc_ms": qtc_ms})
    return describe_flags(frozenset([statement]), result)


def test_flags_are_scored_against_their_statements():
    long = [row("long_qt", 480, "long_qt"), row("long_qt", 400, "qt_uncertain")]
    long += [row("long_qt", 400), row("long_qt", 450)]
    normal = [row("normal_ecg", 400, "qt_uncertain"), row("normal_ecg", 400, "long_pr")]
    figures = score_flags("set", pd.DataFrame([*long, *normal])).figures
    names = ("flagged.long_qt", "silent_long_qt", "normal_flagged.any")
    assert [figures[name].value for name in names] == [25, 25, 50]


def test_a_strip_of_bigeminy_holds_only_with_both_intervals():
    errors = [(5, -20), (11, 0), (0, np.nan), (0, 0)]
    strips = [{"qrs_ms": qrs, "qt_ms": qt} for qrs, qt in errors]
    assert score_bigeminy("set", {"a": strips}).figures["bigeminy.within"].value == 50
