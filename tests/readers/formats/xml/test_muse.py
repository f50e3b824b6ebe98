import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from delineate import InputError, InputWarning, read
from tests.readers.seeded import seeded
from tests.readers.writers import muse_text, muse_waveform


@seeded
@given(
    order=st.permutations(["I", "II", "V1", "V4R"]),
    gain=st.sampled_from(["4.88", "4,88", " 4.88e0 "]),
    median_first=st.booleans(),
    encoding=st.sampled_from(["latin-1", "utf-8-sig", "utf-16"]),
)
def test_the_rhythm_strip_and_its_limb_leads(write, order, gain, median_first, encoding):
    steps = dict(zip(order, np.random.default_rng(0).integers(-200, 200, (4, 600)), strict=True))
    waveforms = [muse_waveform(steps, gain=gain), muse_waveform({"II": np.ones(900)}, "Median")]
    text = muse_text(*waveforms[:: -1 if median_first else 1]).replace("Jo", "Jö\x01")
    leads = read(write(text, "a.xml", encoding), "all").leads
    assert list(leads) == ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V4R"]
    left_arm, left_leg = steps["I"] * 0.00488, steps["II"] * 0.00488  # against the right arm
    assert_allclose(leads["III"].signal, left_leg - left_arm, atol=1e-9)
    assert_allclose(leads["aVR"].signal, 0 - (left_arm + left_leg) / 2, atol=1e-9)
    assert_allclose(leads["aVL"].signal, left_arm - (0 + left_leg) / 2, atol=1e-9)
    assert_allclose(leads["aVF"].signal, left_leg - (0 + left_arm) / 2, atol=1e-9)


def test_a_stored_lead_is_not_computed_and_a_later_one_not_joined(write, microvolts):
    limbs = muse_waveform(dict.fromkeys(["I", "II", "AVR"], microvolts))
    later = muse_waveform({"V1": microvolts}, offset_ms=6000)
    leads = read(write(muse_text(limbs, later), "a.xml"), "all").leads
    assert "V1" not in leads
    assert_allclose(leads["aVR"].signal, microvolts / 1000)


def test_checksums(write, microvolts):
    text = muse_text(muse_waveform({"I": microvolts, "II": microvolts}))
    with pytest.raises(InputError, match="checksum"):
        read(write(re.sub(r"CRC32>\d+", "CRC32>1", text, count=1), "a.xml"))
    with pytest.warns(InputWarning, match="rewritten"):
        read(write(re.sub(r"CRC32>\d+", "CRC32>1", text), "a.xml"))


def test_no_strip_or_a_short_one(write, microvolts):
    with pytest.raises(InputError, match="no rhythm strip"):
        read(write(muse_text(muse_waveform({"II": microvolts}, "Median")), "a.xml"))
    with pytest.raises(InputError, match="cut short"):
        read(write(muse_text(muse_waveform({"II": microvolts})).replace(">1500<", ">1501<")))


def test_an_empty_lead_spoils_only_itself(write, microvolts):
    path = write(muse_text(muse_waveform({"II": microvolts, "V1": microvolts[:0]})), "a.xml")
    assert_allclose(read(path).signal, microvolts / 1000)
    assert "It has no samples of V1." in read(path, "II").notes
    assert list(read(path, "all").leads) == ["II"]
    with pytest.raises(InputError, match="no samples of V1"):
        read(path, "V1")
