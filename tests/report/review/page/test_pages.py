"""The review page and the index, in Chromium. They share a file so as to share one browser."""

import json
import re
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import delineate
from delineate.analysis import reanalyze
from delineate.cli import main
from delineate.datasets.marked import load_folder
from delineate.datasets.simulation import simulate
from delineate.report.files.result_json import summarise
from delineate.report.review.index import IndexRow, write_index

MARKUP = "<!--<script></script><img src=x>&amp;$data\"'"
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
INK_TOPS = """canvas => {
    const {data, width} = canvas.getContext("2d").getImageData(0, 30, canvas.width, 200);
    const tops = Array(width).fill(200);
    for (let i = data.length / 4 - 1; i >= 0; i--)
        if (data[4 * i + 3] > 100 && data[4 * i + 1] < 100) tops[i % width] = Math.floor(i / width);
    return tops;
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
    reviewer.page.click(f"#{kind}")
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
        expect(reviewer.page.locator("#readout")).to_contain_text(f"episode {number} of 3")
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
    expect(reviewer.page.locator("#readout")).to_contain_text("No room")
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

    assert run("correct", "other.csv", path) == 1
    assert "another recording" in capsys.readouterr().err
    assert not (tmp_path / "corrected").exists()
    assert run(*command[1:]) == 0
    beats = pd.read_csv("corrected/my ecg.beats.csv")
    assert beats["qt_ms"][2] == pytest.approx(moved["qt_ms"] + 60, abs=4)
    assert beats["pr_ms"][3:5].tolist() == pytest.approx([np.nan, 220], abs=8, nan_ok=True)
    assert beats["t_offset"][5:].equals(found["t_offset"][5:].astype(beats["t_offset"].dtype))
    [lead] = load_folder(tmp_path / "corrected")
    assert lead.waves.equals(
        pd.read_csv("corrected/my ecg.waves.csv")[list(lead.waves)].astype(lead.waves.dtypes)
    )
    assert lead.recording.signal == pytest.approx(
        delineate.read("my ecg.csv", fs=250).signal, abs=1e-6
    )
    again = review(tmp_path / "corrected" / "my ecg.html")
    expect(again.page.locator("#verdict")).to_contain_text(
        "Atrial fibrillation set by the reviewer"
    )
    assert again.save()[1]["rhythm"]["label"] == "AF"


def test_text_from_files_stays_text_in_an_empty_result(review):
    flat = delineate.Recording(np.zeros(2500), 250, name=MARKUP, lead=MARKUP, notes=[MARKUP])
    reviewer = review(delineate.analyze(flat))
    reviewer.press("n", "e", ".", "Delete", "q")
    page = reviewer.page
    assert page.title() == f"{MARKUP}: UNREADABLE"
    assert page.inner_text("body").count(MARKUP) == 3
    expect(page.locator("img")).to_have_count(0)
    _, saved = reviewer.save()
    assert (saved["recording"]["name"], len(saved["waves"])) == (MARKUP, 1)


def test_index_puts_af_and_doubt_first_and_sorts_filters_and_links(open_page, sinus, tmp_path):
    def row(name, label, probability, rate, files=()):
        summary = summarise(sinus) | {"heart_rate": rate}
        summary["rhythm"] |= {"label": label, "af_probability": probability}
        return IndexRow(name, summary, files=files)

    [linked] = sinus.save(tmp_path / "a #1", ["html"], name="50% é?")
    rows = [
        row("sure", "NSR", 0.01, 100),
        row("unsure", "NSR", 0.2, 55),
        IndexRow(MARKUP, error=MARKUP),
        row("noise", "UNREADABLE", None, None),
        row("odd", "OTHER", 0.4, 70),
        row("af", "AF", 0.9, 120, ["a #1/50% é?.json", "a #1/50% é?.html"]),
    ]
    page = open_page(write_index(tmp_path, rows))
    names = page.locator("tr:visible td:first-child")
    expect(names).to_have_text(["af", "odd", "noise", MARKUP, "unsure", "sure"])
    expect(page.locator("img")).to_have_count(0)
    for order in (["unsure", "odd", "sure", "af"], ["af", "sure", "odd", "unsure"]):
        page.get_by_role("button", name="Heart rate").click()
        expect(names).to_have_text([*order, "noise", MARKUP])
    page.get_by_role("button", name="NSR").click()
    expect(names).to_have_text(["sure", "unsure"])
    page.get_by_role("button", name="NSR").click()
    page.get_by_role("link", name="af").click()
    expect(page).to_have_url(linked.as_uri())
