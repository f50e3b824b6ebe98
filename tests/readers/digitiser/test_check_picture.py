import numpy as np
import pytest
from PIL import Image, ImageDraw

from delineate import read
from scripts import report_drawing


def check_of(source, target):
    read(source).save_check(target)
    with Image.open(target) as image:
        return np.asarray(image, int)


def test_text_of_a_pdf_leaves_no_mark(write_pdf, tmp_path, monkeypatch):
    plain = check_of(write_pdf(), tmp_path / "check.png")
    write = report_drawing._text
    monkeypatch.setattr(
        report_drawing, "_text", lambda *text: write(*text) + write("Over the trace", 30, 51, 6)
    )
    np.testing.assert_array_equal(check_of(write_pdf(), tmp_path / "check.png"), plain)
    blue = (plain == (0, 96, 255)).all(axis=2)
    assert blue.any(axis=0).sum() == pytest.approx(90 * 8, abs=4)


def test_text_in_a_picture_leaves_no_mark(render, tmp_path):
    page = render()
    page.save(tmp_path / "plain.png")
    ImageDraw.Draw(page).text((250, 345), "Surname 1950-01-31", "black", font_size=20)
    page.save(tmp_path / "named.png")
    plain, named = (check_of(tmp_path / f"{n}.png", tmp_path / "c.png") for n in ("plain", "named"))
    # Grey pixels are all but the traces; black letters would be over 100 darker.
    grey = (np.ptp(plain, axis=2) < 8) & (np.ptp(named, axis=2) < 8)
    assert np.abs(plain - named)[grey].max() < 30
