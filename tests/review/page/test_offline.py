"""The review page as a file, in Chromium."""

import json
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import delineate
from delineate.analysis import reanalyze
from delineate.archive.corrected import apply_corrections
from delineate.cli import main
from delineate.datasets.records.folder import load_folder
from delineate.datasets.simulation import simulate
from delineate.review.corrections import load_corrections
from delineate.rhythm.urgency import make_event
from delineate.rhythm.verdict import EventKind

MARKUP = "<!--<script></script><img src=x>&amp;$data\"'"
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
INK_TOPS = """canvas => {
    const {data, width} = canvas.getContext("2d").getImageData(0, 56, canvas.width, 200);
    const tops = Array(width).fill(200);
    for (let i = data.length / 4 - 1; i >= 0; i--)
        if (data[4 * i + 3] > 100 && data[4 * i + 1] < 100) tops[i % width] = Math.floor(i / width);
    return tops;
}"""
INK_CROSSINGS = """canvas => {
    const {data, width} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const isInk = (i) => data[4 * i + 3] > 100 && data[4 * i + 1] < 100;
    const crossings = Array(width).fill(0);
    for (let i = 56 * width; i < data.length / 4; i++)
        if (isInk(i) && !isInk(i - width)) crossings[i % width] += 1;
    return crossings;
}"""


def pick(analysis, wave, index):
    return analysis.waves[analysis.waves["wave"] == wave].iloc[index]


def run(*arguments):
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code


def test_mouse_and_keys_move_the_view(review, sinus):
    reviewer = review(sinus)
    _, span_s = reviewer.view()
    reviewer.drag(1000, 500)
    assert reviewer.view() == pytest.approx([2, span_s], abs=0.02)
    before = reviewer.locate(1000)
    reviewer.page.mouse.move(*before)
    reviewer.page.mouse.wheel(0, -300)
    expect(reviewer.strip).not_to_have_attribute("data-span-s", str(span_s))
    assert reviewer.view()[1] < span_s * 0.7
    assert reviewer.locate(1000) == pytest.approx(before, abs=2)
    reviewer.press("0", "+", "End")
    assert reviewer.view() == pytest.approx([20 - span_s / 1.5, span_s / 1.5])
    reviewer.press("Home", "ArrowRight")
    assert reviewer.view()[0] == pytest.approx(0.2 * span_s / 1.5)
    reviewer.page.click("#timeline")
    assert np.dot(reviewer.view(), [1, 0.5]) == pytest.approx(10, abs=0.5)


