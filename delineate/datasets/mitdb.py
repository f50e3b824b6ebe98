"""The MIT-BIH Arrhythmia Database (Moody and Mark). It never trains the labeler."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb

from delineate.arrays import Ints
from delineate.datasets.folds import find_headers
from delineate.datasets.marked import BEAT_SYMBOLS
from delineate.readers import read
from delineate.recording import Recording
from delineate.rhythm.verdict import Span


@dataclass(frozen=True)
class HolterRecord:
    """A record on disk with its reference beats (sample indices), AF and flutter."""

    path: Path
    beats: Ints
    af: tuple[Span, ...]
    flutter: tuple[Span, ...]

    @property
    def name(self) -> str:
        return self.path.stem

    def read(self) -> Recording:
        """Read the first signal."""
        return read(self.path, 0)


def load(fold: str, root: Path | None = None) -> list[HolterRecord]:
    """Load the "val" or the "test" fold."""
    return [_load_record(header) for header in find_headers("mitdb", root, fold)]


def _load_record(header: Path) -> HolterRecord:
    name = str(header.with_suffix(""))
    head, marks = wfdb.rdheader(name), wfdb.rdann(name, "atr")
    changes = [index for index, note in enumerate(marks.aux_note) if note.startswith("(")]
    times = (np.append(marks.sample[changes], head.sig_len) / head.fs).tolist()

    def spans(rhythm: str) -> tuple[Span, ...]:
        return tuple(
            Span(start, end)
            for index, start, end in zip(changes, times, times[1:], strict=False)
            if marks.aux_note[index].rstrip("\0") == rhythm
        )

    beats = marks.sample[np.isin(marks.symbol, list(BEAT_SYMBOLS))]
    return HolterRecord(header, beats, spans("(AFIB"), spans("(AFL"))
