"""The report, read back from its PDF."""

from contextlib import closing
from dataclasses import replace
from datetime import datetime

import numpy as np
import pypdfium2 as pdfium
import pytest

import delineate
from delineate.report.files.guard import is_ours
from delineate.report.pdf.hourly import list_rows
from delineate.rhythm.verdict import Event, EventKind, Span

START = datetime(2024, 5, 1, 23, 58, 30)
TWELVE = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"]
MARKUP = '<b>Zoë</b> & <img src="x"/> Иванова'


@pytest.fixture
def write(tmp_path):
    def write(result, output="report", reviewed_at=None, **form):
        if form or reviewed_at:
            review = {"changed": False, "marks": {"report": form}}
            settings = {"corrected": True, "reviewed_at": reviewed_at, "review": review}
            result = replace(result, settings=result.settings | settings)
        [path] = result.save(tmp_path, output)
        assert (path.name, is_ours(path)) == (f"{result.recording.name}.{output}.pdf", True)
        return path

    return write


def read_pages(path):
    with closing(pdfium.PdfDocument(path)) as pdf:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in pdf]


@pytest.fixture(scope="module")
def holter(make_analysis):
    """Three minutes across midnight, with a V couplet, two V runs, an S beat, AF and a pause."""
    result = make_analysis(duration_s=180, episodes=[(100, 145)], start=START)
    beats = result.beats.assign(beat_type="N", rr_ms=800.0)
    beats.loc[[10, 11, 20, 21, 22, 23, 24, 40, 41, 42], "beat_type"] = "V"
    beats.loc[[41, 42], "rr_ms"] = 400.0
    beats.loc[60, "beat_type"] = "S"
    pause = Event(EventKind.PAUSE, 160, 164, "No beat.", True)
    rhythm = replace(result.rhythm, events=(pause,), af_burden=0.25, unreadable=(Span(0, 18),))
    return replace(result, beats=beats, rhythm=rhythm)


def test_page_one_of_a_long_recording_has_its_figures_by_the_clock(write, holter):
    first, trends, table, *strips = read_pages(write(holter))
    for text in (
        "NOT REVIEWED",
        "2024-05-01 23:58:30 to 2024-05-02 00:01:30",
        "readable: 2 min 42 s (90%)",
        "Couplets 1 3+ in a row 2, 1 of them over 100 /min Longest run 5 beats, 75 /min",
        "Fastest run 3 beats, 150 /min",
        "25% of the readable time Episodes 1 Longest 45 s at 00:00:10 on day 2",
        "Q beats 0",
        "Sinus rhythm",
        "Pauses 1 From 3 s 1 Longest 4 s at 00:01:10 on day 2",
    ):
        assert text in first
    assert first.index("Pause Once") < first.index("Atrial fibrillation Once")
    assert "Patient" not in first
    assert ("Time of day" in trends, "In all" in table) == (True, True)
    assert "chosen by the program" in strips[0]


def test_the_table_starts_its_rows_on_the_clock_and_adds_up(holter):
    *rows, total = list_rows(holter)
    assert [row[0] for row in rows[:3]] == ["23:58:30", "23:59:00", "00:00:00 on day 2"]
    for column in (2, *range(6, 13)):
        assert sum(int(row[column]) for row in rows) == int(total[column])
    assert total[6:] == ["10", "1", "2", "1", "0", "0", "1", "45 s"]


def test_what_the_reviewer_typed_and_pinned_is_there_as_text(write, holter):
    form = dict.fromkeys(["reviewer", "patient", "conclusion"], MARKUP)
    strips = [{"start_s": 179, "caption": MARKUP}]
    form["signed"] = True
    pages = read_pages(write(holter, reviewed_at="2024-05-03T10:00:00Z", strips=strips, **form))
    for text in (
        f"Patient: {MARKUP}",
        f"conclusion {MARKUP}",
        "2024-05-03 10:00 UTC",
        "Reviewed by <b>",
    ):
        assert text in pages[0]
    assert (len(pages), "NOT REVIEWED" in pages[0]) == (4, False)
    assert f"chosen by the reviewer {MARKUP}" in pages[3]
    assert "From 00:01:20 on day 2" in pages[3]


