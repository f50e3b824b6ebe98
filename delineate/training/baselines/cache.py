"""Arrays that take minutes to compute, kept between the runs of a sweep."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from delineate.atomic import atomic_path
from delineate.rhythm.methods.predictor import Arrays


def cached(folder: Path, key: list[Any], compute: Callable[[], Arrays]) -> Arrays:
    """Return what `compute` gave for this key, computing it only the first time."""
    path = folder / f"{hashlib.sha256(json.dumps(key).encode()).hexdigest()[:16]}.npz"
    if not path.exists():
        arrays: dict[str, Any] = dict(compute())
        with atomic_path(path) as scratch:
            np.savez(scratch, **arrays)
    with np.load(path) as file:
        return dict(file)
