"""The verdict on AF and sinus rhythm for a whole recording.

The rules judge *segments*: all of a short recording, or 30 s around every 5 s of a long one. The
verdict's probability, findings and reasons are those of the segment most typical of its label.
"""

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

_LEAST_READABLE_S = 15.0  # a long recording with less in readable segments gets no rhythm


def decide_rhythm(evidence: Evidence, rules: Rules) -> Rhythm:
    """Judge each segment, find the episodes, and explain the segment most typical of the label."""
    starts_s, ends_s = cut_segments(evidence.duration_s)
    measured = measure_segments(evidence, starts_s, ends_s)
    judged = rules.judge(measured)
    episodes = find_episodes(judged, evidence, rules.thresholds)
    in_episode = contains(episodes, (starts_s + ends_s) / 2)
    label, supporting = _choose_label(judged, in_episode)

    whole_s = np.array([[0, evidence.duration_s]])
    readable_s = readable_seconds(whole_s, evidence)[0]
    af_s = readable_seconds(episodes, evidence).sum()
    burden = float(af_s / max(readable_s, 1e-9))

    typical = _choose_typical(judged, supporting)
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
        findings=_list_findings(judged, typical, values, rules) if enough else (),
    )


def _choose_label(judged: Judged, in_episode: Bools) -> tuple[Label, Bools]:
    """Return the recording's label, and the segments that speak for it."""
    if in_episode.any():
        plain_af = in_episode & judged.called(Label.AF)
        return Label.AF, plain_af if plain_af.any() else in_episode
    poor, sinus = judged.called(Label.UNREADABLE), judged.called(Label.NSR)
    readable_count = (~poor).sum()
    if poor.any() and readable_count * STEP_S < _LEAST_READABLE_S:
        return Label.UNREADABLE, poor
    if sinus.sum() > readable_count / 2:
        return Label.NSR, sinus
    return Label.OTHER, ~poor & ~sinus


def _choose_typical(judged: Judged, supporting: Bools) -> int:
    """Return the supporting segment that has their median probability of AF."""
    segments = np.flatnonzero(supporting)
    by_probability = segments[np.argsort(judged.af_probability[segments])]
    return int(by_probability[len(segments) // 2])


def _summarise(judged: Judged, label: Label, episodes: int, burden: float, rules: Rules) -> str:
    """Say in a sentence how much of a long recording is AF, or else sinus rhythm."""
    if label == Label.UNREADABLE:
        return "Too little of the recording is readable."
    if episodes:
        counted = "1 AF episode" if episodes == 1 else f"{episodes} AF episodes"
        return f"{counted}, filling {burden:.1%} of the readable time (the AF burden)."
    sinus = judged.called(Label.NSR).sum() / (~judged.called(Label.UNREADABLE)).sum()
    return (
        f"No AF episode of {rules.thresholds.shortest_episode_s:g} s or more; "
        f"the P waves and RR intervals fit sinus rhythm in {sinus:.0%} of the readable time."
    )


def _list_findings(
    judged: Judged, segment: int, values: dict[str, float], rules: Rules
) -> tuple[Finding, ...]:
    """Return a segment's findings, each with those of its measurements that are known."""
    limits = rules.thresholds
    states = {name: str(column[segment]) for name, column in judged.states.items()}
    thresholds = {
        "p_waves": limits.p_absent if states["p_waves"] == "absent" else limits.p_present,
        "irregularity": limits.irregular,
        "quality": limits.quality,
    }
    findings = []
    for name, card in rules.findings.items():
        score = round(float(judged.scores[name][segment]), 4)
        known = [key for key in card.measurements if np.isfinite(values[key])]
        measurements = {key: round(values[key], 4) for key in known}
        findings.append(Finding(name, score, thresholds[name], states[name], measurements))
    return tuple(findings)
