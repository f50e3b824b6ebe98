"""Tables with a row for each lead of each sample."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read


@pytest.fixture
def table(millivolts):
    return pd.DataFrame(
        {
            "time": np.repeat(np.arange(1500) / 250, 3),
            "lead": ["aVR", "II", "V1"] * 1500,
            "value": np.c_[-millivolts, millivolts, np.roll(millivolts, 9)].ravel(),
        }
    )


@pytest.mark.parametrize(
    ("change", "options"),
    [
        (lambda t: t, {"sep": ";", "decimal": ","}),
        (lambda t: t, {"header": False}),
        (lambda t: t, {"index": True}),
        (lambda t: t[["value", "lead", "time"]], {}),
        (lambda t: t.sort_values(["lead", "time"]), {}),
        (lambda t: t.sort_values(["lead", "time"]).drop(columns="time"), {}),
        (lambda t: t.assign(lead=t.lead.where(t.index < 2000, t.lead.str.lower())), {}),
        (lambda t: t.rename(columns={"lead": "kind"}), {}),
        (lambda t: t.assign(time=pd.Timestamp("2024-03-02") + pd.to_timedelta(t.time, "s")), {}),
    ],
)
def test_each_lead_is_read_alone(write, table, millivolts, change, options):
    changed = change(table)
    path = write(changed.to_csv(**{"index": False} | options))
    recording = read(path, fs=None if "time" in changed else 250)
    assert (recording.lead, recording.fs) == ("II", 250)
    assert_allclose(recording.signal, millivolts)


def test_a_row_that_one_lead_lacks_is_its_gap(write, table):
    leads = read(write(table.drop(index=3001).to_csv(index=False)), "all").leads
    assert np.flatnonzero(np.isnan(leads["II"].signal)).tolist() == [1000]
    assert np.isfinite(leads["V1"].signal).all()


def test_a_column_of_conditions_names_no_leads(write, table, millivolts):
    wide = table[table.lead == "II"].assign(lead=np.repeat(["rest", "task"], 750))
    path = write(wide.set_axis(["time", "phase", "ecg"], axis=1).to_csv(index=False))
    assert_allclose(read(path).signal, millivolts)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t[["time", "value"]], "repeat each time stamp"),
        (lambda t: t[["value"]], "pattern every 3 rows"),
        (lambda t: t[["lead", "value"]].assign(subject=np.repeat([1, 2], 2250)), "subjects"),
    ],
)
def test_rows_that_cannot_be_sorted_out_are_refused(write, table, change, message):
    changed = change(table)
    with pytest.raises(InputError, match=message):
        read(write(changed.to_csv(index=False)), fs=None if "time" in changed else 250)
