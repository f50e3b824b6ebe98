"""The pipeline from a recording to its waves, beats and rhythm."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from delineate.beats.amplitudes import measure_amplitudes
from delineate.beats.intervals import (
    BEAT_COLUMNS,
    correct_qt,
    correct_qt_fridericia,
    measure_beats,
)
from delineate.errors import InputError
from delineate.model import Model, load_model
from delineate.recording import MultiLeadRecording, Recording
from delineate.result import Result
from delineate.rhythm.calibration import Calibration, load_calibration
from delineate.rhythm.decide import decide_rhythm
from delineate.rhythm.evidence import Evidence, find_gaps, find_unreadable, gather_evidence
from delineate.rhythm.methods.baseline import load_baseline
from delineate.rhythm.methods.tutuko import apply_paper_rule
from delineate.rhythm.rules import Rules
from delineate.rhythm.verdict import Span
from delineate.waves.chunks import scan_recording
from delineate.waves.select import select_waves

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_BASELINES = ("autoencoder", "jitter-mlp", "srqa")
METHODS = ("rules", "paper", *_BASELINES)

ModelChoice = Model | str | PathLike[str] | None


class Analysis(Result):
    """A result that can plot and save itself."""

    def plot(
        self,
        start_s: float | None = None,
        end_s: float | None = None,
        reference: pd.DataFrame | None = None,
        ax: "Axes | None" = None,
    ) -> "Figure":
        """Draw the waves on ECG paper, or a summary of a long recording; or into your own `ax`."""
        from delineate.report.figures.overlay import plot_analysis

        return plot_analysis(self, start_s, end_s, reference, ax)

    def to_dict(self) -> dict[str, Any]:
        """Return what NAME.json holds: plain types, and None for what is unknown."""
        from delineate.report.files.result_json import summarise

        return summarise(self)

    def _repr_html_(self) -> str:
        """Show the verdict, the figures and the trace in a notebook."""
        from delineate.report.notebook import format_html

        return format_html(self)

    def save(
        self,
        folder: str | PathLike[str],
        outputs: str | Sequence[str] | None = None,
        plot: str = "png",
        name: str | None = None,
    ) -> list[Path]:
        """Write the result, tables, annotations, overlay and review page, or those in `outputs`."""
        from delineate.report.save import save_analysis

        return save_analysis(self, Path(folder), outputs, plot, name)


def analyze(
    recording: Recording | MultiLeadRecording | ArrayLike,
    fs: float | None = None,
    *,
    leads: Sequence[str] | None = None,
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
    if leads is not None:
        assert fs is not None
        columns = zip(leads, np.asarray(recording).T, strict=True)
        recording = MultiLeadRecording({k: Recording(v, fs, lead=k) for k, v in columns})
    if isinstance(recording, MultiLeadRecording):
        return apply_method(_analyze_leads(recording, loaded, calibration), method, loaded)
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


def analyze_recording(
    recording: Recording,
    model: Model,
    calibration: Calibration | None = None,
    threads: int | None = None,
    waves: pd.DataFrame | None = None,
) -> Analysis:
    """Run the whole pipeline. `waves` replaces those that the labeler finds."""
    rules = Rules.parse(model.rules)
    waves, beats, evidence = measure_recording(
        recording, model, rules.thresholds.noise, calibration, threads, waves
    )
    rr_ms = evidence.rr_ms[np.isfinite(evidence.rr_ms)]
    heart_rate = float(60_000 / rr_ms.mean()) if len(rr_ms) else None
    rhythm = decide_rhythm(evidence, rules, heart_rate)
    settings = {
        "preprocessing": asdict(model.preprocessing),
        "thresholds": asdict(rules.thresholds),
        "calibration": calibration and asdict(calibration),
    }
    return Analysis(
        recording, waves, beats, rhythm, heart_rate, model.id, "rules", settings, _model=model
    )


def measure_recording(
    recording: Recording,
    model: Model,
    noise_limit: float,
    calibration: Calibration | None = None,
    threads: int | None = None,
    waves: pd.DataFrame | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame, Evidence]:
    """Return the waves, the beats, and the evidence that the rules are measured on."""
    scan = scan_recording(recording, model, threads)
    if waves is None:
        waves = select_waves(scan, recording)
    unreadable = find_unreadable(scan, recording, waves, noise_limit)
    beats = measure_beats(waves, recording.fs, find_gaps(scan, recording), unreadable)
    columns: dict[Any, Any] = dict(beats.items())
    if calibration:
        qt_ms, rr_ms = beats["qt_ms"].to_numpy(), calibration.apply(beats["rr_ms"])
        columns["rr_ms"] = rr_ms
        columns["qtc_ms"] = correct_qt(qt_ms, rr_ms)
        columns["qtc_fridericia_ms"] = correct_qt_fridericia(qt_ms, rr_ms)
    columns |= {"beat_type": "Q", "nn_ms": np.nan, "qrs_shape": 0}
    columns |= measure_amplitudes(recording, columns)
    beats = pd.DataFrame({name: columns[name] for name in BEAT_COLUMNS})
    return waves, beats, gather_evidence(scan, recording, beats, unreadable)


def _analyze_leads(
    recording: MultiLeadRecording,
    model: Model,
    calibration: Calibration | None,
    waves: pd.DataFrame | None = None,
) -> Analysis:
    by_lead = {k: analyze_recording(v, model, calibration) for k, v in recording.leads.items()}
    lead = recording.leads.get("II", next(iter(recording.leads.values())))
    shown = lead.described(recording.name, recording.files, recording.notes)
    analysis = analyze_recording(shown, model, calibration, waves=waves)
    return replace(analysis, by_lead=by_lead, leads_used=dict.fromkeys(by_lead, 1.0))


def reanalyze(
    recording: Recording | MultiLeadRecording,
    waves: pd.DataFrame,
    model: ModelChoice = None,
    calibration: Calibration | None = None,
    *,
    beat_types: Mapping[int, str] | None = None,
    unreadable: Sequence[Span] = (),
) -> Analysis:
    """Work out the beats and the rhythm again from a reviewer's corrections.

    Args:
        waves: All the waves, in order and apart.
        beat_types: The type of the beat whose QRS complex holds each sample index.
        unreadable: Stretches that are unreadable, besides those that the model finds.
    """
    if isinstance(recording, MultiLeadRecording):
        return _analyze_leads(recording, load_model(model), calibration, waves)
    analysis = analyze_recording(recording, load_model(model), calibration, waves=waves)
    beats = analysis.beats
    for sample, beat_type in (beat_types or {}).items():
        inside = (beats["qrs_onset"] <= sample) & (sample <= beats["qrs_offset"])
        beats.loc[inside, "beat_type"] = beat_type
    spans = (*analysis.rhythm.unreadable, *unreadable)
    return replace(analysis, rhythm=replace(analysis.rhythm, unreadable=spans))
