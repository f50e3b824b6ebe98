"""What was found in a recording, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from delineate.arrays import Floats
from delineate.model import Model
from delineate.preprocess.settings import Preprocessing
from delineate.preprocess.stretch import denoised_samples
from delineate.recording import Recording
from delineate.rhythm.verdict import Rhythm


@dataclass(frozen=True, eq=False)
class Result:
    """What was found in a recording. Positions are its sample indices.

    Attributes:
        recording: Of several leads, the one that shows the rhythm best.
        waves: A row a wave: wave ("p", "qrs", "t"), onset, peak, offset, confidence.
        beats: A row a QRS complex, with its P and T wave and its intervals.
        heart_rate: The mean, in beats a minute; None without an RR interval, or if unreadable.
        notes: What the analysis left out or could not tell, in sentences for the user.
        by_lead: Of several leads, each one's own result; otherwise empty.
        leads_used: Of several leads, the share of the time for which each one had a vote.
    """

    recording: Recording
    waves: pd.DataFrame
    beats: pd.DataFrame
    rhythm: Rhythm
    heart_rate: float | None
    model_id: str
    method: str
    settings: dict[str, Any]
    notes: tuple[str, ...] = ()
    by_lead: Mapping[str, "Result"] = field(default_factory=dict)
    leads_used: dict[str, float] = field(default_factory=dict)
    _model: Model | None = None

    def __repr__(self) -> str:
        rate = "" if self.heart_rate is None else f" at {self.heart_rate:.0f} a minute"
        found = f"{self.rhythm.label}, {len(self.beats)} beats{rate}"
        return f"{type(self).__name__}({self.recording.name!r}, {found})"

    def denoised(self, start: int = 0, stop: int | None = None) -> Floats:
        """Return samples as the labeler saw them, at the recording's rate and in its units."""
        settings = Preprocessing(**self.settings["preprocessing"])
        stop = len(self.recording) if stop is None else stop
        return denoised_samples(self.recording, start, stop, settings)