def test_a_name_alone_is_no_signature_and_the_programs_strips_can_follow_the_pins(write, holter):
    form = {"reviewer": "Zoë", "strips": [{"start_s": 158}], "more_strips": True}
    pages = read_pages(write(holter, reviewed_at="2024-05-03T10:00:00Z", **form))
    assert ("NOT SIGNED" in pages[0], "Zoë" in pages[0]) == (True, False)
    assert ("by the reviewer Pause" in pages[3], "by the program" in pages[4]) == (True, True)
    assert f"Page 1 of {len(pages)}" in pages[0]


def test_no_text_is_too_long_for_the_report(write, holter):
    form = dict.fromkeys(["reviewer", "patient", "conclusion"], "word " * 3000 + "end")
    strips = [{"start_s": 0, "caption": form["patient"]}]
    form["signed"] = True
    pages = read_pages(write(holter, reviewed_at="2024-05-03T10:00:00Z", strips=strips, **form))
    assert " ".join(pages).count("word end") == 4


def test_without_the_date_the_report_keeps_the_time_of_day(write, holter):
    text = " ".join(read_pages(write(replace(holter, recording=holter.recording.without_date()))))
    assert ("2024" in text, "23:58:30 to 00:01:30 on day 2" in text) == (False, True)


@pytest.mark.parametrize(("paper", "size_mm"), [("A4", (297, 210)), ("Letter", (279.4, 215.9))])
def test_a_strip_is_one_page_at_its_true_scale(write, sinus, paper, size_mm):
    signal = np.zeros(5000)
    for peak in range(250, 5000, 500):  # 2 mV high, every 2 s
        signal[peak - 10 : peak + 11] = 2 * np.bartlett(21)
    result = replace(sinus, recording=delineate.Recording(signal, 250, units="mV"))
    with closing(pdfium.PdfDocument(write(result, paper=paper))) as pdf:
        [page] = pdf
        assert np.array(page.get_size()) * 25.4 / 72 == pytest.approx(size_mm, abs=0.1)
        pixels = np.asarray(page.render(scale=254 / 72).to_pil().convert("RGB"), int)  # 10 a mm
    grid_top = np.flatnonzero((pixels[..., 0] - pixels[..., 1] > 15).mean(axis=1) > 0.8)[0]
    ink = pixels[grid_top + 80 :, 330:].max(axis=2) < 110  # below the labels, right of the pulse
    peak_y = np.flatnonzero(ink.any(axis=1))[0]
    columns = np.flatnonzero(ink[peak_y + 50])
    spikes = np.split(columns, np.flatnonzero(np.diff(columns) > 50) + 1)
    assert np.diff([spike.mean() for spike in spikes]) / 10 == pytest.approx([50] * 4, abs=0.2)
    baseline_y = np.flatnonzero(ink[:, spikes[1][-1] + 15])[0]
    assert (baseline_y - peak_y) / 10 == pytest.approx(20, abs=0.6)


def test_twelve_leads_get_one_page(write, join_leads):
    [page] = read_pages(write(join_leads(TWELVE), conclusion="Normal.\nNo change."))
    assert set(TWELVE) <= set(page.split())
    assert "25 mm/s, 10 mm/mV" in page
    assert "0:00:00 elapsed" in page


@pytest.mark.parametrize("seconds", [8, 100])
def test_a_recording_without_beats_or_units_still_gets_a_report(write, seconds):
    signal = np.zeros(seconds * 250)
    signal[500:1200] = np.nan
    result = delineate.analyze(signal, fs=250)
    pages = read_pages(write(result))
    assert ("Unreadable" in pages[0], "amplitude not calibrated" in pages[-1]) == (True, True)
    assert len(read_pages(write(result, "disclosure"))) == 1


def test_the_full_disclosure_has_a_line_a_minute(write, holter):
    [page] = read_pages(write(holter, "disclosure"))
    assert "23:58:30 23:59:30 00:00:30" in page
