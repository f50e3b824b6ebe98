import io
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from PIL import Image

from delineate import InputError, Recording
from delineate.report.files.guard import is_ours
from delineate.report.style import COLOURS
from delineate.rhythm.urgency import make_event
from delineate.rhythm.verdict import EventKind, Span


def list_texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


def measure_mm(figure, artist, points):
    """Return where points are on the printed page."""
    return artist.get_transform().transform(points) / figure.dpi * 25.4


def find_boxes_mm(figure, name):
    return [
        measure_mm(figure, shapes, path.vertices)
        for shapes in figure.findobj(PolyCollection)
        for path in shapes.get_paths()
        if to_hex(shapes.get_facecolor()[0]) == COLOURS[name]
    ][:-1]  # the last is in the legend


def find_rows_mm(figure):
    lines = [line for line in figure.findobj(Line2D) if line.get_color() == COLOURS["ink"]]
    return [measure_mm(figure, n, n.get_xydata()) for n in lines if len(n.get_xdata()) > 200]


def test_paper_is_true_to_scale_and_waves_are_shaded_where_they_are(sinus):
    figure = sinus.plot()
    first, _ = find_rows_mm(figure)
    width, height = np.ptp(first, axis=0)
    assert width == pytest.approx(10 * 25)
    assert height == pytest.approx(10 * np.ptp(sinus.denoised(0, 2501)))
    p = sinus.waves[sinus.waves["wave"] == "p"].iloc[2]
    edges = find_boxes_mm(figure, "p")[2][:2, 0] - first[0, 0]
    assert edges == pytest.approx(np.array([p["onset"], p["offset"]]) / 250 * 25)
    texts = list_texts(figure)
    assert {"Sinus rhythm", "P", "QRS", "T"} <= set(texts)
    assert all(reason in " ".join(texts) for reason in sinus.rhythm.reasons)


def test_unknown_units_claim_no_gain(make_analysis):
    texts = " ".join(list_texts(make_analysis(units=None).plot()))
    assert "not calibrated" in texts
    assert "mV" not in texts


def test_range_episodes_and_unreadable_stretches(sinus):
    rhythm = replace(sinus.rhythm, episodes=(Span(0, 6),), unreadable=(Span(8, 9), Span(15, 17)))
    figure = replace(sinus, rhythm=rhythm).plot(4, 12)
    [row] = find_rows_mm(figure)
    [episode], [noise] = find_boxes_mm(figure, "af"), find_boxes_mm(figure, "unreadable")
    assert np.ptp(row[:, 0]) == pytest.approx(8 * 25)
    assert episode[:2, 0] - row[0, 0] == pytest.approx([0, 50])
    assert noise[:2, 0] - row[0, 0] == pytest.approx([100, 125])


def test_reference_marks_lie_below_ours_even_with_a_missing_onset(sinus):
    reference = sinus.waves.iloc[3:9].astype({"onset": float})
    reference.loc[reference["wave"] == "t", "onset"] = np.nan
    alone, beside = (find_boxes_mm(sinus.plot(0, 10, marks), "t") for marks in (None, reference))
    assert len(beside) == len(alone) + 2
    assert beside[-1][:, 1].max() < beside[0][:, 1].min()


def test_long_recording_gets_one_page_with_its_episodes(make_analysis):
    figure = make_analysis(duration_s=400, episodes=[(30, 70), (200, 330)]).plot()
    texts = list_texts(figure)
    assert {"Start of the longest AF episode", "0:03:15 elapsed", "AF burden"} <= set(texts)
    assert any(text.startswith("2 min 10 s at 0:03:20") for text in texts)
    assert figure.get_size_inches()[1] * 25.4 < 420


