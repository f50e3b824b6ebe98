"""Time columns: the rate that they give, and the gaps that they do and do not show."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from delineate import InputError, InputWarning, read

N = 6000
LOST = np.r_[2000:2600]


@pytest.fixture(scope="module")
def read_stamped(tmp_path_factory):
    """Read rows with the given stamps. Each row's value tells which sample it is."""
    path = tmp_path_factory.mktemp("stamps") / "ecg.npy"

    def read_rows(stamps, heading="time_s", lost=(), **options):
        table = np.zeros(len(stamps), [(heading, float), ("ecg", float)])
        table[heading], table["ecg"] = stamps, np.arange(len(stamps))
        np.save(path, np.delete(table, np.array(lost, int)))
        return read(path, **options)

    return read_rows


def misplacement(recording):
    return np.nanmax(np.abs(recording.signal - np.arange(len(recording))))


@settings(derandomize=True, database=None, deadline=None, max_examples=120)
@given(
    fs=st.sampled_from([100, 125, 128, 130, 250, 256, 360, 500, 512.5, 700, 977, 1000, 2048, 8000]),
    unit=st.sampled_from([("s", 1), ("ms", 1e3), ("us", 1e6), ("ns", 1e9)]),
    tick_s=st.sampled_from([1e-3, 1e-4, 1e-6]),
    origin_s=st.sampled_from([0, 41.547, 1.7e9]),
    gap=st.tuples(st.integers(300, 4000), st.sampled_from([0, 40, 1500])),
)
def test_rounded_stamps_give_the_rate_and_true_times(read_stamped, fs, unit, tick_s, origin_s, gap):
    stamps = (np.floor(np.arange(N) / fs / tick_s + 1e-6) * tick_s + origin_s) * unit[1]
    recording = read_stamped(stamps, f"time_{unit[0]}", range(gap[0], sum(gap)))
    slack = int(fs * tick_s)  # rows that share a stamp
    assert recording.fs == pytest.approx(fs, rel=3e-4)
    assert misplacement(recording) <= slack
    assert np.isnan(recording.signal).sum() == pytest.approx(gap[1], abs=slack)


def stamp_as_received(kind, fs=250):
    rng, row = np.random.default_rng(1), np.arange(N)
    packet, n_packets = row // 20, N // 20
    return {
        "jitter": row / fs + rng.normal(0, 0.003, N),
        "slight jitter": row / fs + rng.normal(0, 0.0007, N),
        "windows clock": np.round(np.floor(row / fs * 64) / 64, 3),
        "a stamp a packet": np.where(row % 20 == 0, row / fs, np.nan),
        "packet's stamp repeated": packet * 20 / fs + rng.exponential(0.01, n_packets)[packet],
        "bursts": packet * 20 / fs + rng.exponential(0.01, n_packets)[packet] + row % 20 * 2e-5,
        "counted back from arrival": row / fs + rng.exponential(0.02, n_packets)[packet],
        "stall": np.where((row > 900) & (row < 1100), 1100 / fs - (1100 - row) * 1e-5, row / fs),
    }[kind]


@pytest.mark.parametrize("lost", [(), LOST], ids=["whole", "gap"])
@pytest.mark.parametrize(
    "kind",
    [
        "jitter",
        "slight jitter",
        "windows clock",
        "a stamp a packet",
        "packet's stamp repeated",
        "bursts",
        "counted back from arrival",
        "stall",
    ],
)
def test_the_manner_of_stamping_makes_no_gaps_and_hides_none(read_stamped, kind, lost):
    recording = read_stamped(stamp_as_received(kind), lost=lost)
    assert recording.fs == pytest.approx(250, rel=0.002)
    assert np.isnan(recording.signal).sum() == pytest.approx(len(lost), abs=0.02 * len(lost))
    assert misplacement(recording) <= 0.02 * len(lost)


def test_stamps_in_whole_seconds(read_stamped):
    recording = read_stamped(np.floor(np.arange(N) / 250 + 0.7))
    assert (recording.fs, misplacement(recording)) == (250, 0)


@pytest.mark.parametrize("fs", [100, 250, 1000])
@pytest.mark.parametrize("share", [1 / N, 0.02, 0.1])
def test_single_lost_rows_are_gaps(read_stamped, fs, share):
    lost = np.random.default_rng(0).choice(np.arange(1, N - 1), round(share * N), replace=False)
    recording = read_stamped(np.arange(N) * 1000 // fs, "time_ms", lost)
    assert (recording.fs, misplacement(recording)) == (fs, 0)


@pytest.mark.parametrize("per_second", [1, 1e3, 1e6, 1e9, 1 / 86_400])
def test_a_unit_that_is_not_named_is_the_only_one_possible(read_stamped, per_second):
    recording = read_stamped(np.arange(N) / 360 * per_second, "Zeit")
    assert recording.fs == 360
    assert ("names no unit" in str(recording.notes)) == (per_second != 1)


@pytest.mark.parametrize("heading", ["sample", "time", "x"])
def test_a_count_of_rows_shows_gaps_but_no_rate(read_stamped, heading):
    with pytest.raises(InputError, match="--fs"):
        read_stamped(np.arange(N), heading)
    assert misplacement(read_stamped(np.arange(N), heading, LOST, fs=360)) == 0


def test_a_microsecond_counter_may_wrap(read_stamped):
    recording = read_stamped((np.arange(N) * 4000 - 9_000_000) % 2**32, "micros")
    assert (recording.fs, len(recording)) == (250, N)


def test_fs_overrides_the_stamps_with_a_warning(read_stamped):
    with pytest.warns(InputWarning, match="500 contradicts the file's own rate of 250"):
        recording = read_stamped(np.arange(N) / 250, lost=LOST, fs=500)
    assert (recording.fs, misplacement(recording)) == (500, 0)
    assert read_stamped(np.arange(N) / 250, fs=250.5).fs == 250.5  # with no warning


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        (np.arange(N) % 3000 / 250, "backwards at data row 3001"),
        (np.arange(N)[::-1] / 250, "sort the rows"),
        (np.random.default_rng(0).permutation(N) / 250, "sort the rows"),
        (np.cumsum(np.repeat([0.004, 0.002], [4000, 2000])), "where the rate changes"),
        (np.arange(N) * 1.0, "rate of 1 Hz is outside"),
        (np.arange(N) / 250 + np.repeat([0, 1e9], N // 2), "longer than 31 days"),
    ],
)
def test_stamps_that_fit_no_one_rate_are_not_read_silently(read_stamped, stamps, message):
    with pytest.raises(InputError, match=message):
        read_stamped(stamps)


def test_a_rate_that_wanders_is_read_with_a_warning(read_stamped):
    with pytest.warns(InputWarning, match="changes by up to 5%"):
        read_stamped(np.cumsum(np.repeat([0.0042, 0.0038], N // 2)))


def test_a_gap_of_days_is_not_allocated(read_stamped):
    fortnight_s = 14 * 86_400
    recording = read_stamped(np.arange(N) / 250 + np.repeat([0, fortnight_s], N // 2))
    assert len(recording) == N + fortnight_s * 250
    assert recording.read(len(recording) - 2, len(recording)).tolist() == [N - 2, N - 1]
