from functools import cache

import numpy as np
import pytest
from scipy import signal

from delineate.datasets.simulation import simulate
from scripts.report_drawing import Layout, draw_pdf, render_pages

FS = 250


@pytest.fixture(scope="session")
def ecg():
    """Eight seconds of irregular rhythm at 250 Hz, in millivolts."""
    return simulate("af", 8, FS, seed=1).recording.signal.astype(float)


@pytest.fixture(scope="session")
def six_leads(ecg):
    one = 0.6 * ecg
    two = 0.8 * ecg + 0.5 * (np.roll(ecg, 4) - ecg)
    three = two - one
    augmented = {"aVR": -(one + two) / 2, "aVL": (one - three) / 2, "aVF": (two + three) / 2}
    return {"I": one, "II": two, "III": three} | augmented


@pytest.fixture
def write_pdf(tmp_path, ecg):
    def write(leads=None, **layout):
        path = tmp_path / "report.pdf"
        path.write_bytes(draw_pdf(leads or {"I": ecg}, FS, Layout(**{"row_mm": 90} | layout)))
        return path

    return write


@pytest.fixture(scope="session")
def render(ecg):
    """Give a small page of two rows as a picture."""

    @cache
    def draw(dpi=150, **layout):
        return render_pages(draw_pdf({"I": ecg}, FS, Layout(**{"row_mm": 125} | layout)), dpi)[0]

    return lambda *dpi, **layout: draw(*dpi, **layout).copy()


@pytest.fixture(scope="session")
def likeness():
    """Give the correlation of a recording with the true signal, at the best single shift."""

    def correlate(recording, true, fs=FS):
        times = np.arange(len(recording)) / recording.fs
        found = np.interp(np.arange(0, recording.duration_s, 1 / fs), times, recording.signal)
        shift = signal.correlate(true - true.mean(), found).argmax() - len(found) + 1
        true, found = true[max(shift, 0) :], found[max(-shift, 0) :]
        return np.corrcoef(true[: len(found)], found[: len(true)])[0, 1]

    return correlate
