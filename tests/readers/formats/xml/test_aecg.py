import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from delineate import InputError, read
from tests.readers.seeded import seeded
from tests.readers.writers import aecg_set, aecg_text


@seeded
@given(
    digits=st.lists(st.integers(-2000, 2000), min_size=1, max_size=30),
    scale=st.sampled_from([2.5, 5, -4.88]),
    origin=st.sampled_from(['value="0.1" unit="mV"', 'value="100" unit="uV"']),
    beat_first=st.booleans(),
)
def test_origin_and_scale_of_the_rhythm_series(write, digits, scale, origin, beat_first):
    digits = np.array([-100, 100, *digits])
    beat = aecg_set({"AVR": np.ones(99)})
    derived = f'<derivation><derivedSeries><code code="RHYTHM"/>{beat}</derivedSeries></derivation>'
    series = [("RHYTHM", derived + aecg_set({"AVR": digits}, origin=origin, scale=scale))]
    series.insert(not beat_first, ("REPRESENTATIVE_BEAT", beat))
    recording = read(write(aecg_text(*series), "a.xml"))
    assert (recording.fs, recording.lead, recording.units) == (250, "aVR", "mV")
    assert_allclose(recording.signal, digits * scale / 1000 + 0.1, atol=1e-9)


@pytest.mark.parametrize(
    "heads",
    [
        ('value="20240101235959.5"', 'value="20240102000006.500+0100"'),
        ('value="0" unit="s"', 'value="7000" unit="ms"'),
    ],
)
def test_sets_in_turn_are_joined_with_their_gap(write, microvolts, heads):
    sets = [aecg_set({"II": microvolts}, head) for head in heads]
    text = aecg_text(("RHYTHM", sets[1] + aecg_set({"II": microvolts[:99]}, heads[0]) + sets[0]))
    expected = np.r_[microvolts, np.full(250, np.nan), microvolts] / 1000
    assert_allclose(read(write(text, "a.xml")).signal, expected)


def test_what_is_refused(write, microvolts):
    with pytest.raises(InputError, match="no rhythm series"):
        read(write(aecg_text(("REPRESENTATIVE_BEAT", aecg_set({"II": microvolts}))), "a.xml"))
    uneven = aecg_set({"I": microvolts, "II": microvolts[:-1]})
    with pytest.raises(InputError, match="cut short"):
        read(write(aecg_text(("RHYTHM", uneven)), "a.xml"))


def read_sets(write, parts, heads, increment='value="4" unit="ms"'):
    sets = [
        aecg_set({"II": own}, f'value="{head}"') for own, head in zip(parts, heads, strict=True)
    ]
    text = aecg_text(("RHYTHM", "".join(sets))).replace('value="4" unit="ms"', increment)
    return read(write(text, "a.xml"))


@pytest.mark.parametrize(
    ("heads", "increment"),
    [
        (["20240101100000", "20240101100005", "20240101100010"], "0.003333"),
        (["20240101100000.000", "20240101100005.000", "20240101100010.000"], "0.00334"),
        (["202401011000"] * 3, "0.003333"),
        (["202401011000", "202401011000", "202401011001"], "0.003333"),
    ],
)
def test_rounded_times_lose_no_set(write, microvolts, heads, increment):
    parts = [np.roll(microvolts, shift) for shift in (0, 70, 140)]
    recording = read_sets(write, parts, heads, f'value="{increment}" unit="s"')
    assert recording.fs == pytest.approx(300, abs=1)
    assert_allclose(recording.signal, np.concatenate(parts) / 1000)


def test_sets_that_overlap_with_other_samples_are_refused(write, microvolts):
    with pytest.raises(InputError, match="overlap in time"):
        read_sets(write, [microvolts, -microvolts], ["20240101100000.0", "20240101100003.0"])
