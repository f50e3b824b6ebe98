import numpy as np
import pytest

from delineate import Recording


@pytest.fixture(scope="session")
def draw_ecg():
    """Draw 20 s of sinus rhythm at 500 Hz from raised cosines. Times are in ms, heights in mV."""

    def draw(rr=1000, pr=160, qrs=90, qt=400, t_height=0.3, gain=1.0):
        time_ms = np.arange(0, 20_000, 2.0)
        signal = np.random.default_rng(0).normal(0, 0.003, len(time_ms))
        for onset in np.arange(500, 19_400, rr):
            waves = [
                (onset - pr, 100, 0.15),
                (onset, 0.25 * qrs, -0.1),
                (onset + 0.12 * qrs, 0.6 * qrs, 1.2),
                (onset + 0.6 * qrs, 0.4 * qrs, -0.3),
                (onset + qt - 200, 200, t_height),
            ]
            for start, length, height in waves:
                phase = np.clip((time_ms - start) / length, 0, 1)
                signal += height * np.sin(np.pi * phase) ** 1.5 * (phase < 1)
        return Recording(gain * signal, 500, units="mV")

    return draw