def test_fingers_pan_pinch_and_select_on_a_phone(review, sinus):
    reviewer = review(sinus, **PHONE)
    page, (_, y) = reviewer.page, reviewer.locate(0)
    session = page.context.new_cdp_session(page)

    def touch(*moments):
        kinds = ["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"]
        for kind, fingers in zip(kinds, [*moments, []], strict=True):
            points = [{"x": x, "y": y, "id": finger} for finger, x in enumerate(fingers)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    page.touchscreen.tap(*reviewer.locate(pick(sinus, "t", 1)["peak"]))
    expect(page.locator("#readout")).to_contain_text("QT")
    _, span_s = reviewer.view()
    touch([360], [300], [100])
    assert reviewer.view()[0] == pytest.approx(span_s * 260 / 372, rel=0.05)
    touch([150, 250], [120, 280], [100, 300])
    assert reviewer.view()[1] == pytest.approx(span_s / 2, rel=0.05)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize("kind", ["raw", "denoised"])
def test_drawn_trace_is_the_signal_across_a_seam_and_a_gap(review, sinus, kind):
    signal = np.tile(sinus.recording.signal, 4)[:17_000] + 0.4 * np.sin(np.arange(17_000) / 60)
    signal[16_000:16_100] = np.nan
    analysis = reanalyze(delineate.Recording(signal, 250, units="mV"), sinus.waves.iloc[:0])
    reviewer = review(replace(analysis, rhythm=sinus.rhythm))
    if kind == "raw":
        reviewer.page.click("#raw")
    reviewer.press("End")
    start_s, span_s = reviewer.view()
    tops = np.array(reviewer.strip.evaluate(INK_TOPS))
    samples = ((start_s + (np.arange(len(tops)) + 0.5) / len(tops) * span_s) * 250).astype(int)
    truth = (signal if kind == "raw" else analysis.denoised(0, len(signal)))[samples]
    drawn = np.isfinite(truth) & (tops < 200)
    assert drawn.mean() > 0.8
    assert np.corrcoef(-tops[drawn], truth[drawn])[0, 1] > 0.9
    assert (tops[(samples > 16_005) & (samples < 16_095)] == 200).all()


def test_hover_gives_the_intervals_of_the_beat_table(review, make_analysis):
    analysis = make_analysis("ectopic", seed=2)
    reviewer = review(analysis)
    for beat in analysis.beats.head(7).itertuples():
        reviewer.page.mouse.move(*reviewer.locate(beat.r_peak))
        reviewer.view()
        shown = reviewer.page.locator("#readout b").all_inner_texts()
        numbers = [float(re.sub(r"\D", "", text) or "nan") for text in shown]
        table = [beat.rr_ms, beat.pr_ms, beat.qrs_ms, beat.qt_ms, beat.qtc_ms]
        assert numbers[:6] == pytest.approx([*table, 90], abs=0.51, nan_ok=True)
    expect(reviewer.page.locator(".finding")).to_have_count(3)


def test_jumps_lead_to_episodes_and_to_doubtful_beats_in_order(review, make_analysis):
    analysis = make_analysis(duration_s=60, episodes=[(0, 10), (20, 30), (58, 60)])
    waves, doubtful = analysis.waves.copy(), [pick(analysis, "qrs", index) for index in (40, 15)]
    waves.loc[[wave.name for wave in doubtful], "confidence"] = [0.2, 0.3]
    reviewer = review(replace(analysis, waves=waves))
    for number in (1, 2, 3, 1, 2):
        reviewer.press("e")
        expect(reviewer.page.locator("#remark")).to_contain_text(f"episode {number} of 3")
    assert np.dot(reviewer.view(), [1, 0.5]) == pytest.approx(20)
    for key, wave in zip(["n", "n", "Shift+N"], [*doubtful, doubtful[0]], strict=True):
        reviewer.press(key)
        assert np.dot(reviewer.view(), [1, 0.5]) == pytest.approx(wave["peak"] / 250)


def test_edits_keep_the_order_and_undo_takes_them_all_back(review, sinus):
    reviewer = review(sinus)
    _, untouched = reviewer.save()
    p, qrs = pick(sinus, "p", 2), pick(sinus, "qrs", 2)
    reviewer.click(p["peak"])
    reviewer.drag(p["offset"], qrs["offset"] + 50)
    reviewer.press("[")
    reviewer.page.mouse.move(*reviewer.locate(qrs["peak"]))
    reviewer.press("t")
    expect(reviewer.page.locator("#remark")).to_contain_text("No room")
    reviewer.page.click("#af-start")
    reviewer.click(pick(sinus, "t", 4)["peak"])
    reviewer.page.click("#af-end")
    expect(reviewer.page.locator("#verdict")).to_contain_text("Atrial fibrillation")
    path, edited = reviewer.save()
    assert edited["waves"][p.name] == ["p", p["onset"] - 1, p["peak"], qrs["onset"] - 1, 1]
    episode = {"start_s": (p["onset"] - 1) / 250, "end_s": pick(sinus, "t", 4)["offset"] / 250}
    assert edited["rhythm"] == {"label": "AF", "episodes": [episode]}

    kept = path.rename(path.with_name("kept.json"))
    reviewer.press(*["Control+z"] * 4)
    assert reviewer.save()[1] == untouched
    reviewer.press(*["Control+Shift+z"] * 4)
    assert reviewer.save()[1] == edited
    reviewer.page.reload()
    reviewer.page.set_input_files("#file", kept)
    expect(reviewer.page.locator("#status")).to_contain_text("Opened")
    assert reviewer.save()[1] == edited
    kept.write_text(json.dumps(edited | {"recording": {"fingerprint": "0"}}))
    reviewer.page.set_input_files("#file", kept)
    expect(reviewer.page.locator("#status")).to_contain_text("another recording")


def test_leaving_warns_only_while_work_is_unsaved(review, sinus):
    reviewer, warnings = review(sinus), []
    reviewer.page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.accept()))
    for finish, expected in ((reviewer.save, []), (reviewer.view, ["beforeunload"])):
        reviewer.click(pick(sinus, "p", 2)["peak"])
        reviewer.press("Delete")
        finish()
        reviewer.page.reload()
        assert warnings == expected


