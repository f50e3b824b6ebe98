"""What a Holter report counts: ectopic beats and their runs, pauses, and the readable time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from delineate.arrays import Floats
from delineate.report.figures.examples import clip_spans, rate_strips
from delineate.report.findings import Stretch
from delineate.result import Result
from delineate.rhythm.verdict import Event, EventKind, Span

ONE_PAGE_S = 70.0  # seven rows of ECG; a longer recording gets a Holter report
RUN_BEATS = 3  # two ectopic beats in a row are a couplet, and from three they are a run


@dataclass(frozen=True)
class Group:
    """Ectopic beats of one type in a row. The `rate` of a single one is NaN."""

    start_s: float
    n_beats: int
    rate: float


@dataclass(frozen=True)
class Extreme:
    """A highest or lowest figure, in words, and where it starts."""

    text: str
    start_s: float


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


def find_extreme_rates(result: Result) -> dict[str, Extreme]:
    """Return the "Minimum" and the "Maximum" rate over ten seconds, if any were read."""
    rates = rate_strips(result, Span(0, result.recording.duration_s))
    if result.heart_rate is None or not len(rates):
        return {}
    rows = {"Minimum": int(rates.argmin()), "Maximum": int(rates.argmax())}
    return {
        name: Extreme(f"{rates.iloc[row]:.0f} /min", float(rates.index[row]))
        for name, row in rows.items()
    }


def find_extreme_runs(runs: Sequence[Group]) -> dict[str, Extreme]:
    """Return the "Longest" and the "Fastest" run, if there is any."""
    if not runs:
        return {}
    chosen = {
        "Longest": max(runs, key=lambda run: (run.n_beats, run.rate)),
        "Fastest": max(runs, key=lambda run: run.rate),
    }
    return {
        name: Extreme(f"{run.n_beats:,} beats, {run.rate:.0f} /min", run.start_s)
        for name, run in chosen.items()
    }


def list_extremes(result: Result) -> dict[str, Extreme]:
    """Return the places that page one quotes, by their titles, for a reviewer to check."""
    extremes = {f"{name} rate": each for name, each in find_extreme_rates(result).items()}
    for beat_type in "VS":
        found = find_extreme_runs(list_runs(group_ectopy(result, beat_type)))
        extremes |= {f"{name} {beat_type} run": each for name, each in found.items()}
    return extremes


def list_pauses(result: Result) -> list[Event]:
    return [event for event in result.rhythm.events if event.kind == EventKind.PAUSE]


def add_up_seconds(spans: Sequence[Stretch], within: Span) -> float:
    return sum(span.duration_s for span in clip_spans(spans, within))


def measure_readable_s(result: Result, within: Span) -> float:
    return max(within.duration_s - add_up_seconds(result.rhythm.unreadable, within), 0)
