"""The timeline: one rhythm for every moment, from the beat table and the decision table.

Time is cut into *steps*. Each takes the row of the *long segment* around it (30 s, or all of a
strip), unless a *brief segment* of 10 s that covers it plainly shows another rhythm.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from delineate.arrays import Floats, Ints, find_nearest
from delineate.beats.spans import NO_SPANS, overlaps
from delineate.beats.table import BeatTable
from delineate.rhythm import wording
from delineate.rhythm.decision_table import INTERRUPTIONS, ROWS, Judged, judge
from delineate.rhythm.marks import NO_MARKS, Marks
from delineate.rhythm.measurements import measure_segments
from delineate.rhythm.parts import keep_within, kinds_at, spans_of, stack_parts
from delineate.rhythm.rules import Rules
from delineate.rhythm.verdict import Part
from delineate.rhythm.verdict import RhythmKind as Kind

WHOLE_S = 62.0  # a *strip* is a recording up to about a minute long
LONG_S, BRIEF_S = 30.0, 10.0
_STEP_S = BRIEF_S / 4
_CHANGE, _TIE_BREAK = 0.5, 1e-3  # the costs of the smoothing

_KINDS = list(Kind)
_KIND_OF_ROW = np.array([_KINDS.index(row.kind) for row in ROWS])
_ROW_KINDS = np.array([row.kind for row in ROWS])
_STEP_COSTS = np.array([_STEP_S / row.shortest_s for row in ROWS])
_IS_PLAIN = np.array([row.is_plain for row in ROWS])
# The labeler's judgement that rises at the beat where a rhythm starts.
_SIGNS = {Kind.AF: "fibrillation", Kind.FLUTTER: "flutter", Kind.SVT: "svt", Kind.PACED: "paced"}


@dataclass(frozen=True)
class Timeline:
    """The parts, and what they were decided from.

    Attributes:
        underlying: The parts as they are before anything interrupts them.
        segments_s, judged, rows: Each segment's start and end, scores, and index into `ROWS`.
        steps_s, deciding: Each step's middle, and the segment that decided it.
    """

    parts: tuple[Part, ...]
    underlying: tuple[Part, ...]
    segments_s: Floats
    judged: Judged
    rows: Ints
    steps_s: Floats
    deciding: Ints

    def find_typical(self, kind: Kind) -> int:
        """Return the segment with the median probability of AF, of those that decided a kind."""
        agreeing = _ROW_KINDS[self.rows[self.deciding]] == kind
        standing = agreeing & (kinds_at(self.parts, self.steps_s) == kind)
        segments = self.deciding[standing] if standing.any() else self.deciding
        lengths_s = np.diff(self.segments_s[segments])[:, 0].round()
        segments = segments[lengths_s == lengths_s.max()]
        return int(segments[np.argsort(self.judged.af_probability[segments])[len(segments) // 2]])

    def kind_of(self, segment: int) -> Kind:
        return ROWS[self.rows[segment]].kind

    def explain(self, segment: int) -> list[str]:
        """Return the evidence that decided a segment, and the conclusion."""
        return wording.explain(self.judged, segment, ROWS[self.rows[segment]])


def build_timeline(table: BeatTable, rules: Rules, marks: Marks = NO_MARKS) -> Timeline:
    """Judge the segments, smooth their answers, and lay the interruptions over them."""
    is_strip = table.duration_s <= WHOLE_S
    long_s = _cut(table.duration_s, table.duration_s if is_strip else LONG_S, BRIEF_S)
    judged, segments_s = judge(measure_segments(table, *long_s.T), rules, is_strip), long_s
    if len(brief_s := _cut_brief(table.duration_s, long_s, judged)):
        brief = measure_segments(table, *brief_s.T)
        measured = {name: np.append(judged.measured[name], brief[name]) for name in brief}
        judged, segments_s = judge(measured, rules, is_strip), np.vstack([long_s, brief_s])
    ruled_out = {kind: overlaps(marks.ruled_out_s(kind), *segments_s.T) for kind in marks.denied}
    rows = judged.find_rows(ruled_out)

    steps_s = np.arange(_STEP_S / 2, max(table.duration_s, _STEP_S), _STEP_S)
    deciding, costs = _choose_segments(steps_s, segments_s.mean(axis=1), len(long_s), rows)
    kinds = smooth(_KIND_OF_ROW[rows[deciding]], costs)

    @cache
    def explain(segment: int) -> str:
        sentences = " ".join(wording.explain(judged, segment, ROWS[rows[segment]]))
        return wording.place_segment(segments_s[segment], table.duration_s) + sentences

    underlying = []
    firsts = np.flatnonzero(np.diff(kinds, prepend=-1))
    edges_s = _place_changes(firsts * _STEP_S, [_KINDS[kind] for kind in kinds[firsts]], table)
    for (first, stop), span_s in zip(
        pairwise([*firsts, len(kinds)]), pairwise(edges_s), strict=True
    ):
        segments = deciding[first:stop]
        agreeing = segments[_KIND_OF_ROW[rows[segments]] == kinds[first]]
        reason = explain(int(agreeing[len(agreeing) // 2]))
        underlying.append(Part(_KINDS[kinds[first]], *span_s, reason))
    corrected = stack_parts(marks.correct_underlying(underlying, table), table.duration_s)
    layers = [corrected, *_find_interruptions(table, corrected, marks), *marks.list_exact(table)]
    parts = stack_parts(layers, table.duration_s)
    return Timeline(parts, corrected, segments_s, judged, rows, steps_s, deciding)


def _cut(duration_s: float, length_s: float, step_s: float) -> Floats:
    """Return (n, 2) segments, one each step. The last one ends with the recording."""
    last_s = max(duration_s - length_s, 0)
    starts_s = np.append(np.arange(0, last_s, step_s), last_s)
    return np.column_stack([starts_s, starts_s + length_s])


def _cut_brief(duration_s: float, long_s: Floats, long: Judged) -> Floats:
    """Return the brief segments, but none in a long one that has no room for a second rhythm."""
    if duration_s <= 1.5 * BRIEF_S:
        return NO_SPANS
    with_p = long.measured["normal_steady_pr_share"] * (1 - long.measured["ectopic_share"])
    minority_s = np.minimum(with_p, 1 - with_p) * np.diff(long_s)[:, 0]
    is_settled = _IS_PLAIN[long.find_rows()] & (minority_s < BRIEF_S / 2)
    brief_s = _cut(duration_s, BRIEF_S, _STEP_S)
    around = find_nearest(long_s.mean(axis=1), brief_s.mean(axis=1))
    needed_s: Floats = brief_s[~is_settled[around]]
    return needed_s


def _choose_segments(
    steps_s: Floats, middles_s: Floats, long_count: int, rows: Ints
) -> tuple[Ints, Floats]:
    """Return the segment that decides each step, and the cost of overruling it."""
    long = find_nearest(middles_s[:long_count], steps_s)
    plain = long_count + np.flatnonzero(_IS_PLAIN[rows[long_count:]])
    if not len(plain):
        return long, _STEP_COSTS[rows[long]]
    brief = plain[find_nearest(middles_s[plain], steps_s)]
    long_kinds, brief_kinds = _ROW_KINDS[rows[long]], _ROW_KINDS[rows[brief]]
    covered = np.abs(middles_s[brief] - steps_s) <= BRIEF_S / 2
    # An arrhythmia gives way only to plain sinus rhythm, so that AF is not cut up by its mimics.
    gives_way = np.isin(long_kinds, [Kind.SINUS, Kind.UNCERTAIN]) | (brief_kinds == Kind.SINUS)
    overruled = covered & gives_way & (long_kinds != Kind.UNREADABLE) & (long_kinds != brief_kinds)
    confirmed = covered & (long_kinds == brief_kinds)
    costs = _STEP_COSTS[rows[np.where(overruled | confirmed, brief, long)]]
    return np.where(overruled, brief, long), costs


def smooth(kinds: Ints, costs: Floats) -> Ints:
    """Return the kind of each step, on the cheapest path through the table's answers (Viterbi).

    A change of rhythm costs 1/2, and to overrule the table costs 1 for each `shortest_s` of its
    row. So between two stretches of one rhythm, another is kept if it lasts as long as its row
    asks. A tie goes to kind 0, sinus rhythm.

    >>> smooth(np.array([0, 0, 1, 0, 0, 2, 2, 0]), np.full(8, 0.6))
    array([0, 0, 0, 0, 0, 2, 2, 0])
    """
    # The cheapest path changes only where the table's answer does, so runs stand in for steps.
    starts = np.flatnonzero(np.diff(kinds, prepend=-1))
    options = np.arange(kinds.max() + 1)
    overruling = (options != kinds[starts, None]) * (1 + _TIE_BREAK * (options > 0))
    totals, came_from = np.zeros(len(options)), []
    for run_costs in overruling * np.add.reduceat(costs, starts)[:, None]:
        changed = totals.min() + _CHANGE
        came_from.append(np.where(totals <= changed, options, totals.argmin()))
        totals = np.minimum(totals, changed) + run_costs
    path = [totals.argmin()]
    for previous in came_from[:0:-1]:
        path.append(previous[path[-1]])
    return np.repeat(path[::-1], np.diff(starts, append=len(kinds)))


def _place_changes(starts_s: Floats, kinds: Sequence[Kind], table: BeatTable) -> list[float]:
    """Move each change of rhythm to the beat that best parts the signs of the two (CUSUM).

    Returns:
        The edges of the stretches, from 0 to the recording's end.
    """
    edges_s = [*starts_s.tolist(), table.duration_s]
    middles_s = [(start_s + end_s) / 2 for start_s, end_s in pairwise(edges_s)]
    for index, (before, after) in enumerate(pairwise(kinds), 1):
        earliest_s = max(edges_s[index] - BRIEF_S, middles_s[index - 1])
        rows = table.rows_between(earliest_s, min(edges_s[index] + BRIEF_S, middles_s[index]))
        rise = np.nan_to_num(_find_sign(after, table, rows) - _find_sign(before, table, rows))
        if len(rise) > 1 and np.ptp(rise):
            last_before = np.cumsum(rise - rise.mean())[:-1].argmin()
            edges_s[index] = float(table.time_s[rows][last_before])
    return edges_s


def _find_sign(kind: Kind, table: BeatTable, rows: slice) -> Floats:
    if kind == Kind.SINUS:
        return np.isfinite(table.pr_ms[rows]).astype(float)
    signs: Floats = getattr(table, _SIGNS.get(kind, "noise"))[rows]
    return signs


def _find_interruptions(
    table: BeatTable, underlying: Sequence[Part], marks: Marks
) -> list[list[Part]]:
    """Return a layer for each of the table's interruptions, the first of them last."""
    has_beats = table.is_typed and any(part.kind != Kind.UNREADABLE for part in underlying)
    layers = []
    for kind, find, during, needs_beats in reversed(INTERRUPTIONS):
        if (has_beats or not needs_beats) and (found := marks.drop_ruled_out(kind, find(table))):
            layers.append(keep_within(found, spans_of(underlying, *during)))
    return layers