def test_unsaved_edits_are_offered_until_they_are_saved(review, sinus):
    reviewer = review(sinus)
    reviewer.click(pick(sinus, "p", 2)["peak"])
    reviewer.press("[")
    reviewer.click(pick(sinus, "qrs", 4)["peak"])
    reviewer.press("3")
    reviewer.reopen().get_by_role("button", name="Restore them").click()
    reviewer.expect("#remark", "Restored")
    _, saved = reviewer.save()
    assert saved["beat_types"] == [[pick(sinus, "qrs", 4)["peak"], "V"]]
    assert [row[1] + 1 for row in saved["wave_changes"]["placed"]] == [pick(sinus, "p", 2)["onset"]]
    assert len(saved["waves"]) == len(sinus.waves)
    expect(reviewer.reopen().locator("#unsent")).to_be_empty()


def test_loop_from_a_file_through_the_page_to_fine_tuning(review, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, seed in (("my ecg", 0), ("other", 1)):
        signal = simulate(duration_s=20, seed=seed).recording.signal
        pd.DataFrame({"ECG (mV)": signal}).to_csv(f"{name}.csv", index=False)
    assert run("analyze", "my ecg.csv", "--fs", 250, "--out", "out", "--outputs", "csv,html") == 0
    found = pd.read_csv("out/my ecg.beats.csv")
    reviewer = review(tmp_path / "out" / "my ecg.html")
    moved, bare, redone = (found.iloc[index] for index in (2, 3, 4))
    reviewer.click(moved["t_peak"])
    reviewer.drag(moved["t_offset"], moved["t_offset"] + 15)
    for beat in (bare, redone):
        reviewer.click(beat["p_peak"])
        reviewer.page.click("#delete")
    reviewer.page.click("#add-p")
    reviewer.drag(redone["qrs_onset"] - 55, redone["qrs_onset"] - 25)
    reviewer.page.select_option("#rhythm", "AF")
    path, _ = reviewer.save()
    command = shlex.split(reviewer.page.inner_text("#status code"))
    for folder in ("Downloads", "elsewhere"):
        (tmp_path / folder).mkdir()
    path = path.rename(tmp_path / "Downloads" / path.name)
    monkeypatch.setenv("HOME", str(tmp_path))

    assert run("correct", "other.csv", path) == 1
    assert "another recording" in capsys.readouterr().err
    assert not (tmp_path / "corrected").exists()
    monkeypatch.chdir("elsewhere")
    assert run(*command[1:]) == 0
    beats = pd.read_csv("corrected/my ecg.beats.csv")
    assert beats["qt_ms"][2] == pytest.approx(moved["qt_ms"] + 60, abs=4)
    assert beats["pr_ms"][3:5].tolist() == pytest.approx([np.nan, 220], abs=8, nan_ok=True)
    assert beats["t_offset"][5:].equals(found["t_offset"][5:].astype(beats["t_offset"].dtype))
    [lead] = load_folder(Path("corrected"))
    assert lead.waves.equals(
        pd.read_csv("corrected/my ecg.waves.csv")[list(lead.waves)].astype(lead.waves.dtypes)
    )
    assert lead.recording.signal == pytest.approx(
        delineate.read("../my ecg.csv", fs=250).signal, abs=1e-6
    )
    again = review(tmp_path / "elsewhere" / "corrected" / "my ecg.html")
    expect(again.page.locator("#verdict")).to_contain_text(
        "Atrial fibrillation set by the reviewer"
    )
    assert again.save()[1]["rhythm"]["label"] == "AF"

    first_page = review(tmp_path / "out" / "my ecg.html")  # it knows nothing of those edits
    first_page.click(found["p_peak"][6])
    first_page.press("Delete")
    first_page.save()[0].rename(path.with_name("my ecg.corrections (1).json"))
    assert run(*command[1:], "--outputs", "csv") == 0
    both = delineate.load("corrected/my ecg.json")
    assert both.beats["p_peak"][2:8].isna().tolist() == [False, True, False, False, True, False]
    assert (both.beats["qt_ms"][2], both.rhythm.label) == (beats["qt_ms"][2], "AF")


def test_text_from_files_stays_text_in_an_empty_result(review):
    flat = delineate.Recording(np.zeros(2500), 250, name=MARKUP, lead=MARKUP, notes=[MARKUP])
    reviewer = review(delineate.analyze(flat))
    reviewer.press(*"nejubco1axoc.", "Delete", "q")
    page = reviewer.page
    assert page.title() == f"{MARKUP}: UNREADABLE"
    assert page.inner_text("body").count(MARKUP) == 3
    expect(page.locator("img")).to_have_count(0)
    _, saved = reviewer.save()
    assert (saved["recording"]["name"], len(saved["waves"])) == (MARKUP, 1)


def test_keys_never_change_the_rhythm_and_edited_episodes_come_back(review, make_analysis):
    reviewer = review(make_analysis(duration_s=40, episodes=[(2, 30)]))
    reviewer.select_stretch(4, 6)
    reviewer.page.select_option("#mark-as", "not-af")
    edited = reviewer.save()[1]["rhythm"]
    edges_s = [edge for episode in edited["episodes"] for edge in episode.values()]
    assert edges_s == pytest.approx([2, 4, 6, 30], abs=0.02)

    reviewer.page.focus("#rhythm")
    reviewer.page.select_option("#rhythm", "NSR")
    reviewer.press("ArrowRight")
    for key in ("ArrowRight", "PageDown", "End", "Home", "PageDown", "u", "a", "k"):
        reviewer.page.focus("#rhythm")  # as after a menu that was opened and closed
        reviewer.press(key)
    start_s, span_s = reviewer.view()
    assert start_s == pytest.approx(span_s)
    assert reviewer.save()[1]["rhythm"] == {"label": "NSR", "episodes": []}
    reviewer.page.select_option("#rhythm", "AF")
    assert reviewer.save()[1]["rhythm"] == edited


def test_a_qrs_takes_its_own_t_wave_along_and_no_other(review, sinus):
    reviewer = review(sinus)
    qrs, t = pick(sinus, "qrs", 2), pick(sinus, "t", 2)
    reviewer.page.click("#add-qrs")
    reviewer.drag(qrs["offset"] + 4, t["onset"] - 4)
    reviewer.expect("#remark", "Added a QRS")
    reviewer.press("Delete")
    assert len(reviewer.save()[1]["waves"]) == len(sinus.waves)
    reviewer.click(qrs["peak"])
    reviewer.press("Delete")
    gone = reviewer.save()[1]["wave_changes"]["removed"]
    assert [row[2] for row in gone] == [qrs["peak"], t["peak"]]


@pytest.fixture(scope="module")
def eventful(make_analysis):
    """Two minutes of sinus rhythm, said to hold a run of three beats, a pause and two V beats."""
    analysis = make_analysis(duration_s=120)
    beats = analysis.beats.assign(beat_type="N", qrs_shape=0)
    beats.loc[[5, 20, 21, 22, 70], ["beat_type", "qrs_shape"]] = "V", 1
    run_s = beats["r_peak"][[20, 22]].to_numpy(float) / 250
    events = (
        make_event(EventKind.VENTRICULAR_RUN, *run_s, "Three wide beats.", 120),
        make_event(EventKind.PAUSE, 90, 92.5, "No beat.", 120),
    )
    return replace(analysis, beats=beats, rhythm=replace(analysis.rhythm, events=events))


def test_what_needs_review_is_not_green_and_keys_lead_to_it(review, eventful):
    reviewer = review(eventful)
    page, times_s = reviewer.page, eventful.beats["r_peak"].to_numpy(float) / 250
    expect(page.locator("#verdict")).to_have_class("review")
    reviewer.expect("#concerns", "Needs review: ventricular run")
    jumps = [("b", times_s[5]), ("j", times_s[21]), ("u", 91.25), ("Shift+B", times_s[70])]
    for key, middle_s in jumps:
        reviewer.press(key)
        assert np.dot(reviewer.view(), [1, 0.5]) == pytest.approx(middle_s, abs=0.1)
    reviewer.press("c")
    reviewer.expect("#remark", "Three wide beats.")
    titles = page.locator("#checklist b").all_inner_texts()
    assert titles[:4] == ["Ventricular run", "Pause", "The usual beat", "Another shape"]
    reviewer.press(*"c" * (len(titles) - 1))
    overview = page.locator("#overview")
    expect(overview).to_have_attribute("aria-busy", "false")
    box = overview.bounding_box()
    overview.click(position={"x": 58 + (box["width"] - 68) / 2, "y": box["height"] * 1.5 / 11})
    assert np.dot(reviewer.view(), [1, 0.5]) == pytest.approx(90, abs=0.2)


def test_types_events_and_stretches_reach_the_corrected_result(review, eventful):
    reviewer = review(eventful)
    reviewer.select_stretch(0.5, 3)
    reviewer.page.select_option("#mark-as", "flutter")
    reviewer.select_stretch(6, 8)
    reviewer.press("x", "u", "Delete", "Home", "b", "2")
    assert len(reviewer.save()[1]["beat_types"]) == 1
    reviewer.press("a", "m")
    reviewer.expect("#decisions", "Set the type of 5 beats")
    corrections = load_corrections(reviewer.save()[0])
    assert [event.kind for event in corrections.removed_events] == ["pause"]

    result = apply_corrections(eventful.recording, corrections)
    typed = result.beats[result.beats["type_by_reviewer"]]
    assert (typed.index.tolist(), set(typed["beat_type"])) == ([5, 20, 21, 22, 70], {"S"})
    flutter, [unreadable] = result.rhythm.events[0], result.rhythm.unreadable
    assert (flutter.kind, result.rhythm.needs_review) == ("flutter", True)
    edges_s = [flutter.start_s, flutter.end_s, unreadable.start_s, unreadable.end_s]
    assert edges_s == pytest.approx([0.5, 3, 6, 8], abs=0.02)
    assert review(result).save()[1] == reviewer.save()[1]


def test_the_checklist_follows_the_edits_and_keeps_its_place(review, eventful):
    reviewer = review(eventful)
    reviewer.press("c", "Delete", "c")
    reviewer.expect("#checklist [aria-current]", "Pause")
    expect(reviewer.page.locator("#checklist")).not_to_contain_text("Ventricular run")
    reviewer.press("b", "2", "a")
    reviewer.expect("#checklist", "5 S beats in all")
    reviewer.expect("#checklist", "Minimum rate")
    expect(reviewer.reopen().locator("#checklist .seen")).to_have_count(2)


def test_an_episode_that_grows_into_the_next_is_announced_whole(review, make_analysis):
    analysis = make_analysis(duration_s=40, episodes=[(6, 38)])
    reviewer, qrs = review(analysis), pick(analysis, "qrs", 3)
    reviewer.click(qrs["peak"])
    reviewer.page.click("#af-start")
    reviewer.expect("#remark", f"to {round(38 - qrs['onset'] / 250, 1):g} s")


def test_a_stretch_that_the_model_cannot_read_is_made_readable(review, sinus):
    signal = sinus.recording.signal.copy()
    signal[500:2000] += np.random.default_rng(0).normal(0, 1.5, 1500)
    analysis = reanalyze(delineate.Recording(signal, 250, units="mV"), sinus.waves)
    assert not analysis.beats["readable"].all()
    reviewer = review(analysis)
    x, y = reviewer.locate(1250)
    reviewer.page.mouse.click(x, y - 60)  # on its top edge
    reviewer.page.select_option("#mark-as", "readable")
    result = apply_corrections(analysis.recording, load_corrections(reviewer.save()[0]))
    assert (result.rhythm.unreadable, result.beats["readable"].all()) == ((), True)


def test_a_long_pause_is_drawn_at_its_own_height(review, sinus):
    qrs = sinus.waves[sinus.waves["wave"] == "qrs"]
    waves = qrs.drop(qrs.index[[*range(3, 8), *range(11, 18)]])
    reviewer = review(replace(sinus, waves=waves))
    tops = np.array(reviewer.page.locator("#timeline").evaluate(INK_TOPS.replace("56", "4")))
    ends = waves["peak"].to_numpy()[[3, 6]] / len(sinus.recording)
    shorter, longer = (tops[round(48 + end * (len(tops) - 60))] for end in ends)
    assert 0 < longer < shorter - 3


def test_every_lead_is_drawn_and_corrected_together(review, sinus):
    signal = sinus.recording.signal
    recording = delineate.MultiLeadRecording(
        {
            name: delineate.Recording(gain * signal, 250, lead=name, units="mV")
            for name, gain in (("I", 0.8), ("II", 1), ("V1", -1))
        }
    )
    analysis = delineate.analyze(recording)
    reviewer = review(analysis)
    assert count_traces(reviewer) == 3
    reviewer.press("l")
    assert count_traces(reviewer) == 1
    reviewer.click(pick(analysis, "qrs", 3)["peak"])
    reviewer.press("Delete")
    result = apply_corrections(recording, load_corrections(reviewer.save()[0]))
    assert (len(result.beats), list(result.by_lead)) == (len(analysis.beats) - 1, ["I", "II", "V1"])


def count_traces(reviewer):
    """Count the lines of ink that most columns of the strip cross."""
    reviewer.view()
    return np.median(reviewer.strip.evaluate(INK_CROSSINGS))
