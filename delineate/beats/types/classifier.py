"""Beat types from their features, by a small perceptron that a model folder carries."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load
from scipy.special import softmax

from delineate.arrays import Floats
from delineate.beats.intervals import Beats
from delineate.beats.types.features import Features
from delineate.errors import InputError
from delineate.model import BEAT_CLASSIFIER, Model
from delineate.preprocess.settings import BEAT_TYPES

CLASSIFIED = (*BEAT_TYPES, "artefact")  # an artefact is something that was marked but is no beat
_LETTERS = np.array([name if len(name) == 1 else "Q" for name in CLASSIFIED])
_UNDECIDED = 0.5  # a beat whose likeliest type is less likely than this is Q


@dataclass(frozen=True)
class BeatClassifier:
    """One hidden layer of rectified units, and a softmax over `CLASSIFIED`.

    Attributes:
        feature_weights: For each feature's name, its weight in each hidden unit.
    """

    feature_weights: dict[str, Floats]
    hidden_bias: Floats
    output_weights: Floats
    output_bias: Floats

    def predict(self, features: Features) -> Floats:
        """Return (beats, 5) probabilities."""
        if not features:
            return np.empty((0, len(CLASSIFIED)), np.float32)
        inputs = np.array([features[name] for name in self.feature_weights], np.float32).T
        weights = np.array(list(self.feature_weights.values()))
        hidden = np.maximum(inputs @ weights + self.hidden_bias, 0)
        logits = hidden @ self.output_weights + self.output_bias
        probabilities: Floats = softmax(logits, axis=1)
        return probabilities

    def to_tensors(self) -> dict[str, Floats]:
        named = {f"feature.{name}": row for name, row in self.feature_weights.items()}
        others = ("hidden_bias", "output_weights", "output_bias")
        return named | {name: getattr(self, name) for name in others}


@lru_cache(maxsize=4)
def load_classifier(model: Model) -> BeatClassifier | None:
    """Return a model's classifier, or None if it cannot type beats."""
    if model.beat_classifier is None or not model.has_extra_outputs:
        return None
    try:
        tensors = load(model.beat_classifier)
        names = sorted(name for name in tensors if name.startswith("feature."))
        feature_weights = {name.removeprefix("feature."): tensors.pop(name) for name in names}
        return BeatClassifier(feature_weights, **tensors)
    except (SafetensorError, TypeError) as error:
        path = model.folder / BEAT_CLASSIFIER
        raise InputError(f"{path} is damaged ({error}); copy it again.") from error


def type_beats(
    beats: Beats, probabilities: Floats | None, given: Mapping[int, str] | None = None
) -> Beats:
    """Add `beat_type`: the likeliest, or Q if the beat is paced, unreadable or undecided.

    Args:
        given: A reviewer's types, each by a sample index in its QRS. `type_is_given` marks them.
    """
    types = np.full(len(beats["readable"]), "Q")
    if probabilities is not None:
        decided = beats["readable"] & (probabilities.max(axis=1, initial=0) >= _UNDECIDED)
        types = np.where(decided, _LETTERS[probabilities.argmax(axis=1)], "Q")
    is_given = np.zeros(len(types), bool)
    if given and len(types):
        samples, given_types = np.array(list(given)), np.array(list(given.values()))
        rows = np.searchsorted(beats["qrs_onset"], samples, "right") - 1
        in_qrs = (rows >= 0) & (samples <= beats["qrs_offset"][rows])
        types[rows[in_qrs]], is_given[rows[in_qrs]] = given_types[in_qrs], True
    return beats | {"beat_type": types, "type_is_given": is_given}
