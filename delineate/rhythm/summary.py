"""All that is said of a whole recording, read off its timeline."""

from collections.abc import Sequence

import numpy as np

from delineate.arrays import Floats
from delineate.beats.spans import (
    intersect_spans,
    merge_spans,
    overlaps,
    seconds_before,
    subtract_spans,
    total_seconds,
)
from delineate.beats.table import BeatTable
from delineate.rhythm import urgency
from delineate.rhythm.events import list_events
from delineate.rhythm.interruptions import MOST
from delineate.rhythm.marks import NO_MARKS, Marks
from delineate.rhythm.measurements import MIN_INTERVALS
from delineate.rhythm.parts import spans_of
from delineate.rhythm.rules import FINDINGS, Rules
from delineate.rhythm.timeline import LONG_S, WHOLE_S, Timeline
from delineate.rhythm.verdict import (
    RHYTHM_NAMES,
    Finding,
    Label,
    Part,
    Rhythm,
    name_response,
    to_spans,
)
from delineate.rhythm.verdict import RhythmKind as Kind
from delineate.rhythm.wording import describe_readable, place_segment

_OTHER_RHYTHMS = (Kind.FLUTTER, Kind.SVT, Kind.AV_BLOCK, Kind.VENTRICULAR, Kind.PACED)
_KIND_OF_LABEL = {Label.AF: Kind.AF, Label.NSR: Kind.SINUS, Label.UNREADABLE: Kind.UNREADABLE}


def summarise_timeline(
    timeline: Timeline, table: BeatTable, rules: Rules, marks: Marks = NO_MARKS
) -> Rhythm:
    """Return the label, episodes, events, burden, need of review and reasons."""
    parts = timeline.parts
    readable_s = _find_readable(parts, table)
    episodes_s = _find_episodes(timeline, readable_s, table, rules, marks)
    af_s = total_seconds(intersect_spans([episodes_s, readable_s]))
    burden = af_s / max(total_seconds(readable_s), 1e-9)
    label = Label.AF if len(episodes_s) else choose_label(parts, table)
    events = list_events(parts, table, marks)

    # One kind is explained in full, by a typical segment. Each other has a sentence.
    prevailing = _KIND_OF_LABEL.get(label) or _find_prevailing(parts)
    typical = timeline.find_typical(prevailing)
    in_full = _explain_prevailing(timeline, prevailing, typical, table)
    if label == Label.AF and (table.duration_s > WHOLE_S or burden < 1):
        counted = "1 AF episode" if len(episodes_s) == 1 else f"{len(episodes_s)} AF episodes"
        in_full.insert(0, f"{counted}, filling {burden:.1%} of the readable time (the AF burden).")
    reasons = urgency.list_findings(parts, events, {prevailing: in_full}, table.duration_s)
    cautions = []
    if label != Label.UNREADABLE:
        share = 1 - total_seconds(spans_of(parts, Kind.UNREADABLE)) / table.duration_s
        cautions = urgency.list_cautions(table, share)
        reasons += [describe_readable(share)] if share < 1 else []

    is_judged = timeline.judged.measured["intervals"][typical] >= MIN_INTERVALS
    probability = round(float(timeline.judged.af_probability[typical]), 4)
    return Rhythm(
        label=label,
        af_probability=probability if is_judged else None,
        ventricular_response=None if label == Label.UNREADABLE else name_response(table.heart_rate),
        reasons=(*cautions, *reasons) if label == Label.NSR else (*reasons, *cautions),
        episodes=to_spans(episodes_s),
        af_burden=round(burden, 4),
        unreadable=to_spans(table.unreadable_s),
        findings=_list_scores(timeline, typical, rules) if is_judged else (),
        events=events,
        needs_review=bool(cautions or urgency.list_doubts(parts)),
        timeline=parts,
    )


