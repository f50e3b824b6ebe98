"""Three findings from the measurements, and the table that turns them into a label.

A *finding* answers one question about a segment of a recording: are there P waves, is the
ventricular response irregular, and is the quality good? It has a score from 0 to 1, which a
threshold turns into a *state*, such as "absent".
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from delineate.arrays import Bools, Floats, Ints, Strings
from delineate.errors import InputError
from delineate.rhythm.measurements import Measurements
from delineate.rhythm.verdict import Label

MIN_INTERVALS = 4  # the fewest RR intervals that can show a rhythm
_FLUTTER_DOUBT = 0.15  # AF gives way to flutter gradually, over so much to each side of the limit
_AF_IN_FLUTTER = 0.1  # what plain flutter waves leave of the probability of AF
_PATTERNED_SCORE = 0.25  # the highest irregularity of RR intervals that repeat: well short of AF


class Row(NamedTuple):
    """A row of the decision table. None matches any state."""

    quality: str | None
    p_waves: str | None
    irregularity: str | None
    af: str | None
    label: Label
    meaning: str


# The first row that matches decides.
# fmt: off
TABLE = (
    #   quality  P waves    response     AF
    Row("poor",  None,      None,        None,       Label.UNREADABLE,
        "The signal is too poor to tell the rhythm."),
    Row(None,    "absent",  "irregular", "likely",   Label.AF,
        "No steady P waves, and beats at random intervals: atrial fibrillation."),
    Row(None,    "present", "regular",   "unlikely", Label.NSR,
        "P waves lead the beats: sinus rhythm."),
    Row(None,    "present", "irregular", "unlikely", Label.NSR,
        "P waves lead the beats: sinus rhythm, although an uneven one."),
    Row(None,    None,      None,        "unlikely", Label.OTHER,
        "Not AF, but no plain, steady P waves either: another rhythm, or P waves hard to see."),
    Row(None,    None,      None,        None,       Label.OTHER,
        "The evidence shows neither AF nor sinus rhythm clearly."),
)
# fmt: on


@dataclass(frozen=True)
class Scorecard:
    """A finding's score: the logistic of `bias` plus the points of each measurement.

    A measurement's points run on straight lines through (`at`, `points`), and level beyond them.
    One that could not be measured gets the points of its `typical` value.
    """

    bias: float
    measurements: dict[str, dict[str, Any]]

    def score(self, measured: Measurements) -> Floats:
        """Return each segment's score, from 0 to 1."""
        total = np.full(len(measured["beats"]), self.bias, float)
        for name, card in self.measurements.items():
            values = np.where(np.isnan(measured[name]), card["typical"], measured[name])
            total += np.interp(values, card["at"], card["points"])
        return logistic(total)


@dataclass(frozen=True)
class Thresholds:
    """Where scores and probabilities turn into states. conf/rules explains each."""

    noise: float
    quality: float
    p_present: float
    p_absent: float
    steady_pr_share: float
    irregular: float
    af: float
    doubt: float
    episode_mean: float
    episode_edge: float
    shortest_episode_s: float
    pattern: float = 0.0
    # These apply only to a labeler with extra outputs.
    flutter: float = 0.1
    flutter_not_af: float = 0.5
    svt: float = 0.2
    ventricular_fibrillation: float = 0.7
    paced: float = 0.5
    not_ecg: float = 0.5
    wrong_rate: float = 0.6


@dataclass(frozen=True)
class Judged:
    """For each segment: the findings' scores and states, and the table's row."""

    scores: dict[str, Floats]
    states: dict[str, Strings]
    af_probability: Floats
    rows: Ints

    def called(self, label: Label) -> Bools:
        """Tell which segments the table gives a label."""
        called: Bools = np.array([row.label == label for row in TABLE])[self.rows]
        return called


@dataclass(frozen=True)
class Rules:
    """The contents of a model's rules.json."""

    findings: dict[str, Scorecard]
    thresholds: Thresholds

    @classmethod
    def parse(cls, stored: dict[str, Any]) -> "Rules":
        """Make the rules from the parsed JSON."""
        try:
            names = ("p_waves", "irregularity", "quality")
            findings = {name: Scorecard(**stored["findings"][name]) for name in names}
            return cls(findings, Thresholds(**stored["thresholds"]))
        except (KeyError, TypeError) as error:
            raise InputError(
                f"The model's rules.json is incomplete ({error}); "
                "fit it again with `delineate train experiment=rules`."
            ) from error

    def judge(self, measured: Measurements) -> Judged:
        """Score the findings of each segment, and look its states up in the table."""
        limits = self.thresholds
        scores = {name: card.score(measured) for name, card in self.findings.items()}
        scores["irregularity"] = _forgive_patterns(scores["irregularity"], measured, limits)
        states = _name_states(scores, measured, limits)
        probability = _estimate_af_probability(scores, measured, limits)
        short_of_af = np.where(probability >= limits.doubt, "possible", "unlikely")
        af = np.where(probability >= limits.af, "likely", short_of_af)
        return Judged(scores, states, probability, _find_rows(states | {"af": af}))


def _forgive_patterns(irregularity: Floats, measured: Measurements, limits: Thresholds) -> Floats:
    """Cap the score where RR intervals repeat after two or three beats, as in bigeminy."""
    unexplained = measured["rr_unpatterned_share"] / (measured["rr_change_share"] + 1e-6)
    patterned = unexplained < limits.pattern
    return np.where(patterned, np.minimum(irregularity, _PATTERNED_SCORE), irregularity)


def _name_states(
    scores: dict[str, Floats], measured: Measurements, limits: Thresholds
) -> dict[str, Strings]:
    """Turn each finding's scores into words."""
    p_leads_qrs = measured["steady_pr_share"] >= limits.steady_pr_share
    p_present = (scores["p_waves"] >= limits.p_present) & p_leads_qrs
    p_otherwise = np.where(scores["p_waves"] < limits.p_absent, "absent", "unclear")
    irregular = scores["irregularity"] >= limits.irregular
    good = (scores["quality"] >= limits.quality) & (measured["intervals"] >= MIN_INTERVALS)
    return {
        "p_waves": np.where(p_present, "present", p_otherwise),
        "irregularity": np.where(irregular, "irregular", "regular"),
        "quality": np.where(good, "good", "poor"),
    }


def _estimate_af_probability(
    scores: dict[str, Floats], measured: Measurements, limits: Thresholds
) -> Floats:
    """AF is two things at once: no P waves, and an irregular response.

    So is flutter with a changing block, which only its waves tell apart.
    """
    probability: Floats = (1 - scores["p_waves"]) * scores["irregularity"]
    flutter = np.nan_to_num(measured["flutter"])  # a model without extra outputs sees none
    flutter_range = limits.flutter_not_af + np.array([-_FLUTTER_DOUBT, _FLUTTER_DOUBT])
    probability *= np.interp(flutter, flutter_range, [1, _AF_IN_FLUTTER])
    return probability


def _find_rows(states: dict[str, Strings]) -> Ints:
    """Return the index of the first row of `TABLE` that each segment matches."""
    matches = np.ones((len(TABLE), len(states["af"])), bool)
    for match, row in zip(matches, TABLE, strict=True):
        for name, state in states.items():
            wanted = getattr(row, name)
            if wanted is not None:
                match &= state == wanted
    rows: Ints = matches.argmax(axis=0)
    return rows


def logistic(values: Floats) -> Floats:
    """Return 1 / (1 + exp(-values)), in a form that cannot overflow."""
    squashed: Floats = (1 + np.tanh(values / 2)) / 2
    return squashed
