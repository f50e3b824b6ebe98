"""A model's rules: the scorecards that turn measurements into scores, and their thresholds.

A *finding* answers one question about a segment of a recording, with a score from 0 to 1: are there
P waves, is the ventricular response irregular, is the quality good, and does it look like flutter,
SVT or pacing?
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.rhythm.measurements import Measurements

FINDINGS = ("p_waves", "irregularity", "quality")
LOOKS = ("flutter", "svt", "paced")  # without its scorecard, the labeler's judgement is the score
_PATTERNED_SCORE = 0.25  # the highest irregularity of RR intervals that repeat: well short of AF

Scores = dict[str, Floats]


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
    """Where scores turn into facts. conf/rules explains each."""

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
    suspicion: float = 0.2
    paced_suspicion: float = 0.2


@dataclass(frozen=True)
class Rules:
    """The contents of a model's rules.json."""

    findings: dict[str, Scorecard]
    thresholds: Thresholds

    @classmethod
    def parse(cls, stored: dict[str, Any]) -> "Rules":
        """Make the rules from the parsed JSON."""
        try:
            names = [*FINDINGS, *(name for name in LOOKS if name in stored["findings"])]
            findings = {name: Scorecard(**stored["findings"][name]) for name in names}
            return cls(findings, Thresholds(**stored["thresholds"]))
        except (KeyError, TypeError) as error:
            raise InputError(
                f"The model's rules.json is incomplete ({error}); "
                "fit it again with `delineate train experiment=rules`."
            ) from error

    def score(self, measured: Measurements) -> Scores:
        """Score the findings of each segment."""
        scores = {name: np.nan_to_num(measured[name]) for name in LOOKS}
        scores |= {name: card.score(measured) for name, card in self.findings.items()}
        # RR intervals that repeat after two or three beats, as in bigeminy, are not irregular.
        unexplained = measured["rr_unpatterned_share"] / (measured["rr_change_share"] + 1e-6)
        highest = np.where(unexplained < self.thresholds.pattern, _PATTERNED_SCORE, 1)
        return scores | {"irregularity": np.minimum(scores["irregularity"], highest)}


def logistic(values: Floats) -> Floats:
    """Return 1 / (1 + exp(-values)), in a form that cannot overflow."""
    squashed: Floats = (1 + np.tanh(values / 2)) / 2
    return squashed
