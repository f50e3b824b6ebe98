"""The one table that names a rhythm, and the facts that its rows ask for.

Its first half gives each segment its *underlying* rhythm. Its second half lists what interrupts
that rhythm, from one beat to another.
"""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from delineate.arrays import Bools, Floats, Ints
from delineate.beats.table import BeatTable
from delineate.rhythm import interruptions
from delineate.rhythm.measurements import MIN_INTERVALS, Measurements
from delineate.rhythm.rules import LOOKS, Rules, Scores
from delineate.rhythm.verdict import RAPID_BPM, Part
from delineate.rhythm.verdict import RhythmKind as Kind

_PLAIN = 0.8  # a score, or a share of the beats, that leaves little room for another reading
_REGULAR_WAVES = 0.2  # the share of the power between the beats that flutter waves hold at least
# Even beats need a fixed block, so the waves have one phase at all of them. A changing block also
# changes the delay, and leaves less: the least `in_step`, at these changes of the RR interval.
_RR_CHANGES, _IN_STEP = (0.03, 0.11), (0.8, 0.1)
# With a high block, the flutter wave before each QRS can pass for a P wave. So waves that are as
# regular and as well in step as this stand by themselves.
_PLAIN_WAVES, _PLAIN_IN_STEP = 0.35, 0.95
_MANY_VENTRICULAR = 1 / 3  # of the beats; so many hide what the atria do
_AF_IN_FLUTTER = 0.1  # what flutter waves leave of the probability of AF


class Row(NamedTuple):
    """A segment has the rhythm of the first row whose facts all hold.

    Attributes:
        shortest_s: The smoothing keeps a stretch of this row from this length.
        evidence: The sentences of `wording` that its reason quotes, before the `conclusion`.
        is_plain: Whether a brief segment with this row is believed against the long one around it.
    """

    kind: Kind
    facts: str
    shortest_s: float
    evidence: str
    conclusion: str
    is_plain: bool = False


class Interruption(NamedTuple):
    """What `find` returns stands as it is, however short, `during` these underlying rhythms."""

    kind: Kind
    find: Callable[[BeatTable], list[Part]]
    during: Collection[Kind]
    needs_beats: bool = True


_AF = "No steady P waves, and beats at random intervals: atrial fibrillation."
_SINUS = "P waves lead the beats: sinus rhythm."
_P_AND_RR = "p_waves baseline intervals"
# fmt: off
ROWS = (
    Row(Kind.UNREADABLE, "poor", 20, "quality", "The signal is too poor to tell the rhythm."),
    Row(Kind.AF, "no_p_waves irregular plain_af", 8, _P_AND_RR, _AF, is_plain=True),
    Row(Kind.AF, "no_p_waves irregular sure_af", 20, _P_AND_RR, _AF),
    Row(Kind.AF, "no_p_waves irregular likely_af", 60, _P_AND_RR, _AF),
    Row(Kind.FLUTTER, "conducted like_flutter flutter_waves less_svt", 20, "flutter_waves", ""),
    Row(Kind.FLUTTER, "conducted plain_flutter_waves not_fast", 20, "flutter_waves", ""),
    Row(Kind.SVT, "conducted like_svt fast plain_svt", 8, "tachycardia", "", is_plain=True),
    Row(Kind.SVT, "conducted like_svt fast", 20, "tachycardia", ""),
    Row(Kind.PACED, "spikes", 20, "", "A pacing spike comes before most beats."),
    Row(Kind.PACED, "like_paced", 20, "pacing", ""),
    Row(Kind.UNCERTAIN, "maybe_flutter no_steady_pr", 30, "p_waves short_of_flutter",
        "It may be flutter, or a tremor that hides the P waves."),
    Row(Kind.UNCERTAIN, "conducted maybe_svt", 30, "tachycardia", "It may be SVT."),
    Row(Kind.UNCERTAIN, "maybe_paced", 30, "pacing", "It may be a paced rhythm."),
    Row(Kind.SINUS, "p_waves steady_pr no_af", 15, _P_AND_RR, _SINUS, is_plain=True),
    Row(Kind.SINUS, "p_waves steady_pr", 20, _P_AND_RR, _SINUS),
    Row(Kind.SINUS, "p_waves no_af", 20, _P_AND_RR, _SINUS),
    Row(Kind.UNCERTAIN, "no_af", 30, _P_AND_RR,
        "Too few steady P waves for sinus rhythm, and it is not AF: the P waves may be hard to "
        "see, or the rhythm junctional."),
    Row(Kind.UNCERTAIN, "irregular", 30, _P_AND_RR,
        "It may be AF: the beats are irregular, but there are signs of P waves."),
    Row(Kind.UNCERTAIN, "", 30, _P_AND_RR,
        "Too few steady P waves for sinus rhythm, and the beats are too orderly to be sure of AF."),
)
# fmt: on

