from dataclasses import replace

import numpy as np
import pytest

import delineate
from delineate import Label, Part, RhythmKind
from delineate.beats.intervals import find_nn_intervals


def with_beats(result, types, kind=RhythmKind.SINUS, **columns):
    """Give a result's beats these types and values, each repeated to fill the table."""
    count = len(result.beats) // 4 * 4
    columns = {name: np.resize(values, count) for name, values in columns.items()}
    beats = result.beats[:count].assign(beat_type=np.resize(list(types), count), **columns)
    beats["nn_ms"] = find_nn_intervals(beats["rr_ms"], beats["beat_type"].to_numpy(str))
    rhythm = replace(result.rhythm, label=Label.OTHER, timeline=(Part(kind, 0, 20, ""),))
    return replace(result, beats=beats, rhythm=rhythm)


BIGEMINY = {"qrs_ms": [80, 160], "qt_ms": [400, 480], "rr_ms": [1400, 600], "qrs_shape": [1, 0]}


def test_bigeminy_is_measured_on_the_normal_beats_at_the_mean_rate(sinus):
    result = with_beats(sinus, "NV", **BIGEMINY)
    assert (result.intervals["qrs_ms"], result.intervals["qt_ms"]) == (80, 400)
    assert result.intervals["qtc_ms"] == pytest.approx(400, abs=1)
    assert result.measured_beats.count == len(result.beats) / 2


def test_ventricular_beats_that_were_typed_normal_lose_to_those_with_p_waves(sinus):
    assert with_beats(sinus, "N", pr_ms=[160, np.nan], **BIGEMINY).intervals["qrs_ms"] == 80


def test_qtc_in_af_is_at_the_mean_rate(sinus):
    result = with_beats(sinus, "N", RhythmKind.AF, qt_ms=[400], rr_ms=[600, 600, 600, 2200])
    assert result.intervals["qtc_ms"] == pytest.approx(400, abs=10)
    assert result.intervals["pr_ms"] is None


@pytest.mark.parametrize(
    ("types", "kind", "origin"),
    [
        ("Q", RhythmKind.PACED, "paced"),
        ("V", RhythmKind.VENTRICULAR, "ventricular"),
        ("S", RhythmKind.SVT, "conducted"),
        ("Q", RhythmKind.SINUS, "unclassified"),
    ],
)
def test_a_strip_without_normal_beats_says_what_was_measured(sinus, types, kind, origin):
    result = with_beats(sinus, types, kind)
    assert result.measured_beats.origin == origin
    assert result.intervals["qrs_ms"]


@pytest.mark.parametrize(("name", "starts_s"), [("106", [745.1]), ("119", [1328.6, 1329.3])])
def test_real_bigeminy_keeps_the_intervals_of_its_normal_beats(database, name, starts_s):
    record = delineate.read(next(database("mitdb").rglob(f"{name}.hea")))
    for start in (round(start_s * 360) for start_s in starts_s):
        result = delineate.analyze(record.read(start, start + 3600), 360)
        assert result.intervals["qrs_ms"] < 100
        normal = result.beats.query("beat_type == 'N'")
        assert result.intervals["qt_ms"] == pytest.approx(normal["qt_ms"].median(), abs=20)
        assert result.intervals["rr_ms"] == pytest.approx(60_000 / result.heart_rate, rel=0.1)
        assert "qt_uncertain" in [flag.kind for flag in result.flags]


@pytest.mark.parametrize("axis", [-120, -45, 0, 60, 110])
@pytest.mark.parametrize("leads", [{"I": (0, 1), "II": (60, 1)}, {"I": (0, 1), "aVF": (90, 0.866)}])
def test_the_axis_follows_from_any_two_limb_leads(draw_ecg, axis, leads):
    gains = [gain * np.cos(np.radians(axis - angle)) for angle, gain in leads.values()]
    # A lead at a right angle to the axis would be flat, and so have no vote.
    samples = [draw_ecg(gain=gain if abs(gain) > 0.01 else 0.01).signal for gain in gains]
    result = delineate.analyze(np.column_stack(samples), 500, leads=list(leads))
    assert result.intervals["qrs_axis_deg"] == pytest.approx(axis, abs=2)


def test_there_is_no_axis_without_two_limb_leads(draw_ecg):
    samples = np.column_stack([draw_ecg().signal] * 2)
    assert delineate.analyze(samples, 500, leads=["II", "V5"]).intervals["qrs_axis_deg"] is None


@pytest.mark.parametrize("swing", [0.05, 0.35])
def test_rr_does_not_jump_between_r_and_s_of_like_size(swing):
    time_s = np.arange(0, 120, 0.002)
    from_beat_s = (time_s + 0.4) % 0.8 - 0.4

    def bump(at_s, width_s):
        return np.exp(-(((from_beat_s - at_s) / width_s) ** 2))

    share = swing * np.sin(2 * np.pi * time_s / 4.3) + 0.1 * np.sin(2 * np.pi * time_s / 70)
    qrs = (1 + share) * bump(0, 0.012) - (1 - share) * bump(0.035, 0.012)
    result = delineate.analyze(qrs + 0.15 * bump(-0.16, 0.03) + 0.3 * bump(0.28, 0.06), 500)
    assert result.hrv["rmssd_ms"] < 2.5
