"""The one interface of the published methods: call the units, then the recording by them."""

import hashlib
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from delineate.arrays import Floats, find_runs
from delineate.bundled import CHECKPOINTS
from delineate.errors import InputError
from delineate.rhythm.methods.catalogue import METHODS
from delineate.rhythm.methods.predictor import AF, NOT_AF, OTHER
from delineate.rhythm.methods.series import MIN_INTERVALS, BeatSeries, Delineated
from delineate.rhythm.methods.weights import Weights, read_weights, to_bytes, weights_path
from delineate.rhythm.verdict import Label, Rhythm, Span, name_response

_LABELS = np.array([Label.NSR, Label.AF, Label.OTHER])  # by class


class Baseline:
    """A published method with its trained weights.

    Attributes:
        id: The method's name and a digest of its weights.
    """

    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._method = METHODS[weights.method]
        self.id = f"{weights.method}-{hashlib.sha256(to_bytes(weights)).hexdigest()[:8]}"

    def call(self, analysis: Delineated) -> pd.DataFrame:
        """Return a row for each beat, segment or window: time_s, af_probability and label."""
        time_s, probabilities = self._predict(BeatSeries.of(analysis))
        labels = _LABELS[self._weights.predictor.decide(probabilities)]
        return pd.DataFrame(
            {"time_s": time_s, "af_probability": probabilities[:, AF], "label": labels}
        )

    def classify(self, analysis: Delineated) -> Rhythm:
        """Decide each stretch of up to a minute by its units. One AF stretch makes it AF."""
        series = BeatSeries.of(analysis)
        time_s, probabilities = self._predict(series)
        response, unreadable = name_response(analysis.heart_rate), analysis.rhythm.unreadable
        if not len(time_s):
            reason = (
                f"{self._method.title} found no {self._method.unit} to call: it needs "
                f"{MIN_INTERVALS} RR intervals between clean beats within a minute."
            )
            return Rhythm(Label.UNREADABLE, None, response, (reason,), unreadable=unreadable)

        edges_s = series.edges_s
        stretch = np.searchsorted(edges_s[1:-1], time_s, "right")
        means = pd.Series(probabilities[:, AF]).groupby(stretch).mean()
        scores = means.reindex(range(len(edges_s) - 1)).to_numpy()
        in_af = scores >= self._weights.threshold
        starts, ends = (edges_s[index].tolist() for index in find_runs(in_af))
        overall = probabilities.mean(0)
        is_other = len(overall) > OTHER and overall[OTHER] > overall[NOT_AF]
        return Rhythm(
            label=Label.AF if in_af.any() else Label.OTHER if is_other else Label.NSR,
            af_probability=float(means.max()),
            ventricular_response=response,
            reasons=self._explain(probabilities, scores[np.isfinite(scores)]),
            episodes=tuple(map(Span, starts, ends)),
            af_burden=float(in_af.sum() / len(means)),
            unreadable=unreadable,
        )

    def _predict(self, series: BeatSeries) -> tuple[Floats, Floats]:
        called = [
            (series.time_s[units.beat], self._weights.predictor.predict(units.features))
            for units in self._method.extract(series, **self._weights.features)
            if len(units.beat)
        ]
        if not called:
            return np.empty(0), np.empty((0, 2))
        time_s, probabilities = map(np.concatenate, zip(*called, strict=True))
        return time_s, probabilities.astype(float)

    def _explain(self, probabilities: Floats, scores: Floats) -> tuple[str, ...]:
        (_, title, unit), threshold = self._method, self._weights.threshold
        count, calls = len(probabilities), probabilities.argmax(1)
        where = f"{count} {unit}{'s' * (count > 1)}"
        if len(scores) == 1:
            first = f"{title} gives AF a probability of {scores[0]:.2f} over {where}"
        else:
            first = (
                f"{title} finds AF in {(scores >= threshold).sum()} of {len(scores)} stretches "
                f"({where}), with a probability of at most {scores.max():.2f}"
            )
        if probabilities.shape[1] > OTHER:
            last = f"Another rhythm is likeliest for {(calls == OTHER).sum()} of {where}."
        else:
            last = "This method has two classes: whatever is not AF is called NSR."
        return f"{first}; AF begins at {threshold:.2f}.", last


def load_baseline(name: str, folder: str | Path | None = None) -> Baseline:
    """Load a method's weights from a model folder, or the shipped ones where it has none."""
    if name not in METHODS:
        raise InputError(f"There is no baseline {name!r}; choose one of {', '.join(METHODS)}.")
    path = weights_path(Path(folder or CHECKPOINTS), name)
    if not path.exists():
        path = weights_path(CHECKPOINTS, name)
    return _load(path.resolve(), name, path.stat().st_mtime_ns if path.exists() else 0)


@lru_cache(maxsize=8)
def _load(path: Path, name: str, _modified_ns: int) -> Baseline:
    return Baseline(read_weights(path, name))
