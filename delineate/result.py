"""What was found in a recording, as plain data."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from delineate.arrays import Bools, Floats
from delineate.beats.hrv import measure_hrv, withhold_hrv
from delineate.beats.spans import as_spans, contains
from delineate.errors import InputError
from delineate.intervals.axis import measure_qrs_axis
from delineate.intervals.dominant_beats import (
    MeasuredBeats,
    Origin,
    find_dominant_beats,
)
from delineate.intervals.flags import Flag, raise_flags
from delineate.intervals.medians import measure_medians
from delineate.model import Model, load_model
from delineate.preprocess.settings import Preprocessing
from delineate.preprocess.stretch import denoised_samples
from delineate.recording import Recording
from delineate.rhythm.verdict import EventKind, Label, Rhythm
from delineate.waves.probabilities import classify_samples, label_samples

# During these, the time between two beats is not the sinus node's.
_NOT_SINUS = (EventKind.FLUTTER, EventKind.SVT, EventKind.AV_BLOCK)
_SINUS_BESIDE_AF_S = 300.0  # a standard short-term recording
_MAX_AF_BURDEN = 0.5  # beyond this, what lies between the episodes is too likely to be AF as well
_KEPT_DENOISED_S = 125.0  # the pictures and the page read so short a trace many times over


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

    def __getstate__(self) -> dict[str, Any]:
        """Name the model by its folder, so that a result unpickles even where that is gone."""
        state = {each.name: getattr(self, each.name) for each in fields(self)}
        return state | {"_model": self._model and self._model.folder}

    def __setstate__(self, state: dict[str, Any]) -> None:
        defaults: dict[str, Any] = {"notes": (), "by_lead": {}, "leads_used": {}}
        model = _find_model(state.get("_model"), state["model_id"])
        self.__dict__.update(defaults | state | {"_model": model})

    @property
    def intervals(self) -> dict[str, float | None]:
        """The median RR, PR, QRS, QT, QTc and P of `measured_beats`, and their QRS axis."""
        return dict(self._intervals)

    @property
    def measured_beats(self) -> MeasuredBeats:
        """Where the intervals come from: the conducted beats of the commonest shape, if any."""
        origin, dominant = self._dominant
        return MeasuredBeats(origin, int(dominant.sum()))

    @cached_property
    def flags(self) -> tuple[Flag, ...]:
        """A long QT or PR, a wide QRS, and a QT that cannot be relied on; each with its reason."""
        return raise_flags(
            self._intervals,
            self.measured_beats,
            self.beats,
            self._dominant[1],
            self.rhythm,
            self._list_leads(),
            more_leads=not self.by_lead and self.recording.has_other_leads,
        )

    @property
    def hrv(self) -> dict[str, Any]:
        """Heart rate variability of the NN intervals. `reasons` says why a figure is None."""
        rhythm = self.rhythm
        if rhythm.label == Label.UNREADABLE:
            return withhold_hrv("The recording is unreadable.")
        times_s = self._time_beats()
        not_sinus = [event for event in rhythm.events if event.kind in _NOT_SINUS]
        left_out = contains(as_spans([*rhythm.episodes, *not_sinus]), times_s)
        left_out[1:] |= left_out[:-1].copy()  # an interval also depends on the beat before it
        nn_ms = np.where(left_out, np.nan, self.beats["nn_ms"].to_numpy(float))
        if rhythm.label == Label.AF:
            enough_sinus = rhythm.episodes and np.nansum(nn_ms) / 1000 >= _SINUS_BESIDE_AF_S
            if not enough_sinus or rhythm.af_burden > _MAX_AF_BURDEN:
                return withhold_hrv("In AF the sinus node does not set the RR intervals.")
        if len(nn_ms) and (self.beats["beat_type"].to_numpy(object) == "Q").all():
            return withhold_hrv("No beat is known to be normal: all are of type Q.")
        return measure_hrv(nn_ms, times_s)

    def denoised(self, start: int = 0, stop: int | None = None) -> Floats:
        """Return samples as the labeler saw them, at the recording's rate and in its units."""
        start, stop = self._clip(start, stop)
        if self.recording.duration_s <= _KEPT_DENOISED_S:
            return self._all_denoised[start:stop].copy()
        return self._denoise(start, stop)

    def labels(self, start: int = 0, stop: int | None = None) -> NDArray[np.str_]:
        """Return each sample's class: "p", "qrs" or "t" as in `waves`, "iso", or "pad" in gaps."""
        return classify_samples(self.recording, self.waves, *self._clip(start, stop))

    def probabilities(self, start: int = 0, stop: int | None = None) -> Floats:
        """Run the labeler again, and return a row a sample: p, qrs, t, iso and pad.

        This is the network's own output, before waves are chosen from it or corrected.
        """
        if self._model is None:
            raise InputError(
                f"Model {self.model_id}, which made this result, is not here; "
                "analyse result.recording again."
            )
        return label_samples(self.recording, self._model, *self._clip(start, stop))

    @cached_property
    def _dominant(self) -> tuple[Origin, Bools]:
        return find_dominant_beats(self.beats, self.rhythm)

    @cached_property
    def _intervals(self) -> dict[str, float | None]:
        dominant = self._dominant[1]
        axis = measure_qrs_axis(self._list_leads(), self.beats[dominant]) if self.by_lead else None
        return measure_medians(self.beats, dominant, self.rhythm) | {"qrs_axis_deg": axis}

    def _list_leads(self) -> list[Recording]:
        """Return the leads that had a vote."""
        return [self.by_lead[name].recording for name in self.leads_used] or [self.recording]

    @cached_property
    def _all_denoised(self) -> Floats:
        return self._denoise(0, len(self.recording))

    def _denoise(self, start: int, stop: int) -> Floats:
        settings = Preprocessing(**self.settings["preprocessing"])
        return denoised_samples(self.recording, start, stop, settings)

    def _time_beats(self) -> Floats:
        times_s: Floats = self.beats["r_peak"].to_numpy(float) / self.recording.fs
        return times_s

    def _clip(self, start: int, stop: int | None) -> tuple[int, int]:
        """Keep a range of samples within the recording, as `Recording.read` does."""
        length = len(self.recording)
        stop = length if stop is None else stop
        if not all(isinstance(edge, Real) and float(edge).is_integer() for edge in (start, stop)):
            raise InputError(
                f"start={start} and stop={stop} are not sample indices; "
                "for a time, give round(seconds * result.recording.fs)."
            )
        start = min(max(int(start), 0), length)
        return start, min(max(int(stop), start), length)


def _find_model(folder: Path | None, model_id: str) -> Model | None:
    """Return the model of an id from its old folder, or the shipped one if that is the same."""
    for place in (folder, None):
        with suppress(InputError):
            model = load_model(place)
            if model.id == model_id.partition("+")[0]:
                return model
    return None
