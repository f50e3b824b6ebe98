import io
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.text import Text
from PIL import Image

from delineate import InputError
from delineate.report.files.guard import is_ours
from delineate.report.style import COLOURS
from delineate.rhythm.verdict import Span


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
    assert {"Start of the longest AF episode", "3:15", "AF burden"} <= set(texts)
    assert any(text.startswith("2 min 10 s at 3:20") for text in texts)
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