_ANY = tuple(Kind)
_P_WAVES_COUNT = (Kind.SINUS, Kind.UNCERTAIN)
INTERRUPTIONS = (  # where two overlap, the first stands
    Interruption(Kind.VENTRICULAR_FIBRILLATION, interruptions.list_fibrillation, _ANY, False),
    Interruption(Kind.PAUSE, interruptions.list_silences, _ANY, False),
    Interruption(Kind.UNREADABLE, interruptions.list_unreadable, _ANY, False),
    Interruption(Kind.VENTRICULAR, interruptions.find_ventricular_runs, _ANY),
    Interruption(Kind.AV_BLOCK, interruptions.find_av_block, (*_P_WAVES_COUNT, Kind.PACED)),
    Interruption(Kind.PAUSE, interruptions.find_pauses, _ANY),
    Interruption(Kind.SVT, interruptions.find_supraventricular_runs, _P_WAVES_COUNT),
)


class Judged(NamedTuple):
    """For each segment: its scores, the facts that follow from them, and its probability of AF."""

    measured: Measurements
    scores: Scores
    facts: dict[str, Bools]
    af_probability: Floats

    def find_rows(self, ruled_out: Mapping[Kind, Bools] | None = None) -> Ints:
        """Return each segment's index into `ROWS`, passing over the kinds ruled out for it."""
        matches = np.ones((len(ROWS), len(self.af_probability)), bool)
        for match, row in zip(matches[:-1], ROWS, strict=False):
            for fact in row.facts.split():
                match &= self.facts[fact]
            if ruled_out and row.kind in ruled_out:
                match &= ~ruled_out[row.kind]
        rows: Ints = matches.argmax(axis=0)
        return rows


def judge(measured: Measurements, rules: Rules, is_strip: bool = True) -> Judged:
    """Score each segment, and tell which facts hold for it."""
    scores, limits = rules.score(measured), rules.thresholds
    flutter_waves = measured["atrial_regularity"] >= _REGULAR_WAVES
    flutter_waves &= measured["in_step"] >= np.interp(
        measured["rr_change_share"], _RR_CHANGES, _IN_STEP
    )
    # AF is two things at once: no P waves, and an irregular response. So is flutter with a
    # changing block, which only its waves tell apart.
    af = (1 - scores["p_waves"]) * scores["irregularity"]
    af *= np.where(flutter_waves & (scores["flutter"] >= limits.flutter_not_af), _AF_IN_FLUTTER, 1)
    p_leads_qrs = measured["steady_pr_share"] >= limits.steady_pr_share
    facts = {
        "poor": (scores["quality"] < limits.quality) | (measured["intervals"] < MIN_INTERVALS),
        "p_waves": (scores["p_waves"] >= limits.p_present) & p_leads_qrs,
        "no_p_waves": scores["p_waves"] < limits.p_absent,
        "steady_pr": measured["normal_steady_pr_share"] >= _PLAIN,
        "no_steady_pr": measured["normal_steady_pr_share"] < _PLAIN,
        "irregular": scores["irregularity"] >= limits.irregular,
        "plain_af": af >= max(_PLAIN, limits.af),
        "sure_af": af >= max(limits.episode_mean, limits.af),
        "likely_af": af >= (limits.af if is_strip else limits.episode_edge),
        "no_af": af < limits.doubt,
        "flutter_waves": flutter_waves,
        "plain_flutter_waves": (measured["atrial_regularity"] >= _PLAIN_WAVES)
        & (measured["in_step"] >= _PLAIN_IN_STEP),
        "conducted": measured["ventricular_share"] < _MANY_VENTRICULAR,
        "less_svt": scores["svt"] < scores["flutter"],
        "fast": measured["heart_rate_bpm"] > RAPID_BPM,
        "not_fast": measured["heart_rate_bpm"] <= RAPID_BPM,
        "plain_svt": scores["svt"] >= _PLAIN,
        "maybe_flutter": scores["flutter"] >= limits.suspicion,
        "maybe_svt": scores["svt"] >= limits.suspicion,
        "maybe_paced": scores["paced"] >= limits.paced_suspicion,
        "spikes": measured["spike_share"] >= interruptions.MOST,
    }
    facts |= {f"like_{name}": scores[name] >= getattr(limits, name) for name in LOOKS}
    return Judged(measured, scores, facts, af)
