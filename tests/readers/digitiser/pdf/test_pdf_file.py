import io
import pickle

import numpy as np
import pypdfium2
import pytest

from delineate import InputError, InputWarning, ReportScale, read
from delineate.readers.digitiser.pdf import strokes
from delineate.readers.digitiser.picture import image_file


def assert_exact(recording, true):
    assert (recording.fs, recording.units) == (250, "mV")
    np.testing.assert_allclose(recording.signal, true - np.nanmedian(true), atol=0.001)


def rewrite(path, change):
    with pypdfium2.PdfDocument(path.read_bytes()) as document:
        change(document)
        document.save(path)
    return path


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"colours": "black on black", "ruled": True, "fine_lines": "dotted", "piece": 1},
        {"cover": True, "nested": True, "fine_lines": "pattern", "rows_per_page": 2},
        {"mm_per_s": 50, "mm_per_mv": 5, "rows_per_page": 2},
        {"mm_per_mv": 20, "row_height_mm": 20, "pulse": False},  # the rows cross
        {"zoom": 0.8},
    ],
)
def test_a_drawn_trace_comes_back_sample_for_sample(write_pdf, ecg, layout):
    assert_exact(read(write_pdf(**layout)), ecg)


def test_a_break_in_the_drawing_is_a_gap(write_pdf, ecg):
    broken = ecg.copy()
    broken[1000:1200] = np.nan
    assert_exact(read(write_pdf({"I": broken})), broken)


def test_a_pulse_that_is_part_of_the_trace_is_left_out(write_pdf, ecg):
    pulse = np.repeat([0.0, 1.0, 0.0], [20, 50, 20])
    assert_exact(read(write_pdf({"I": np.r_[pulse, ecg]}, pulse=False)), ecg)


def test_a_page_on_its_side_is_turned(write_pdf, ecg):
    assert_exact(read(rewrite(write_pdf(), lambda document: document[0].set_rotation(90))), ecg)


@pytest.mark.parametrize(("lead", "name"), [(None, "II"), ("avl", "aVL"), (0, "I")])
def test_stacked_leads_continue_from_page_to_page(write_pdf, six_leads, lead, name):
    recording = read(write_pdf(six_leads, cover=True, row_mm=125, fine_lines="none"), lead)
    assert recording.lead == name
    assert_exact(recording, six_leads[name])


def test_stacked_leads_without_labels_are_known_by_their_sum(write_pdf, six_leads):
    unnamed = {" " * count: lead for count, lead in enumerate(six_leads.values())}
    assert_exact(read(write_pdf(unnamed), "III"), six_leads["III"])


def test_a_missing_lead_is_refused(write_pdf, six_leads):
    with pytest.raises(InputError, match="aVF"):
        read(write_pdf(six_leads), "V1")
    with pytest.raises(InputError, match="single lead"):
        read(write_pdf(), "II")


def test_the_pulse_gives_the_scale_where_no_text_does(write_pdf, ecg):
    assert_exact(read(write_pdf(states_scale=False, mm_per_s=50, mm_per_mv=5)), ecg)


def test_a_speed_is_never_assumed_or_overruled_silently(write_pdf, ecg):
    path = write_pdf(states_scale=False, pulse=False, mm_per_s=50)
    with pytest.warns(InputWarning, match="25 mm/s is assumed"):
        assumed = read(path)
    assert (assumed.duration_s, assumed.units) == (16, None)
    assert_exact(read(path, scale=ReportScale(mm_per_s=50, mm_per_mv=10)), ecg)
    with pytest.warns(InputWarning, match="the report says 25"):
        assert read(write_pdf(), scale=ReportScale(mm_per_s=50)).duration_s == 4


def test_a_crop_takes_one_row(write_pdf):
    assert read(write_pdf(), scale=ReportScale(crop=(0, 0.45, 1, 0.6))).duration_s == 3.6


def test_a_page_without_trace_between_others_leaves_a_gap(write_pdf):
    path = rewrite(write_pdf(rows_per_page=2), lambda document: document.new_page(99, 99, 1))
    with pytest.warns(InputWarning, match="Page 2 gave no trace"):
        assert np.isnan(read(path).signal).any()


def test_unusable_files_are_refused(write_pdf):
    def keep_cover(document):
        document.del_page(1)

    with pytest.raises(InputError, match="No ECG"):
        read(rewrite(write_pdf(cover=True), keep_cover))
    path = write_pdf()
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="damaged"):
        read(path)


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [(image_file, "MAX_PAGES", "pages"), (strokes, "MAX_POINTS", "too many lines")],
)
def test_limits(write_pdf, monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match=message):
        read(write_pdf(cover=True))


def test_all_leads_of_an_upload_survive_pickle(write_pdf, six_leads, tmp_path):
    upload = io.BytesIO(write_pdf(six_leads, row_mm=125).read_bytes())
    recording = pickle.loads(pickle.dumps(read(upload, "all")))
    assert list(recording.leads) == list(six_leads)
    for name, lead in recording.leads.items():
        assert_exact(lead, six_leads[name])
    recording.leads["II"].save_check(tmp_path / "check.png")
    assert (tmp_path / "check.png").read_bytes().startswith(b"\x89PNG")
