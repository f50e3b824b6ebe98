"""Long records with reference beats and rhythms in MIT-BIH's annotation format."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb
from numpy.typing import NDArray

from delineate.arrays import Ints
from delineate.datasets.records.marked import BEAT_SYMBOLS, marks_each_signal
from delineate.errors import InputError
from delineate.readers import read
from delineate.recording import MultiLeadRecording, Recording
from delineate.rhythm.verdict import Span

# The codes in each class of ANSI/AAMI EC57, as WFDB's `bxb` sorts them. F is a fusion beat.
_CODES_OF_CLASS = {"N": "NLRB", "S": "AaJSjen", "V": "VrE", "F": "F"}
_AAMI_CLASS = {code: name for name, codes in _CODES_OF_CLASS.items() for code in codes}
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
    def aami_classes(self) -> NDArray[np.str_]:
        """Each beat's class: "N", "S", "V", "F", or "Q" for a paced or unknown one."""
        return np.array([_AAMI_CLASS.get(symbol, "Q") for symbol in self.symbols], str)

    @property
    def beat_types(self) -> NDArray[np.str_]:
        """Each beat's class, with fusion beats as "Q", since a result has no type for them."""
        return np.where(self.aami_classes == "F", "Q", self.aami_classes)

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


def load_record(
    header: Path, extension: str = "atr", signal: int = 0, fs: float | None = None
) -> HolterRecord:
    """Read the beat annotations beside a header, at whatever time resolution they were written.

    Args:
        signal: The signal whose marks are read, where a beat is marked on several.
        fs: That signal's sampling rate, where it is not the record's.
    """
    name = str(header.with_suffix(""))
    if not header.with_suffix(f".{extension}").is_file():
        raise InputError(
            f"{name}.{extension} is missing; run `delineate download` for this database."
        )
    head, marks = wfdb.rdheader(name), wfdb.rdann(name, extension)
    marks_fs = marks.fs or head.fs
    times_s = (marks.sample / marks_fs).tolist()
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
    if marks_each_signal(marks, marks_fs):
        is_beat &= marks.chan == signal
    return HolterRecord(
        path=header,
        beats=np.rint(marks.sample[is_beat] * (fs or head.fs) / marks_fs).astype(int),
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
