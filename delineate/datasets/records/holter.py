"""Long records with reference beats and rhythms in MIT-BIH's annotation format."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb
from numpy.typing import NDArray

from delineate.arrays import Ints
from delineate.datasets.records.marked import BEAT_SYMBOLS
from delineate.errors import InputError
from delineate.readers import read
from delineate.recording import MultiLeadRecording, Recording
from delineate.rhythm.verdict import Span

# The classes of ANSI/AAMI EC57. Fusion, paced and unknown beats are all "Q" here.
_AAMI_CLASS = dict.fromkeys("NLRejB", "N") | dict.fromkeys("AaJSn", "S") | dict.fromkeys("VE", "V")
_UNREADABLE = -1  # the subtype of a change of signal quality, "~", that says so


@dataclass(frozen=True)
class HolterRecord:
    """A record on disk with its reference annotations.

    Attributes:
        beats, symbols: The sample index and the WFDB code of each beat.
        af, flutter: The stretches of these atrial rhythms.
        ventricular_fibrillation: The stretches of ventricular flutter or fibrillation.
        unreadable: The stretches in which the annotators could read no signal.
        rhythms: Every marked stretch, with the database's name for its rhythm, such as "VT".
    """

    path: Path
    beats: Ints
    af: tuple[Span, ...]
    flutter: tuple[Span, ...]
    symbols: tuple[str, ...] = ()
    ventricular_fibrillation: tuple[Span, ...] = ()
    unreadable: tuple[Span, ...] = ()
    rhythms: tuple[tuple[str, Span], ...] = ()

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def beat_types(self) -> NDArray[np.str_]:
        """Each beat's class: "N", "S", "V" or "Q"."""
        return np.array([_AAMI_CLASS.get(symbol, "Q") for symbol in self.symbols], str)

    def spans_of(self, *names: str) -> list[Span]:
        """Return the stretches that are marked with any of these rhythms."""
        return [span for name, span in self.rhythms if name in names]

    def read(self, signal: int = 0) -> Recording:
        """Read one signal, by default the first."""
        return read(self.path, signal)

    def read_leads(self) -> MultiLeadRecording:
        """Read all the signals."""
        names = wfdb.rdheader(str(self.path.with_suffix(""))).sig_name
        if len(set(names)) < len(names):
            names = [f"{name} {number}" for number, name in enumerate(names, 1)]
        leads = {name: self.read(index) for index, name in enumerate(names)}
        return MultiLeadRecording(leads, name=self.name)


def load_record(header: Path, extension: str = "atr") -> HolterRecord:
    """Read the beat annotations beside a header."""
    name = str(header.with_suffix(""))
    if not header.with_suffix(f".{extension}").is_file():
        raise InputError(
            f"{name}.{extension} is missing; run `delineate download` for this database."
        )
    head, marks = wfdb.rdheader(name), wfdb.rdann(name, extension)
    times_s = (marks.sample / head.fs).tolist()
    end_s = head.sig_len / head.fs
    notes = [note.rstrip("\0") for note in marks.aux_note]
    rhythms = [(time, note) for time, note in zip(times_s, notes, strict=True) if note[:1] == "("]
    symbols = list(zip(times_s, marks.symbol, strict=True))
    brackets = [(time, symbol) for time, symbol in symbols if symbol in ("[", "]")]
    quality = [
        (time, "unreadable" if subtype == _UNREADABLE else "readable")
        for (time, symbol), subtype in zip(symbols, marks.subtype, strict=True)
        if symbol == "~"
    ]
    is_beat = np.isin(marks.symbol, list(BEAT_SYMBOLS))
    return HolterRecord(
        path=header,
        beats=marks.sample[is_beat],
        af=_find_spans(rhythms, "(AFIB", end_s),
        flutter=_find_spans(rhythms, "(AFL", end_s),
        symbols=tuple(np.array(marks.symbol)[is_beat].tolist()),
        ventricular_fibrillation=_find_spans(brackets, "[", end_s),
        unreadable=_find_spans(quality, "unreadable", end_s),
        rhythms=tuple((note[1:], span) for note, span in _list_stretches(rhythms, end_s)),
    )


def _list_stretches(changes: list[tuple[float, str]], end_s: float) -> list[tuple[str, Span]]:
    """Return each change's name, with the stretch from it to the next change."""
    ends_s = [time_s for time_s, _ in changes[1:]] + [end_s]
    pairs = zip(changes, ends_s, strict=False)
    return [(name, Span(start_s, stop_s)) for (start_s, name), stop_s in pairs]


def _find_spans(changes: list[tuple[float, str]], opening: str, end_s: float) -> tuple[Span, ...]:
    """Return the stretches that begin with a change named `opening`."""
    return tuple(span for name, span in _list_stretches(changes, end_s) if name == opening)
