import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageOps

from delineate import InputError, InputWarning, ReportScale, read
from delineate.readers.digitiser.picture import image_file
from scripts.report_drawing import age, render_pages

MM = 150 / 25.4  # pixels, in a picture from `render`


def read_back(image, path, lead=None, **scale):
    image.save(path, quality=70, compress_level=1)
    return read(path, lead, scale=ReportScale(**scale))


@pytest.mark.parametrize(
    ("suffix", "dpi", "layout"),
    [
        ("png", 100, {}),
        ("jpg", 400, {"colours": "black on red", "tilt_degrees": -2.5, "row_gap_mm": 6}),
        ("png", 200, {"colours": "black on black", "ruled": True, "pen_mm": 0.15}),
        ("pdf", 150, {"colours": "orange on grey", "tilt_degrees": 4}),
        ("jpg", 150, {"mm_per_s": 50, "mm_per_mv": 5, "row_mm": 225, "fine_lines": "dotted"}),
    ],
)
def test_a_picture_gives_the_signal_with_its_scale(
    render, ecg, likeness, tmp_path, suffix, dpi, layout
):
    recording = read_back(render(dpi, **layout), tmp_path / f"report.{suffix}")
    assert recording.duration_s == pytest.approx(8, abs=0.15)
    assert likeness(recording, ecg) > 0.95
    assert recording.units == "mV"
    assert recording.signal.max() == pytest.approx(ecg.max() - np.median(ecg), rel=0.1)


def on_a_dark_screen(page):
    screen = Image.new("RGB", (page.width + 60, 2 * page.height), "#202020")
    screen.paste(page, (30, page.height // 2))
    return screen


def transparent(page):
    return Image.merge("LA", [Image.new("L", page.size), ImageOps.invert(page.convert("L"))])


@pytest.mark.parametrize(
    "change",
    [
        ImageOps.invert,
        on_a_dark_screen,
        transparent,
        lambda page: age(page, np.random.default_rng(0)),
        lambda page: Image.fromarray(np.asarray(page.convert("L"), np.uint16) * 257),
    ],
    ids=["dark mode", "screenshot", "transparent", "dusty scan", "16 bits"],
)
def test_other_kinds_of_picture(render, ecg, likeness, tmp_path, change):
    assert likeness(read_back(change(render()), tmp_path / "report.png"), ecg) > 0.95


def test_stacked_leads_are_not_taken_for_consecutive_rows(write_pdf, six_leads, likeness, tmp_path):
    pdf = write_pdf(six_leads, row_mm=125, row_height_mm=25).read_bytes()
    first, second = render_pages(pdf, 130)
    first.save(tmp_path / "scan.tif", save_all=True, append_images=[second])
    recording = read(tmp_path / "scan.tif", "aVR")
    assert recording.duration_s == pytest.approx(8, abs=0.15)
    assert likeness(recording, six_leads["aVR"]) > 0.95


def test_only_small_breaks_are_bridged(render, tmp_path):
    page = render()
    for left_mm, width_mm in [(52, 0.8), (90, 8)]:
        box = [round(mm * MM) for mm in (left_mm, 33, left_mm + width_mm, 61)]
        ImageDraw.Draw(page).rectangle(box, "white")
    recording = read_back(page, tmp_path / "report.png")
    missing_s = np.flatnonzero(np.isnan(recording.signal)) / recording.fs
    assert missing_s[[0, -1]] == pytest.approx([2.6, 2.92], abs=0.04)
    assert recording.duration_s == pytest.approx(8, abs=0.1)


def test_without_a_grid_the_scale_must_be_given(render, ecg, likeness, tmp_path):
    red, green, _ = np.moveaxis(np.asarray(render(), int), -1, 0)
    bare = Image.fromarray((255 - np.clip(red - green, 0, 255)).astype(np.uint8))
    with pytest.raises(InputError, match="--pixels-per-mm"):
        read_back(bare, tmp_path / "bare.png")
    assert likeness(read_back(bare, tmp_path / "bare.png", pixels_per_mm=MM), ecg) > 0.95


def test_squares_of_one_size_are_a_doubt(render, tmp_path):
    with pytest.warns(InputWarning, match="taken to be 5 mm"):
        recording = read_back(
            render(fine_lines="none", pulse=False), tmp_path / "report.png", mm_per_s=25
        )
    assert recording.duration_s == pytest.approx(8, abs=0.1)


def test_a_crop_without_the_pulse_assumes_the_speed_aloud(render, tmp_path):
    with pytest.warns(InputWarning, match="25 mm/s is assumed"):
        recording = read_back(render(), tmp_path / "report.png", crop=(0, 0.53, 1, 0.8))
    assert recording.duration_s == pytest.approx(3.52, abs=0.05)


def test_pictures_without_a_trace_are_refused(render, tmp_path):
    empty = Image.fromarray(np.tile(np.asarray(render())[190:220], (8, 1, 1)))
    ImageDraw.Draw(empty).text((90, 90), "Nothing was recorded on this day", "black", font_size=24)
    noise = Image.fromarray(np.random.default_rng(0).integers(0, 256, (300, 500), np.uint8))
    for image in empty, noise, Image.new("L", (400, 300), 255), Image.new("L", (1, 1)):
        with pytest.raises(InputError, match="No ECG"):
            read_back(image, tmp_path / "nothing.png")


def test_damaged_and_oversized_pictures_are_refused(render, tmp_path, monkeypatch):
    path = tmp_path / "report.png"
    render().save(path)
    render().save(tmp_path / "scan.pdf")
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="damaged"):
        read(path)
    monkeypatch.setattr(image_file, "MAX_PIXELS", 1000)
    for large in path, tmp_path / "scan.pdf":
        with pytest.raises(InputError, match="million pixels"):
            read(large)


@pytest.mark.parametrize(
    "scale", [{"mm_per_s": 0}, {"mm_per_mv": np.nan}, {"crop": (0, 0, 800, 600)}, {"crop": (0, 1)}]
)
def test_impossible_options_are_refused(scale):
    with pytest.raises(InputError):
        ReportScale(**scale)


def test_a_picture_on_its_side_is_refused(render, tmp_path):
    with pytest.raises(InputError, match="upright"):
        read_back(render().transpose(Image.Transpose.ROTATE_90), tmp_path / "side.png")
