"""The verdict on AF and sinus rhythm for a whole recording."""

import numpy as np

from delineate.arrays import Bools
from delineate.beats.spans import contains
from delineate.rhythm.episodes import (
    SEGMENT_S,
    STEP_S,
    cut_segments,
    find_episodes,
    readable_seconds,
)
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.measurements import measure_segments
from delineate.rhythm.reasons import describe_readable, explain
from delineate.rhythm.rules import MIN_INTERVALS, TABLE, Judged, Rules
from delineate.rhythm.verdict import Finding, Label, Rhythm, name_response, to_spans
from delineate.time_format import format_time


def decide_rhythm(evidence: Evidence, rules: Rules) -> Rhythm:
    """Judge each segment, find the episodes, and explain the segment most typical of the label."""
    starts_s, ends_s = cut_segments(evidence.duration_s)
    measured = measure_segments(evidence, starts_s, ends_s)
    judged = rules.judge(measured)
    episodes = find_episodes(judged, evidence, rules.thresholds)
    label, supporting = _choose_label(judged, contains(episodes, (starts_s + ends_s) / 2))
    readable_s = readable_seconds(np.array([[0, evidence.duration_s]]), evidence)[0]
    burden = float(readable_seconds(episodes, evidence).sum() / max(readable_s, 1e-9))

    # The typical segment is the one with the median probability among those for the label.
    candidates = np.flatnonzero(supporting)
    typical = candidates[np.argsort(judged.af_probability[candidates])[len(candidates) // 2]]
    values = {name: float(column[typical]) for name, column in measured.items()}
    states = {name: str(column[typical]) for name, column in judged.states.items()}
    row = TABLE[judged.rows[typical]]
    if len(starts_s) == 1:
        reasons = [*explain(values, states, "the recording"), row.meaning]
    else:
        reasons = [
            _summarise(judged, label, len(episodes), burden, rules),
            describe_readable(readable_s / evidence.duration_s, "the recording") + ".",
            f"What follows was measured in a typical {SEGMENT_S:g} s, "
            f"from {format_time(starts_s[typical])}.",
            *explain(values, states, f"these {SEGMENT_S:g} s"),
            *([row.meaning] if row.label == label else []),
        ]
    enough = values["intervals"] >= MIN_INTERVALS
    readable = label != Label.UNREADABLE
    return Rhythm(
        label=label,
        af_probability=round(float(judged.af_probability[typical]), 4) if enough else None,
        ventricular_response=name_response(evidence.heart_rate) if readable else None,
        reasons=tuple(reasons),
        episodes=to_spans(episodes),
        af_burden=round(burden, 4),
        unreadable=to_spans(evidence.unreadable),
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
        return f"{counted}, filling {burden:.1%} of the readable time (the AF burden)."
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
