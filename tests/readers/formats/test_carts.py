"""Philips, CardioSoft and SCP-ECG files."""

import sys
from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read
from tests.readers.writers import cardiosoft_text, philips_text, write_philips, write_scp


@pytest.mark.parametrize("write", [write_philips, write_scp])
def test_the_start(tmp_path, microvolts, write):
    assert read(write(tmp_path, {"II": microvolts})).start == datetime(2024, 3, 2, 9, 30, 15)


def test_philips_without_compression(write, microvolts, millivolts):
    text = philips_text({"I": -microvolts, "II": microvolts}, "Uncompressed")
    assert_allclose(read(write(text, "a.xml")).signal, millivolts)


def test_cardiosoft_full_disclosure(write, microvolts, millivolts):
    steps = ",".join(map(str, np.c_[-microvolts, microvolts].astype(int).ravel()))
    content = f"<LeadOrder>I,II</LeadOrder><FullDisclosureData>{steps},</FullDisclosureData>"
    path = write(cardiosoft_text("FullDisclosure", content), "a.xml")
    assert_allclose(read(path).signal, millivolts)


def test_scp_that_cannot_be_read(tmp_path, microvolts, monkeypatch):
    path = write_scp(tmp_path, {"II": microvolts}, is_bimodal=True)
    with pytest.raises(InputError, match="bimodal"):
        read(path)
    monkeypatch.setitem(sys.modules, "ecgdatakit", None)
    with pytest.raises(InputError, match=r"SCP-ECG files .*ecg-delineate\[scp\]"):
        read(path)
