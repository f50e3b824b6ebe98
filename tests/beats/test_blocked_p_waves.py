import numpy as np
import pytest

from delineate.analysis import reanalyze
from delineate.datasets.simulation import simulate
from delineate.recording import Recording


@pytest.mark.parametrize(("swing_mv", "is_block"), [(0, True), (3, False)])
def test_a_complex_that_motion_may_hide_is_no_block(swing_mv, is_block):
    lead = simulate("sinus", 20)
    waves = lead.waves.astype(dict.fromkeys(["onset", "peak", "offset"], "int64"))
    row = waves.index[waves["wave"] == "qrs"][10]
    start, stop = waves["onset"][row], waves["offset"][row + 1]
    signal = lead.recording.signal.copy()
    signal[start:stop] = np.linspace(signal[start], signal[stop], stop - start)
    signal[start:stop] += swing_mv * np.hanning(stop - start)
    result = reanalyze(Recording(signal, 250), waves.drop([row, row + 1]).assign(confidence=0.9))
    assert any(part.kind == "av_block" for part in result.rhythm.timeline) == is_block
