import numpy as np
import pytest

from delineate import Recording
from delineate.datasets.simulation import simulate
from delineate.preprocess.condition import condition
from delineate.preprocess.denoise import denoise
from delineate.preprocess.hum import remove_hum
from delineate.preprocess.resample import resample
from delineate.preprocess.settings import BEFORE, FS, WINDOW, Preprocessing
from delineate.preprocess.stretch import condition_stretch, denoised_samples
from delineate.preprocess.time_base import TimeBase
from delineate.preprocess.windows import cut_windows, place_windows

TIME = np.arange(30 * FS) / FS
CLEAN = simulate(noise=0).recording.signal


def trace_of(signal):
    return condition(signal, np.ones(len(signal), bool), Preprocessing())


@pytest.mark.parametrize("fs", [100, 250, 360, 512.508, 8000])
def test_resampling_keeps_a_tone_in_place_and_drops_what_would_alias(fs):
    time = np.arange(int(10 * fs)) / fs
    signal = 1000 + np.sin(2 * np.pi * 11 * time) + (fs > 500) * np.sin(2 * np.pi * 200 * time)
    recording = Recording(signal, fs)
    whole, _ = resample(recording, 0, TimeBase.of(recording).grid_length)
    expected = 1000 + np.sin(
        2 * np.pi * 11 * TimeBase.of(recording).to_seconds(np.arange(len(whole)))
    )
    assert whole[50:-50] == pytest.approx(expected[50:-50], abs=0.005)
    assert resample(recording, 777, 1234)[0] == pytest.approx(whole[777:1234], abs=1e-9)


def test_only_a_gap_that_could_hide_a_wave_is_invalid():
    signal = np.sin(np.arange(5000.0))
    signal[1000:1005] = signal[2000:2200] = np.nan
    resampled, valid = resample(Recording(signal, 500), 0, 2500)
    assert np.isfinite(resampled).all()
    assert list(np.flatnonzero(~valid)) == list(range(1000, 1100))


def test_hum_goes_and_the_ecg_stays():
    hum = np.sin(2 * np.pi * 50 * TIME + 1) + 0.5 * np.sin(2 * np.pi * 60 * TIME)
    assert np.abs(remove_hum(CLEAN + hum) - CLEAN).max() < 0.01


def test_denoising_removes_drift_and_shrinks_noise():
    noisy = CLEAN + np.random.default_rng(0).normal(0, 0.05, len(TIME)) + np.sin(0.5 * TIME)
    reference = denoise(CLEAN, Preprocessing(threshold=0))
    unshrunk, shrunk = (denoise(noisy, Preprocessing(threshold=t)) - reference for t in (0, 0.3))
    assert unshrunk.std() == pytest.approx(0.05, rel=0.1)
    assert shrunk.std() < 0.7 * unshrunk.std()


@pytest.mark.parametrize(("sparse", "most"), [(False, 45), (True, 27)])
@pytest.mark.parametrize("bpm", [30, 70, 200])
def test_windows_cover_every_sample_and_their_number_is_bounded(bpm, sparse, most):
    anchors = place_windows(trace_of(simulate(heart_rate=bpm).recording.signal), sparse)
    assert anchors[0] <= BEFORE
    assert anchors[-1] + WINDOW - BEFORE >= len(TIME)
    assert np.diff(anchors).max() < WINDOW
    assert len(anchors) <= most


@pytest.mark.parametrize("length", [1, 149, 371, 3199, 3201, 3350, 3351, 6500])
def test_sparse_windows_cover_a_signal_of_any_length(length):
    anchors = place_windows(trace_of(CLEAN[:length]), sparse=True)
    covered = np.zeros(length, bool)
    for anchor in anchors:
        covered[max(anchor - BEFORE, 0) : anchor - BEFORE + WINDOW] = True
    assert covered.all()


def test_sparse_windows_lie_on_beats_that_are_within_reach():
    lead = simulate(heart_rate=100, noise=0)
    anchors = place_windows(trace_of(lead.recording.signal), sparse=True)
    peaks = lead.waves.query("wave == 'qrs'")["peak"].to_numpy()
    distances = np.abs(anchors[:, None] - peaks).min(axis=1)
    assert (distances < 0.06 * FS).mean() > 0.85


def test_a_stretch_gets_the_sparse_windows_of_the_whole():
    recording, settings = simulate("af", 200).recording, Preprocessing(sparse_windows=True)

    def anchors_within(start, stop):
        origin, trace = condition_stretch(recording, start, stop, settings)
        anchors = origin + place_windows(trace, sparse=True)
        return list(anchors[(anchors > 33_000 - WINDOW) & (anchors < 36_000 + WINDOW)])

    assert anchors_within(33_000, 36_000) == anchors_within(0, len(recording))


def test_noise_gets_about_as_many_windows_as_an_ecg():
    noise = np.random.default_rng(0).normal(size=len(TIME))
    ecg = simulate(heart_rate=80).recording.signal
    assert len(place_windows(trace_of(noise))) <= 1.1 * len(place_windows(trace_of(ecg)))


def test_an_inverted_lead_gives_the_same_windows():
    upright, inverted = trace_of(CLEAN), trace_of(-CLEAN)
    anchors = place_windows(upright)
    assert cut_windows(inverted.signal, anchors) == pytest.approx(
        cut_windows(upright.signal, anchors)
    )


def test_a_stretch_is_denoised_as_in_the_whole():
    recording = simulate(duration_s=120, fs=360).recording
    whole = denoised_samples(recording, 0, len(recording), Preprocessing())
    part = denoised_samples(recording, 30_000, 31_000, Preprocessing())
    assert part == pytest.approx(whole[30_000:31_000], abs=1e-5)