def choose_label(parts: Sequence[Part], table: BeatTable) -> Label:
    """Return the label of a timeline that has no episode of AF."""
    if any(part.kind == Kind.VENTRICULAR_FIBRILLATION for part in parts):
        return Label.OTHER
    with_beats_s = subtract_spans(_find_readable(parts, table), spans_of(parts, Kind.PAUSE))
    least_s = 0.01 if table.duration_s <= WHOLE_S else LONG_S / 2
    if total_seconds(with_beats_s) < least_s:
        return Label.UNREADABLE
    if urgency.is_sustained(total_seconds(spans_of(parts, *_OTHER_RHYTHMS)), table.duration_s):
        return Label.OTHER
    sinus_s = total_seconds(spans_of(parts, Kind.SINUS))
    return Label.NSR if sinus_s > MOST * total_seconds(with_beats_s) else Label.OTHER


def _find_readable(parts: Sequence[Part], table: BeatTable) -> Floats:
    """Return the stretches whose beats can be read."""
    readable_s = spans_of(parts, *(kind for kind in Kind if kind != Kind.UNREADABLE))
    return subtract_spans(readable_s, table.beatless_s.round(3))


def _find_episodes(
    timeline: Timeline, readable_s: Floats, table: BeatTable, rules: Rules, marks: Marks
) -> Floats:
    """Return the AF that lasts, through whatever interrupts it and through brief noise."""
    af_s = spans_of(timeline.underlying, Kind.AF)
    noise_s = spans_of(timeline.underlying, Kind.UNREADABLE)
    bridges_s = intersect_spans([merge_spans(af_s, LONG_S), noise_s])
    af_s = subtract_spans(merge_spans(np.vstack([af_s, bridges_s])), table.fibrillation_s.round(3))
    shortest_s = rules.thresholds.shortest_episode_s
    if table.duration_s <= WHOLE_S:
        shortest_s = min(shortest_s, MOST * total_seconds(readable_s))
    lengths_s = np.diff(seconds_before(readable_s, af_s))[:, 0]
    lasting = (lengths_s >= shortest_s) | overlaps(marks.marked_s(Kind.AF), *af_s.T)
    episodes_s: Floats = af_s[lasting & overlaps(spans_of(timeline.parts, Kind.AF), *af_s.T)]
    return episodes_s


def _find_prevailing(parts: Sequence[Part]) -> Kind:
    kinds = [kind for kind in Kind if kind != Kind.UNREADABLE]
    return max(kinds, key=lambda kind: sum(part.duration_s for part in parts if part.kind == kind))


def _explain_prevailing(
    timeline: Timeline, kind: Kind, typical: int, table: BeatTable
) -> list[str]:
    """Return the typical segment's evidence; or nothing, if that is not what decided the kind."""
    if timeline.kind_of(typical) != kind or kind in _OTHER_RHYTHMS:
        return []
    sentences = timeline.explain(typical)
    if not (place := place_segment(timeline.segments_s[typical], table.duration_s)):
        return sentences
    share = total_seconds(spans_of(timeline.parts, kind)) / table.duration_s
    extent = f"{RHYTHM_NAMES[kind]} for {int(100 * share + 1e-6)}% of the time. "
    return [("" if kind == Kind.AF else extent) + place + " ".join(sentences)]


def _list_scores(timeline: Timeline, segment: int, rules: Rules) -> tuple[Finding, ...]:
    """Return a segment's findings, each with those of its measurements that are known."""
    measured, scores, facts, _ = timeline.judged
    limits = rules.thresholds
    p_state = "absent" if facts["no_p_waves"][segment] else "unclear"
    p_state = "present" if facts["p_waves"][segment] else p_state
    answers = (
        (limits.p_absent if p_state == "absent" else limits.p_present, p_state),
        (limits.irregular, "irregular" if facts["irregular"][segment] else "regular"),
        (limits.quality, "poor" if facts["poor"][segment] else "good"),
    )
    findings = []
    for name, (threshold, state) in zip(FINDINGS, answers, strict=True):
        values = {key: float(measured[key][segment]) for key in rules.findings[name].measurements}
        known = {key: round(value, 4) for key, value in values.items() if np.isfinite(value)}
        score = round(float(scores[name][segment]), 4)
        findings.append(Finding(name, score, threshold, state, known))
    return tuple(findings)
