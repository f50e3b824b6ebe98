"""From features to class probabilities, with numpy alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

from delineate.arrays import Floats, Ints

Arrays = Mapping[str, NDArray[Any]]
NOT_AF, AF, OTHER = range(3)  # the classes, in the order of the probabilities
_BATCH = 512  # rows at a time, which bounds the distance matrices of the SVM and k-NN
_ACTIVATIONS: dict[str, Callable[[Floats], Floats]] = {
    "linear": lambda values: values,
    "relu": lambda values: np.maximum(values, 0),
    "tanh": np.tanh,
}


@dataclass(frozen=True)
class Predictor:
    """A standardisation, an encoder where the arrays hold one, and a classifier.

    Attributes:
        classifier: "linear", "relu" or "tanh" for dense layers, or "svm", "knn" or "cart".
        cutoff: With two classes, a row is AF from this probability on.
    """

    classifier: str
    arrays: Arrays
    cutoff: float = 0.5

    def predict(self, features: Floats) -> Floats:
        """Return a row of class probabilities for each row of features."""
        classify = _CLASSIFIERS.get(self.classifier, self._dense)
        inputs = encode(self.arrays, features)
        batches = np.split(inputs, range(_BATCH, len(inputs), _BATCH))
        return np.concatenate([classify(self.arrays, batch) for batch in batches])

    def decide(self, probabilities: Floats) -> Ints:
        """Return the class of each row of probabilities."""
        if probabilities.shape[1] > OTHER:
            return np.asarray(probabilities.argmax(1))
        return np.where(probabilities[:, AF] >= self.cutoff, AF, NOT_AF)

    def _dense(self, arrays: Arrays, inputs: Floats) -> Floats:
        return _probabilities(_run_layers(arrays, "classifier", self.classifier, inputs))


def encode(arrays: Arrays, features: Floats) -> Floats:
    """Standardise, and replace the waveform by its code. Later features pass the encoder by."""
    inputs: Floats = (features - arrays["mean"]) / arrays["scale"]
    if "encoder.0.weight" not in arrays:
        return inputs
    waveform, rest = np.hsplit(inputs, [arrays["encoder.0.weight"].shape[1]])
    return np.hstack([_run_layers(arrays, "encoder", "relu", waveform), rest])


def _run_layers(arrays: Arrays, name: str, activation: str, values: Floats) -> Floats:
    """Apply dense layers, with the activation between them and none after the last."""
    depth = sum(key.startswith(f"{name}.") for key in arrays) // 2
    for layer in range(max(depth, 1)):
        values = _ACTIVATIONS[activation](values) if layer else values
        values = values @ arrays[f"{name}.{layer}.weight"].T + arrays[f"{name}.{layer}.bias"]
    return values


def _probabilities(scores: Floats) -> Floats:
    """A single score is the log-odds of AF; several are one a class."""
    if scores.shape[1] == 1:
        scores = np.hstack([np.zeros_like(scores), scores])
    probabilities: Floats = softmax(scores, axis=1)
    return probabilities


def _squared_distances(inputs: Floats, points: Floats) -> Floats:
    inputs, points = inputs.astype(float), points.astype(float)
    distances: Floats = (inputs**2).sum(1)[:, None] - 2 * inputs @ points.T + (points**2).sum(1)
    return distances


def _svm(arrays: Arrays, inputs: Floats) -> Floats:
    kernel = np.exp(-arrays["gamma"] * _squared_distances(inputs, arrays["points"]))
    return _probabilities(kernel @ arrays["coefficients"] + arrays["intercepts"])


def _knn(arrays: Arrays, inputs: Floats) -> Floats:
    count = int(arrays["neighbours"].item())
    nearest = np.argpartition(_squared_distances(inputs, arrays["points"]), count - 1)[:, :count]
    votes: Floats = arrays["votes"][nearest].mean(1)
    return votes


def _cart(arrays: Arrays, inputs: Floats) -> Floats:
    """Walk every row down the tree. A child comes after its parent, and a leaf has none."""
    node = np.zeros(len(inputs), int)
    while len(rows := np.flatnonzero(arrays["children"][node].min(1) > node)):
        at = node[rows]
        right = inputs[rows, arrays["feature"][at]] > arrays["threshold"][at]
        node[rows] = arrays["children"][at, right.astype(int)]
    return arrays["votes"][node]


_CLASSIFIERS: dict[str, Callable[[Arrays, Floats], Floats]] = {
    "svm": _svm,
    "knn": _knn,
    "cart": _cart,
}
