"""`analyze`, and the choice among the ways of deciding a rhythm."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from numpy.typing import ArrayLike

from delineate.analysis import Analysis, analyze_recording
from delineate.baselines import load_baseline
from delineate.errors import InputError
from delineate.model import Model, load_model
from delineate.recording import Recording
from delineate.rhythm.calibration import Calibration, load_calibration
from delineate.rhythm.paper import apply_paper_rule

_BASELINES = ("autoencoder", "jitter-mlp", "srqa")
METHODS = ("rules", "paper", *_BASELINES)

ModelChoice = Model | str | PathLike[str] | None


def analyze(
    recording: Recording | ArrayLike,
    fs: float | None = None,
    *,
    model: ModelChoice = None,
    method: str = "rules",
    calibration: Calibration | str | PathLike[str] | None = None,
    threads: int | None = None,
) -> Analysis:
    """Find the waves, the beats and the rhythm of a single-lead ECG.

    Args:
        recording: What `delineate.read` returns, or the samples of one lead in any unit.
        fs: The sampling rate in Hz, for samples.
        model: A model folder; by default the shipped model.
        method: How the rhythm is decided: rules, paper, autoencoder, jitter-mlp or srqa.
        calibration: A correction of the RR intervals, or its file.
        threads: For a long recording; by default one a core.

    >>> from delineate.datasets.simulation import simulate
    >>> result = analyze(simulate("af").recording.signal, fs=250)
    >>> print(result.rhythm.label)
    AF
    """
    loaded = load_model(model)
    identify(loaded, method)
    if threads is not None and threads < 1:
        raise InputError(f"threads is {threads}; give 1 or more, or leave it out.")
    if calibration is not None and not isinstance(calibration, Calibration):
        calibration = load_calibration(Path(calibration))
    analysis = analyze_recording(_as_recording(recording, fs), loaded, calibration, threads)
    return apply_method(analysis, method, loaded)


def apply_method(analysis: Analysis, method: str, model: ModelChoice = None) -> Analysis:
    """Decide the rhythm of a result of the rules again, by another method on the same beats."""
    if method == "rules":
        return analysis
    model_id = identify(model, method)
    if method == "paper":
        rhythm = apply_paper_rule(analysis.beats, analysis.rhythm, analysis.recording.duration_s)
    else:
        rhythm = load_baseline(method, load_model(model).folder).classify(analysis)
    return replace(analysis, rhythm=rhythm, method=method, model_id=model_id)


def identify(model: ModelChoice, method: str) -> str:
    """Return the model id that a result would carry."""
    if method not in METHODS:
        raise InputError(f"There is no method {method!r}; choose one of {', '.join(METHODS)}.")
    loaded = load_model(model)
    if method in _BASELINES:
        return f"{loaded.id}+{load_baseline(method, loaded.folder).id}"
    return loaded.id


def _as_recording(recording: Recording | ArrayLike, fs: float | None) -> Recording:
    if isinstance(recording, str | PathLike):
        raise InputError(
            "analyze takes samples, not a file name; use analyze(delineate.read(path))."
        )
    if not isinstance(recording, Recording):
        if fs is None:
            raise InputError(
                "Samples need their sampling rate; call analyze(signal, fs=...) in Hz."
            )
        return Recording(recording, fs)
    if fs is not None and fs != recording.fs:
        raise InputError(
            f"fs={fs} contradicts the recording's {recording.fs:g} Hz; leave it out, "
            "or give it to delineate.read."
        )
    return recording
