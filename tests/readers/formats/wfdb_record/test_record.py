import numpy as np
import pytest
import wfdb
from numpy.testing import assert_allclose

from delineate import InputError, InputWarning, read


@pytest.fixture
def write_record(tmp_path, microvolts):
    def write(name="rec", fmt="16", leads=("V1", "II")):
        signals = np.stack([microvolts if lead == "II" else -microvolts for lead in leads], axis=1)
        n = len(leads)
        wfdb.wrsamp(
            name,
            250,
            ["mV"] * n,
            list(leads),
            d_signal=signals.astype(int),
            fmt=[fmt] * n,
            adc_gain=[1000] * n,
            baseline=[0] * n,
            write_dir=str(tmp_path),
        )
        return tmp_path / f"{name}.hea"

    return write


@pytest.mark.parametrize("fmt", ["16", "212", "24", "516"])
def test_formats_whole_and_in_parts(write_record, millivolts, on_disk, fmt):
    recording = read(write_record(fmt=fmt))
    assert (recording.fs, recording.lead, recording.units) == (250, "II", "mV")
    assert_allclose(recording.read(333, 1201), millivolts[333:1201])
    assert_allclose(recording.signal, millivolts)


@pytest.mark.parametrize("name", ["rec", "rec.hea", "rec.dat"])
def test_any_name_of_the_record_opens_it(write_record, tmp_path, name):
    write_record()
    recording = read(tmp_path / name)
    assert recording.name == "rec"
    assert recording.files == (tmp_path / "rec.hea", tmp_path / "rec.dat")


@pytest.mark.parametrize(
    ("gain", "units", "factor"),
    [("1/µV", "mV", 1e-3), ("1000", "mV", 1e-3), ("0", None, 1 / 200), ("1/adu", None, 1)],
)
def test_units_are_millivolts_only_where_true(write, microvolts, gain, units, factor):
    write(microvolts.astype("<i2").tobytes(), "copy [2]/a.dat")
    recording = read(write(f"a 1 250 1500\na.dat 16 {gain} 16 0 0 0 0 ECG\n", "copy [2]/a b.hea"))
    assert recording.units == units
    assert_allclose(recording.signal, microvolts * factor)


def test_several_samples_a_frame_keep_their_rate(write, microvolts, on_disk):
    frames = np.c_[np.zeros(375), microvolts.reshape(-1, 4)]
    frames[100, 1] = -32768  # WFDB's mark for an invalid sample
    write(frames.astype("<i2").tobytes(), "a.dat")
    header = "a 2 62.5 375\na.dat 16 1/mmHg 16 0 0 0 0 ABP\na.dat 16x4 1/mV 16 0 0 0 0 II\n"
    recording = read(write(header, "a.hea"))
    assert recording.fs == 250
    assert np.flatnonzero(recording.read(7, 1001) != microvolts[7:1001]).tolist() == [400 - 7]


def test_a_header_without_length_or_rate(write, microvolts, on_disk):
    write(microvolts.astype("<i2").tobytes(), "a.dat")
    with pytest.warns(InputWarning, match="250 Hz"):
        recording = read(write("a 1\na.dat 16\n", "a.hea"))
    assert_allclose(recording.read(5, 2000), microvolts[5:] / 200)


def test_segments_of_a_fixed_layout(write, write_record, millivolts):
    write_record("one")
    write_record("two", "212")
    recording = read(write("all/2 2 250 3000\none 1500\ntwo 1500\n", "all.hea"))
    assert_allclose(recording.signal, np.tile(millivolts, 2))


def test_segments_of_a_variable_layout_leave_gaps(write, write_record, millivolts, on_disk):
    write("all_0 2 250 0\n~ 0 1000/mV 16 0 0 0 0 V1\n~ 0 1000/mV 16 0 0 0 0 II\n", "all_0.hea")
    write_record("one", leads=["II"])
    write_record("two", leads=["V1"])
    write_record("three")
    path = write("all/5 2 250 4600\nall_0 0\none 1500\n~ 100\ntwo 1500\nthree 1500\n", "all.hea")
    assert_allclose(read(path).signal, np.r_[millivolts, np.full(1600, np.nan), millivolts])


@pytest.mark.parametrize("fmt", ["16", "212", "516"])
def test_a_cut_or_absent_signal_file_is_found_at_once(write_record, on_disk, fmt):
    header = write_record(fmt=fmt)
    data = header.with_suffix(".dat")
    data.write_bytes(data.read_bytes()[:1200])
    with pytest.raises(InputError, match=r"rec\.dat is shorter"):
        read(header)
    data.unlink()
    with pytest.raises(InputError, match=r"rec\.dat is missing"):
        read(header)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("a 1 250 999999999999\na.dat 16\n", "longer than 31 days"),
        ("a 1 1000000 10\na.dat 16\n", "outside the limits"),
        ("a 99999 250 10\n", "limit of 1024"),
        ("a 2 250 10\na.dat 16\n", "cut short"),
        ("a 0 250\n", "no signal"),
        ("a/1 1 250 10\nb 10\n", "b.hea is missing"),
        ("hello there\n", "not a WFDB header"),
    ],
)
def test_bad_headers(write, header, message):
    with pytest.raises(InputError, match=message):
        read(write(header, "a.hea"))


def test_a_fortnight_stays_on_disk(write):
    length = 14 * 86_400 * 250
    with write(b"", "a.dat").open("wb") as file:
        file.seek(2 * length - 2)  # a sparse file
        file.write(b"\x07\x00")
    recording = read(write(f"a 1 250 {length}\na.dat 16 1/mV\n", "a.hea"))
    assert recording.read(length - 2, length).tolist() == [0, 7]
