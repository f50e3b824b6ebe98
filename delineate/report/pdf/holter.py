"""What a Holter report counts: ectopic beats and their runs, pauses, and the readable time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from delineate.arrays import Floats
from delineate.report.figures.examples import clip_spans
from delineate.report.findings import Stretch
from delineate.result import Result
from delineate.rhythm.verdict import Event, EventKind, Span

RUN_BEATS = 3  # two ectopic beats in a row are a couplet, and from three they are a run


@dataclass(frozen=True)
class Group:
    """Ectopic beats of one type in a row. The `rate` of a single one is NaN."""

    start_s: float
    n_beats: int
    rate: float


def time_beats(result: Result) -> Floats:
    times_s: Floats = result.beats["r_peak"].to_numpy(float) / result.recording.fs
    return times_s


def group_ectopy(result: Result, beat_type: str) -> list[Group]:
    """Return the beats of a type as singles, couplets and runs. No group spans a gap."""
    rr_ms, times_s = result.beats["rr_ms"].to_numpy(float), time_beats(result)
    rows = np.flatnonzero(result.beats["beat_type"].to_numpy(object) == beat_type)
    follows = (np.diff(rows) == 1) & np.isfinite(rr_ms[rows[1:]])
    groups = []
    for members in np.split(rows, np.flatnonzero(~follows) + 1) if len(rows) else []:
        rate = 60_000 / rr_ms[members[1:]].mean() if len(members) > 1 else np.nan
        groups.append(Group(float(times_s[members[0]]), len(members), float(rate)))
    return groups


def list_runs(groups: Sequence[Group]) -> list[Group]:
    return [group for group in groups if group.n_beats >= RUN_BEATS]


def count_couplets(groups: Sequence[Group]) -> int:
    return sum(group.n_beats == 2 for group in groups)


def list_pauses(result: Result) -> list[Event]:
    return [event for event in result.rhythm.events if event.kind == EventKind.PAUSE]


def add_up_seconds(spans: Sequence[Stretch], within: Span) -> float:
    return sum(span.duration_s for span in clip_spans(spans, within))


def measure_readable_s(result: Result, within: Span) -> float:
    return max(within.duration_s - add_up_seconds(result.rhythm.unreadable, within), 0)
