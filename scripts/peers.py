"""NeuroKit2 and openecg, called as their documentation says. Needs the `benchmark` extra.

Each delineator takes (signal, fs) and returns a row a wave: wave, onset, offset, in samples of
the signal, NaN where the peer gives none. A peer is imported when it is first called.
"""

import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import resample_poly

from delineate.arrays import Floats

WAVE_COLUMNS = ["wave", "onset", "offset"]
_OPENECG_FS = 250
_OPENECG_WINDOW = 2500


def neurokit_waves(signal: Floats, fs: float, method: str) -> pd.DataFrame:
    import neurokit2

    with warnings.catch_warnings(action="ignore"):
        clean = neurokit2.ecg_clean(signal, sampling_rate=fs)
        _, peaks = neurokit2.ecg_peaks(clean, sampling_rate=fs)
        _, points = neurokit2.ecg_delineate(clean, peaks, sampling_rate=fs, method=method)
    tables = []
    for wave, letter in (("p", "P"), ("qrs", "R"), ("t", "T")):
        onsets, offsets = (
            np.array(points[f"ECG_{letter}_{end}"], float) for end in ("Onsets", "Offsets")
        )
        if len(onsets) != len(offsets):  # the lists no longer say which ends belong together
            onsets, offsets = (
                np.append(onsets, offsets * np.nan),
                np.append(onsets * np.nan, offsets),
            )
        tables.append(pd.DataFrame({"wave": wave, "onset": onsets, "offset": offsets}))
    return pd.concat(tables, ignore_index=True).dropna(subset=["onset", "offset"], how="all")


def openecg_waves(signal: Floats, fs: float) -> pd.DataFrame:
    ratio = Fraction(_OPENECG_FS / fs).limit_denominator(1000)
    windows = _openecg_model().predict(resample_poly(signal, *ratio.as_integer_ratio()))
    rows = [
        (wave.name.lower(), *((index * _OPENECG_WINDOW + end) / float(ratio) for end in ends))
        for index, window in enumerate(windows)
        for wave in window
        for ends in [(wave.start, wave.end)]
    ]
    return pd.DataFrame(rows, columns=WAVE_COLUMNS)


def openecg_is_af(signal: Floats, fs: float) -> bool:
    import openecg

    return bool(openecg.is_afib(signal, round(fs)))


@cache
def _openecg_model() -> Any:
    from openecg.deploy import Inference

    return Inference()


# The first word of a name is the peer's distribution.
DELINEATORS: dict[str, Callable[[Floats, float], pd.DataFrame]] = {
    "neurokit2 dwt": partial(neurokit_waves, method="dwt"),
    "neurokit2 prominence": partial(neurokit_waves, method="prominence"),
    "openecg": openecg_waves,
}
