"""A trained baseline on disk: one safetensors file, with its settings as JSON in the header."""

import json
from dataclasses import dataclass
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np
from safetensors import SafetensorError, safe_open
from safetensors.numpy import save

from delineate.atomic import atomic_path
from delineate.errors import InputError
from delineate.rhythm.methods.catalogue import METHODS
from delineate.rhythm.methods.predictor import Predictor

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Weights:
    """What training leaves.

    Attributes:
        features: The arguments of the method's `extract`.
        threshold: A stretch is AF where the mean probability of its units reaches this.
    """

    method: str
    features: dict[str, Any]
    predictor: Predictor
    threshold: float


def weights_path(model_folder: Path, method: str) -> Path:
    return model_folder / "baselines" / f"{method}.safetensors"


def to_bytes(weights: Weights) -> bytes:
    header = {
        "format_version": FORMAT_VERSION,
        "method": weights.method,
        "features": weights.features,
        "classifier": weights.predictor.classifier,
        "cutoff": weights.predictor.cutoff,
        "threshold": weights.threshold,
    }
    arrays = {name: np.ascontiguousarray(array) for name, array in weights.predictor.arrays.items()}
    return save(arrays, {"baseline": json.dumps(header)})


def save_weights(weights: Weights, model_folder: Path) -> None:
    with atomic_path(weights_path(model_folder, weights.method)) as scratch:
        scratch.write_bytes(to_bytes(weights))


def read_weights(path: Path, method: str) -> Weights:
    try:
        with safe_open(path, "numpy") as file:  # type: ignore[no-untyped-call, unused-ignore]
            header = json.loads(file.metadata()["baseline"])
            arrays = {name: file.get_tensor(name) for name in list(file.keys())}
        if header["format_version"] != FORMAT_VERSION:
            raise ValueError(f"format version {header['format_version']}, not {FORMAT_VERSION}")
        if header["method"] != method:
            raise ValueError(f"they are those of {header['method']}")
        signature(METHODS[method].extract).bind(None, **header["features"])
        predictor = Predictor(header["classifier"], arrays, float(header["cutoff"]))
        predictor.predict(arrays["mean"][None])  # fails unless the arrays fit together
        return Weights(method, dict(header["features"]), predictor, float(header["threshold"]))
    except (OSError, SafetensorError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} holds no usable {method} weights ({error}); "
            f"make them again with `delineate train experiment={method}`."
        ) from error
