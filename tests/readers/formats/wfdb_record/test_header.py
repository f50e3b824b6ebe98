import unicodedata

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from delineate import InputError, read
from delineate.readers import find_recordings
from tests.readers.seeded import seeded


@pytest.fixture
def samples(microvolts):
    return microvolts.astype("<i2").tobytes()


@seeded
@given(
    rate=st.sampled_from(["250", "250.0", "2.5e+02", "2.5E2", "250/1000", "250/24(3)", "+250."]),
    rest=st.sampled_from(
        ["", "0", "1500", "1.5e3", "1500 1:2:3.5 25/4/1989", "1500 05-Feb-2020 11:39:16", "0 -"]
    ),
    layout=st.sampled_from(["16", "16x1", "16+0", "16:0", "16x1:0+0"]),
    gain=st.sampled_from(["1000", "1e3/mV", "1.0E+03(0)/mV", "1(0)/uV", "1/µV", "1e6(-0)/V"]),
    fields=st.sampled_from(["16 0 0 0 0", "16 0 -117 -3245 0", "16 0.0 -0.117 nan 0", "16 0", ""]),
    name=st.sampled_from(["II", "Ableitung für II", "ECG #2, (chest)"]),
    space=st.sampled_from([" ", "\t", "   "]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n", "\n  # Jo\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16"]),
    remark=st.sampled_from(["", "made by hand", "\x1a"]),
)
def test_any_spelling_of_a_header(
    write, samples, millivolts, rate, rest, layout, gain, fields, name, space, end, encoding, remark
):
    write(samples, "é.dat")
    lines = ["# first", f"é.1 1 {rate} {rest}", f"é.dat {layout} {gain} {fields} {name}", remark]
    recording = read(write(end.join(lines).replace(" ", space), "é.hea", encoding))
    assert (recording.fs, recording.lead, recording.units) == (250, name, "mV")
    assert_allclose(recording.signal, millivolts)


@pytest.mark.parametrize(
    ("named", "stored"),
    [
        ("signals/a.dat", "signals/a.dat"),
        ("signals\\a.dat", "SIGNALS/A.DAT"),
        ("./a.dat", "a.dat"),
        ("moved/a.dat", "a.dat"),
        ("C:\\old\\a.dat", "a.dat"),
        ("ü.dat", unicodedata.normalize("NFD", "ü.dat")),
    ],
)
def test_the_signal_file_is_found(write, tmp_path, samples, named, stored):
    signal = write(samples, stored)
    header = write(f"a 1 250\n{named} 16 1000\n", "A.HEA")
    assert read(tmp_path / "A").files[1].samefile(signal)
    assert find_recordings(tmp_path) == [header]


def test_a_header_reads_nothing_outside_its_folder(write, samples):
    outside = write(samples, "other.dat")
    for name in ("../other.dat", outside):
        with pytest.raises(InputError, match="missing"):
            read(write(f"a 1 250\n{name} 16\n", "record/a.hea"))


@pytest.mark.parametrize(
    "start", ["a 3 250 150000/mV 16 0 15 312 0 I", "a 3 250 1500a.dat 16 1000/mV 16 0 15 312 0 I"]
)
def test_first_lines_that_run_together(write, microvolts, start):
    steps = np.c_[microvolts, -microvolts, 2 * microvolts]
    write(steps.astype("<i2").tobytes(), "a.dat")
    others = [f"a.dat 16 1000/mV 16 0 0 0 0 {lead}" for lead in ("II", "V1")]
    recording = read(write([start, *others], "a.hea"), "all")
    assert (list(recording.leads), recording.fs) == (["I", "II", "V1"], 250)
    assert_allclose([lead.signal for lead in recording.leads.values()], steps.T / 1000)
    assert "runs its first two lines together" in recording.notes[0]
