import numpy as np
import pandas as pd
import pytest

from delineate.evaluation.scoring.bootstrap import draw_totals, estimate


def share(tallies):
    totals = draw_totals(tallies)
    return estimate({"share": totals["hits"] / totals["all"]})["share"]


def test_the_interval_of_a_proportion_is_the_textbook_one():
    figure = share(pd.DataFrame({"hits": np.arange(400) < 100, "all": 1}))
    half = 1.96 * np.sqrt(0.25 * 0.75 / 400)
    assert figure.value == 0.25
    assert (figure.low, figure.high) == pytest.approx((0.25 - half, 0.25 + half), abs=0.006)


def test_more_leads_of_the_same_records_do_not_narrow_the_interval():
    records = pd.DataFrame({"hits": np.arange(20) < 5, "all": 1})
    assert share(pd.concat([records] * 12)) == share(records)


def test_nothing_counted_is_undefined():
    figure = share(pd.DataFrame({"hits": [0, 0], "all": [0, 0]}))
    assert np.isnan([figure.value, figure.low, figure.high]).all()
