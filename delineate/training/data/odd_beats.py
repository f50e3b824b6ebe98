"""QTDB's premature beats, model-labelled by ecgpuwave."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from delineate.arrays import Ints, fill_runs
from delineate.datasets import qtdb
from delineate.preprocess.settings import FS
from delineate.training.data.strips import (
    IS_QRS,
    UNKNOWN,
    Strip,
    unmarked_strip,
)


def label_odd_beats(root: Path) -> list[Strip]:
    """Label the QRS complexes around QTDB's premature beats, which its cardiologists skipped.

    A place counts as a QRS where ecgpuwave finds one in both leads, and as none where neither does.
    """
    strips = []
    both = (qtdb.load("train", root, (channel,), f"pu{channel}") for channel in (0, 1))
    for leads in zip(*both, strict=True):
        peaks = [lead.waves.query("wave == 'qrs'")["peak"].to_numpy(int) for lead in leads]
        for lead, own, other in zip(leads, peaks, peaks[::-1], strict=True):
            strip = unmarked_strip(lead.recording)

            def near(places: Ints, seconds: float, length: int = len(strip.signal)) -> np.ndarray:
                return fill_runs(places - int(seconds * FS), places + int(seconds * FS) + 1, length)

            agreed, rr = near(other, 0.06)[own], np.diff(own)
            odd = own[2:][(rr[1:] < 0.8 * rr[:-1]) & agreed[2:]]
            if len(odd) >= 5:
                allowed = np.where(near(np.append(own, other), 0.13), UNKNOWN, UNKNOWN - IS_QRS)
                allowed[near(own[agreed], 0.004)] = IS_QRS
                # Where both leads miss a beat, the interval is too long to be believed.
                long = np.flatnonzero(rr > 1.6 * np.median(rr))
                doubtful = fill_runs(own[long] + 3, own[long + 1] - 3, len(allowed))
                allowed[~near(odd, 0.7) | doubtful] = UNKNOWN
                allowed = np.where(strip.allowed == UNKNOWN, allowed, strip.allowed)
                strips.append(replace(strip, allowed=allowed.astype(np.uint8)))
    return strips
