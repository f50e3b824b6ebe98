from dataclasses import replace

import numpy as np
import pytest

from delineate.recording import Recording, SampleSource
from delineate.review.packed_signal import choose_stride
from delineate.saving.training_record import save_corrected


class Repeated(SampleSource):
    """A signal over and over, which notes the longest read."""

    def __init__(self, signal, length):
        self.signal, self.length, self.longest = signal, length, 0

    def __len__(self):
        return self.length

    def read(self, start, stop):
        self.longest = max(self.longest, stop - start)
        return self.signal[np.arange(start, stop) % len(self.signal)]


def test_no_output_reads_a_long_recording_whole(sinus, tmp_path):
    source = Repeated(sinus.recording.signal, 3 * 3600 * 250)
    analysis = replace(sinus, recording=Recording(source, 250))
    save_corrected(analysis, tmp_path, ["wfdb", "plot", "html"])
    assert 0 < source.longest < len(source) / 2
    assert (tmp_path / "recording.html").stat().st_size < 2 * len(source)


@pytest.mark.parametrize(
    ("fs", "duration_s", "kept_fs"),
    [(300, 30, 300), (8000, 30, 500), (360, 86_400, 180), (250, 14 * 86_400, 125)],
)
def test_only_fast_or_long_traces_are_thinned(fs, duration_s, kept_fs):
    assert fs / choose_stride(Recording(Repeated(None, fs * duration_s), fs)) == kept_fs
