import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from delineate import InputWarning, read
from tests.readers.seeded import seeded


@seeded
@given(
    form=st.sampled_from(
        [
            "{}",
            "ECG:{}",
            ">ecg:{}",
            "Signal = {}",
            "BPM:72,ECG:{}",
            "ECG Value: {}\tLO+: 0",
            "Min:0 ECG:{} Max:4095",
            "ECG:{}\nBPM:72",
        ]
    ),
    has_time=st.booleans(),
    preamble=st.sampled_from([[], ["AD8232 ready", "gain=1100"]]),
    off=st.sampled_from([slice(0), slice(1100), slice(200, 900), slice(1400, None)]),
    end=st.sampled_from(["\n", "\r\n"]),
)
def test_labels_and_leads_off(write, microvolts, form, has_time, preamble, off, end):
    expected = microvolts + 2048
    expected[off] = np.nan
    lines = [
        f"10:00:{i / 250:06.3f} -> " * has_time + line
        for i, value in enumerate(expected)
        for line in ("!" if np.isnan(value) else form.format(f"{value:.0f}")).split("\n")
    ]
    recording = read(
        write(end.join([*preamble, *lines, ""]), "a.log"), fs=None if has_time else 250
    )
    assert recording.fs == 250
    assert_allclose(recording.signal, expected)


def test_a_rare_label_is_no_sample_and_a_garbled_line_is_a_gap(write, microvolts):
    lines = [f"ECG:{value:.0f}" for value in microvolts]
    lines[1200] = "EC\x7f19"
    with pytest.warns(InputWarning, match="data row 1201"):
        signal = read(write(["fs=250", *lines[:300], "BPM:72", *lines[300:]])).signal
    assert np.flatnonzero(signal != microvolts).tolist() == [1200]
