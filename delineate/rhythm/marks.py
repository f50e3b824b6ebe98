"""A reviewer's rhythms, as an input to the timeline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from delineate.arrays import Floats
from delineate.beats.spans import as_spans, intersect_spans, seconds_before
from delineate.beats.table import BeatTable
from delineate.rhythm.verdict import EventKind, Mark, Part
from delineate.rhythm.verdict import RhythmKind as Kind

MARKED = "Marked by the reviewer"
_INTERRUPTED = (Kind.SINUS, Kind.AF, Kind.FLUTTER, Kind.PACED, Kind.UNCERTAIN)
_Found = TypeVar("_Found", Part, Mark)


@dataclass(frozen=True)
class Marks:
    """The stretches that a reviewer has given a kind, the later over the earlier, or denied one."""

    marked: Sequence[Mark] = ()
    ruled_out: Sequence[Mark] = ()

    @property
    def denied(self) -> list[Kind]:
        """The kinds of rhythm that are ruled out anywhere."""
        return [kind for kind in Kind if any(_name(mark) == kind for mark in self.ruled_out)]

    def marked_s(self, kind: str) -> Floats:
        return as_spans(mark for mark in self.marked if _name(mark) == kind)

    def ruled_out_s(self, kind: str) -> Floats:
        return as_spans(mark for mark in self.ruled_out if _name(mark) == kind)

    def drop_ruled_out(self, kind: str, found: list[_Found]) -> list[_Found]:
        """Leave out what shares more than a rounding error with a mark on its kind."""
        if not found or not (self.marked or self.ruled_out):
            return found
        decided_s = as_spans(
            each for each in (*self.marked, *self.ruled_out) if _name(each) == kind
        )
        edges_s = np.array([(each.start_s, each.end_s) for each in found])
        shared_s = np.diff(seconds_before(decided_s, edges_s))[:, 0]
        return [each for each, seconds in zip(found, shared_s, strict=True) if seconds < 0.01]

    def correct_underlying(self, parts: list[Part], table: BeatTable) -> list[list[Part]]:
        """Return layers: the model's parts, what is ruled out of them, and the marked rhythms."""
        denied = []
        for kind in self.denied:
            found_s = as_spans(part for part in parts if part.kind == kind)
            for start_s, end_s in intersect_spans([found_s, self.ruled_out_s(kind)]).tolist():
                denied.append(
                    Part(Kind.UNCERTAIN, start_s, end_s, "The reviewer ruled out its rhythm.")
                )
        return [parts, denied, self._describe((*_INTERRUPTED, Kind.SVT), table)]

    def list_exact(self, table: BeatTable) -> list[list[Part]]:
        """Return a layer of the marked rhythms that nothing interrupts."""
        return [self._describe([kind for kind in Kind if kind not in _INTERRUPTED], table)]

    def _describe(self, kinds: Sequence[Kind], table: BeatTable) -> list[Part]:
        marks = [replace(mark, kind=_name(mark)) for mark in self.marked if _name(mark) in kinds]
        return [Part(Kind(m.kind), m.start_s, m.end_s, explain_mark(m, table)) for m in marks]


NO_MARKS = Marks()


def explain_mark(mark: Mark, table: BeatTable) -> str:
    """Give the number and the rate of a marked stretch's beats, where it has some."""
    times_s = table.time_s[table.rows_between(mark.start_s, mark.end_s)]
    if len(times_s) <= 2:
        return f"{MARKED}."
    return f"{MARKED}: {len(times_s):,} beats at {60 / np.diff(times_s).mean():.0f} a minute."


def _name(mark: Mark) -> str:
    return Kind.VENTRICULAR if mark.kind == EventKind.VENTRICULAR_RUN else mark.kind
