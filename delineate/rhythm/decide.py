"""The verdict on a whole recording."""

from datetime import timedelta

import numpy as np

from delineate.arrays import Bools, Floats
from delineate.beats.intervals import overlaps
from delineate.rhythm.episodes import (
    SEGMENT_S,
    STEP_S,
    cut_segments,
    find_episodes,
    readable_seconds,
)
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.measurements import measure_segments
from delineate.rhythm.reasons import explain
from delineate.rhythm.rules import MIN_INTERVALS, TABLE, Judged, Rules
from delineate.rhythm.verdict import Finding, Label, Rhythm, Span, name_response


def decide_rhythm(evidence: Evidence, rules: Rules, heart_rate: float | None) -> Rhythm:
    """Judge each segment, find the episodes, and explain the segment most typical of the label."""
    starts_s, ends_s = cut_segments(evidence.duration_s)
    measured = measure_segments(evidence, starts_s, ends_s)
    judged = rules.judge(measured)
    episodes = find_episodes(judged, evidence, rules.thresholds)
    middles_s = (starts_s + ends_s) / 2
    label, supporting = _choose_label(judged, overlaps(episodes, middles_s, middles_s))
    candidates = np.flatnonzero(supporting)
    typical = candidates[np.argsort(judged.af_probability[candidates])[len(candidates) // 2]]
    values = {name: float(column[typical]) for name, column in measured.items()}
    states = {name: str(column[typical]) for name, column in judged.states.items()}
    readable_s = readable_seconds(np.array([[0, evidence.duration_s]]), evidence)[0]
    burden = float(readable_seconds(episodes, evidence).sum() / max(readable_s, 1e-9))
    reasons = [*explain(values, states), TABLE[judged.rows[typical]].meaning]
    if len(starts_s) > 1:
        summary = _summarise(judged, label, len(episodes), burden, rules)
        start = timedelta(seconds=round(starts_s[typical]))
        where = f"What follows was measured in a typical {SEGMENT_S:g} s, from {start}."
        reasons = [
            summary,
            where,
            *reasons[: -1 if TABLE[judged.rows[typical]].label != label else None],
        ]
    enough = values["intervals"] >= MIN_INTERVALS
    return Rhythm(
        label=label,
        af_probability=round(float(judged.af_probability[typical]), 4) if enough else None,
        ventricular_response=name_response(heart_rate),
        reasons=tuple(reasons),
        episodes=_spans(episodes),
        af_burden=round(burden, 4),
        unreadable=_spans(evidence.unreadable),
        findings=_findings(judged, typical, values, rules) if enough else (),
    )


def _choose_label(judged: Judged, in_episode: Bools) -> tuple[Label, Bools]:
    """Return the recording's label, and the segments that speak for it."""
    af, sinus, poor = map(judged.called, (Label.AF, Label.NSR, Label.UNREADABLE))
    if in_episode.any():
        return Label.AF, in_episode & af if (in_episode & af).any() else in_episode
    if poor.all() or (poor.any() and (~poor).sum() * STEP_S < SEGMENT_S / 2):
        return Label.UNREADABLE, poor
    if 2 * sinus.sum() > (~poor).sum():
        return Label.NSR, sinus
    return Label.OTHER, ~poor & ~sinus


def _summarise(judged: Judged, label: Label, episodes: int, burden: float, rules: Rules) -> str:
    if label == Label.UNREADABLE:
        return "Too little of the recording is readable."
    if episodes:
        counted = "1 AF episode" if episodes == 1 else f"{episodes} AF episodes"
        return f"{counted}, {burden:.1%} of the readable time."
    sinus = judged.called(Label.NSR).sum() / (~judged.called(Label.UNREADABLE)).sum()
    return (
        f"No AF episode of {rules.thresholds.shortest_episode_s:g} s or more; "
        f"sinus rhythm in {sinus:.0%} of the readable time."
    )


def _findings(
    judged: Judged, segment: int, values: dict[str, float], rules: Rules
) -> tuple[Finding, ...]:
    limits = rules.thresholds
    states = {name: str(column[segment]) for name, column in judged.states.items()}
    thresholds = {
        "p_waves": limits.p_absent if states["p_waves"] == "absent" else limits.p_present,
        "irregularity": limits.irregular,
        "quality": limits.quality,
    }
    return tuple(
        Finding(
            name,
            round(float(judged.scores[name][segment]), 4),
            thresholds[name],
            states[name],
            {key: round(values[key], 4) for key in card.measurements if np.isfinite(values[key])},
        )
        for name, card in rules.findings.items()
    )


def _spans(spans: Floats) -> tuple[Span, ...]:
    return tuple(Span(start_s, end_s) for start_s, end_s in spans.round(3).tolist())