@pytest.mark.parametrize(("kind", "magic"), [("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_vector_formats_take_any_name(make_analysis, tmp_path, kind, magic):
    analysis = make_analysis(duration_s=3, name="$\\frac{$ 心 <b>", lead="\x1b[2J")
    [path] = analysis.save(tmp_path, ["plot"], kind)
    assert path.read_bytes().startswith(magic)
    assert is_ours(path)


def test_notebook_gets_a_picture(sinus):
    assert Image.open(io.BytesIO(sinus.plot(0, 2)._repr_png_())).width > 1500


@pytest.mark.parametrize("limits", [(30, 40), (5, 5), (float("nan"), 3)])
def test_empty_range_is_refused(sinus, limits):
    with pytest.raises(InputError, match="within 0 to 20 s"):
        sinus.plot(*limits)


def find_text(figure, words):
    return next(text for text in figure.findobj(Text) if text.get_text() == words)


def test_what_needs_review_is_named_marked_and_not_green(eventful):
    figure = eventful.plot()
    texts = list_texts(figure)
    assert find_text(figure, "Ventricular run").get_color() == COLOURS["review"]
    assert "Needs review" in texts
    assert (texts.count("V"), texts.count("S")) == (3, 1)
    assert "Pause: once, at 0:00:14 elapsed. No beat for 2.5 s." in texts


def test_the_heading_is_the_most_urgent_finding_and_not_the_label(make_analysis):
    af = make_analysis("af", episodes=[(0, 20)])
    event = make_event(EventKind.VENTRICULAR_FIBRILLATION, 5, 10, "It swings.", 20)
    texts = list_texts(replace(af, rhythm=replace(af.rhythm, events=(event,))).plot())
    assert "Ventricular flutter or fibrillation" in texts
    assert "Atrial fibrillation" not in texts


@pytest.mark.parametrize(("height_mv", "gain"), [(4, 10), (9, 5)])
def test_an_outlier_is_drawn_whole(sinus, height_mv, gain):
    signal = sinus.recording.signal.copy()
    signal[1000:1020] += height_mv * np.hanning(20)
    tall = replace(sinus, recording=Recording(signal, 250, units="mV"))
    figure = tall.plot()
    first, second = find_rows_mm(figure)
    assert np.ptp(first[:, 1]) == pytest.approx(gain * np.ptp(tall.denoised(0, 2501)))
    assert np.ptp(second[:, 1]) == pytest.approx(10 * np.ptp(tall.denoised(2500)))
    assert ("5 mm/mV" in list_texts(figure)) == (gain == 5)


def test_an_artefact_that_leaves_its_row_is_broken_off_and_marked(sinus):
    signal = sinus.recording.signal.copy()
    signal[1000:1040] += 50 * np.hanning(40)
    rhythm = replace(sinus.rhythm, unreadable=(Span(0, 9),))
    figure = replace(sinus, recording=Recording(signal, 250, units="mV"), rhythm=rhythm).plot()
    assert np.isnan(find_rows_mm(figure)[0][1020]).any()
    assert "▲" in list_texts(figure)


def test_the_trend_reaches_the_slowest_beat_and_shows_the_event(make_analysis):
    analysis = make_analysis(duration_s=200)
    beats = analysis.beats.copy()
    beats.loc[100, "rr_ms"] = 6000
    pause = make_event(EventKind.PAUSE, 80, 86, "No beat for 6.0 s.", 200)
    figure = replace(analysis, beats=beats, rhythm=replace(analysis.rhythm, events=(pause,))).plot()
    texts = list_texts(figure)
    assert "0" in texts  # the axis goes below 10 a minute
    assert texts[texts.index("0:01:18 elapsed") + 1] == "Pause"


def test_twelve_leads_are_three_by_four_with_a_rhythm_strip(join_leads):
    names = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"]
    figure = join_leads([name.lower() for name in names]).plot()
    widths = [np.ptp(row[:, 0]) for row in find_rows_mm(figure)]
    assert widths == pytest.approx([62.5] * 12 + [250], abs=0.2)
    x, y = np.array([find_text(figure, name).get_position() for name in names[3:]]).T
    np.testing.assert_allclose(np.diff(x.reshape(3, 3), axis=0), 62.5)
    assert (np.diff(y.reshape(3, 3), axis=1) > 0).all()
    assert {"I (not used)"} <= set(list_texts(figure))


def test_fewer_leads_are_stacked_in_every_row(join_leads):
    analysis = join_leads(["II", "V1"], duration_s=20)
    rows = find_rows_mm(analysis.plot())
    heights = [10 * np.ptp(lead.denoised(0, 2501)) for lead in analysis.by_lead.values()]
    assert len(rows) == 4
    assert [np.ptp(row[:, 1]) for row in rows[:2]] == pytest.approx(heights)


def test_the_saved_png_is_the_figure_at_true_size(eventful, tmp_path):
    [path] = eventful.save(tmp_path, ["plot"])
    with Image.open(path) as saved, Image.open(io.BytesIO(eventful.plot()._repr_png_())) as drawn:
        assert saved.width / saved.info["dpi"][0] * 25.4 == pytest.approx(297)
        assert saved.size == drawn.size
        ours, theirs = (np.asarray(each.convert("L").reduce(12), float) for each in (saved, drawn))
    assert np.corrcoef(ours.ravel(), theirs.ravel())[0, 1] > 0.95
    assert is_ours(path)


def test_own_axes_get_seconds_and_millivolts(eventful):
    figure = Figure()
    ax = figure.add_subplot()
    assert eventful.plot(2, 8, ax=ax) is figure
    [line] = ax.lines
    assert ax.get_xlim() == (2, 8)
    np.testing.assert_array_equal(line.get_ydata(), eventful.denoised(500, 2001))
    assert {"P", "QRS", "T", "Ventricular run"} < set(ax.get_legend_handles_labels()[1])


def test_show_hands_the_figure_to_pyplot(sinus, monkeypatch):
    pyplot.switch_backend("agg")
    shown = []
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(pyplot.gcf()))
    figure = sinus.plot(0, 2)
    figure.show()
    pyplot.close("all")
    assert shown == [figure]


def test_a_count_of_runs_cannot_be_read_as_the_beats_of_one(make_analysis):
    analysis = make_analysis(duration_s=130)
    runs = tuple(make_event(EventKind.VENTRICULAR_RUN, s, s + 2, "", 130) for s in (20, 60, 90))
    figure = replace(analysis, rhythm=replace(analysis.rhythm, events=runs)).plot()
    assert "Ventricular run: found 3 times; this is the longest" in list_texts(figure)


def test_heading_of_an_unnamed_lead_whose_beats_are_all_paced(make_analysis):
    analysis = make_analysis(duration_s=10, lead="channel 0")
    texts = list_texts(replace(analysis, beats=analysis.beats.assign(beat_type="Q")).plot())
    assert "channel 0 · 10 s · 250 Hz" in texts
    assert f"{len(analysis.beats)} beats: all unclassified (Q). Intervals from" in " ".join(texts)
