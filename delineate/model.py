"""A model folder: the labeler, its preprocessing settings and the rules."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import onnxruntime

from delineate.arrays import Floats
from delineate.bundled import CHECKPOINTS
from delineate.errors import InputError
from delineate.preprocess.settings import APPEARANCES, JUDGEMENTS, Preprocessing

# Format 2 brought the extra outputs and `scale_floor`, and 3 `sparse_windows` and `paper_windows`.
FORMAT_VERSION = 3
MANIFEST, ONNX, WEIGHTS, RULES = "model.json", "labeler.onnx", "labeler.safetensors", "rules.json"
BEAT_CLASSIFIER = "beat_types.safetensors"
OUTPUTS = ("classes", "judgements", "appearances", "beat_types")  # a network has 1, 2 or all 4


class Outputs(NamedTuple):
    """The labeler's probabilities for n windows.

    Attributes:
        classes: (n, 5, 370).
        judgements: (n, 9): `JUDGEMENTS`, then `APPEARANCES`. NaN for those that the model lacks.
        beat_types: (n, 37, 4); None where the model lacks them.
    """

    classes: Floats
    judgements: Floats
    beat_types: Floats | None


@dataclass(frozen=True, eq=False)
class Model:
    """A loaded model folder. Threads may share one.

    Attributes:
        id: A digest of the files that decide a result.
        manifest, rules: The contents of model.json and rules.json.
        beat_classifier: The contents of beat_types.safetensors, if the folder has one.
    """

    folder: Path
    id: str
    preprocessing: Preprocessing
    manifest: dict[str, Any]
    rules: dict[str, Any]
    _session: onnxruntime.InferenceSession
    beat_classifier: bytes | None = None

    def __repr__(self) -> str:
        return f"Model({str(self.folder)!r}, id={self.id!r})"

    def __reduce__(self) -> tuple[object, tuple[Path]]:
        return load_model, (self.folder,)

    def run(self, windows: Floats) -> tuple[Floats, Floats]:
        """Return (n, 5, 370) class probabilities, and (n, 2) for fibrillation and for noise."""
        outputs = self.label(windows)
        return outputs.classes, outputs.judgements[:, : len(JUDGEMENTS)]

    @cached_property
    def has_extra_outputs(self) -> bool:
        """Whether the labeler gives appearances and beat types, which events are found from."""
        return len(self._session.get_outputs()) == len(OUTPUTS)

    def label(self, windows: Floats) -> Outputs:
        """Run the labeler on (n, 370) windows."""
        classes, *others = self._session.run(None, {"windows": windows})
        if len(others) == len(OUTPUTS) - 1:
            return Outputs(classes, np.hstack(others[:2]), others[2])
        judgements = np.full((len(windows), len(JUDGEMENTS + APPEARANCES)), np.nan, np.float32)
        judgements[:, : len(JUDGEMENTS)] = others[0] if others else (np.nan, 0)
        return Outputs(classes, judgements, None)


def load_model(folder: Model | str | PathLike[str] | None = None) -> Model:
    """Load a model folder, by default the shipped one. Nothing in it is run as Python."""
    if isinstance(folder, Model):
        return folder
    path = CHECKPOINTS if folder is None else Path(folder).resolve()
    if not (path / MANIFEST).exists() and (path / "model" / MANIFEST).exists():
        path /= "model"  # the folder of a training run
    try:
        stamps = tuple((path / name).stat().st_mtime_ns for name in (MANIFEST, ONNX, RULES))
    except OSError as error:
        raise InputError(
            f"{path} is not a model folder, as it has no {Path(error.filename).name}; "
            "give the folder that `delineate train` wrote."
        ) from error
    if (path / BEAT_CLASSIFIER).exists():
        stamps += ((path / BEAT_CLASSIFIER).stat().st_mtime_ns,)
    return _load(path, stamps)


@lru_cache(maxsize=4)
def _load(folder: Path, _stamps: tuple[int, ...]) -> Model:
    manifest, rules = _read_json(folder / MANIFEST), _read_json(folder / RULES)
    graph = (folder / ONNX).read_bytes()
    options = onnxruntime.SessionOptions()
    # Threads that each run their own batch are much faster than threads that share one.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    try:
        preprocessing = Preprocessing(**manifest["preprocessing"])
        session = onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"])
    except Exception as error:  # ONNX Runtime's errors have no narrower base
        cause = str(error).partition("\n")[0]
        raise InputError(f"The model in {folder} is damaged ({cause}); copy it again.") from error
    settings = json.dumps([manifest["preprocessing"], rules], sort_keys=True).encode()
    path = folder / BEAT_CLASSIFIER
    classifier = path.read_bytes() if path.exists() else None
    digest = hashlib.sha256(graph + settings + (classifier or b"")).hexdigest()[:12]
    return Model(folder, digest, preprocessing, manifest, rules, session, classifier)


def _read_json(path: Path) -> dict[str, Any]:
    try:
        content: dict[str, Any] = json.loads(path.read_bytes())
        version = int(content["format_version"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}); copy it again.") from error
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format {version}, from a newer release; upgrade delineate.")
    return content
