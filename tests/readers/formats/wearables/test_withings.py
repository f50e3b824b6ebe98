import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from delineate import InputError, InputWarning, read
from delineate.readers import find_recordings, holds_several, source_files
from tests.readers.seeded import seeded
from tests.readers.writers import withings_text


@pytest.mark.parametrize(
    ("name", "pack"), [("signal.csv", bytes), ("signal.csv.gz", gzip.compress)]
)
def test_each_row_is_a_recording(write, microvolts, name, pack):
    file = write(pack(withings_text(microvolts, -microvolts).encode()), name)
    paths = find_recordings(file)
    assert paths == find_recordings(file.parent) == [file / "signal_1.csv", file / "signal_2.csv"]
    assert holds_several(file)
    assert source_files(paths[1]) == [file]
    assert read(paths[1]).name == "signal_2"
    assert_allclose(read(paths[1]).signal, -microvolts / 1000)
    with pytest.raises(InputError, match="holds 2 ECGs"):
        read(file)
    with pytest.raises(InputError, match="no such row"):
        read(file / "signal_3.csv")


@seeded
@given(
    delimiter=st.sampled_from(",;\t"),
    wrap=st.sampled_from(['"{}"', '"[{}]"', "[{}]"]),
    between=st.sampled_from([",", ", ", " "]),
    order=st.permutations(["date", "frequency", "signal", "doctor_assessment"]),
    case=st.sampled_from([str.lower, str.upper]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"]),
)
def test_dress_does_not_matter(
    write, microvolts, delimiter, wrap, between, order, case, end, encoding
):
    signal = wrap.format(between.join(f"{value:.0f}" for value in microvolts))
    cells = {"date": '"1 Jan, 2024"', "frequency": "250", "signal": signal, "doctor_assessment": ""}
    lines = [case(delimiter.join(order)), delimiter.join(cells[key] for key in order), ""]
    recording = read(write(end.join(lines), encoding=encoding))
    assert (recording.fs, recording.lead, recording.units) == (250, "I", "mV")
    assert_allclose(recording.signal, microvolts / 1000)


def test_a_rate_with_an_exponent(write, microvolts):
    assert read(write(withings_text(microvolts).replace(",250,", ",2.5E+02,", 1))).fs == 250


def test_a_cell_that_a_spreadsheet_shortened(write, microvolts):
    with pytest.warns(InputWarning, match="states 30 s"):
        read(write(withings_text(microvolts).replace(",250,6,", ",250,30,")))


def test_a_table_with_the_same_headings_is_still_a_table(write, millivolts):
    lines = [f"{i / 250},250,{value}" for i, value in enumerate(millivolts)]
    assert len(read(write(["time,frequency,signal", *lines]), "signal")) == len(millivolts)
