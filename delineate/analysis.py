"""`analyze`: the whole pipeline, from a recording to its waves, beats and rhythm."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import pandas as pd
from numpy.typing import ArrayLike

from delineate.beats.amplitudes import measure_amplitudes
from delineate.beats.classifier import type_beats
from delineate.beats.intervals import tabulate_beats
from delineate.beats.joining import choose_rhythm_lead, join_leads, measure_readable_share
from delineate.beats.observation import Given, Observation, observe_lead, refuse
from delineate.beats.shape_groups import group_shapes
from delineate.beats.spans import as_spans
from delineate.errors import InputError
from delineate.lazy_mapping import LazyMapping
from delineate.model import Model, load_model
from delineate.recording import MultiLeadRecording, Recording, as_rate, recording_of_leads
from delineate.result import Result
from delineate.rhythm.calibration import Calibration, load_calibration
from delineate.rhythm.conclusion import conclude
from delineate.rhythm.methods.baseline import load_baseline
from delineate.rhythm.methods.tutuko import apply_paper_rule
from delineate.rhythm.refusal import find_refusal
from delineate.rhythm.rules import Rules
from delineate.rhythm.triage import needs_review
from delineate.rhythm.verdict import EventKind, Label, Rhythm, Span
from delineate.waves.chunks import Scan, scan_leads
from delineate.waves.wave_table import Waves

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BASELINES = ("autoencoder", "jitter-mlp", "srqa")
METHODS = ("rules", "paper", *_BASELINES)
_NO_TYPES = (
    "This model cannot type beats or find events: every beat is Q, and an arrhythmia other than "
    "AF goes unreported, even where the label is NSR."
)

AnyRecording = Recording | MultiLeadRecording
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
        from delineate.saving.outputs import save_analysis

        return save_analysis(self, Path(folder), outputs, plot, name)


@dataclass(frozen=True)
class _Setup:
    """What an analysis is made with. `given` and `given_types` are a reviewer's corrections."""

    model: Model
    rules: Rules
    calibration: Calibration | None
    given: Given | None = None
    given_types: Mapping[int, str] = field(default_factory=dict)


def analyze(
    recording: AnyRecording | ArrayLike,
    fs: float | None = None,
    *,
    leads: Sequence[str] | None = None,
    model: ModelChoice = None,
    method: str = "rules",
    calibration: Calibration | str | PathLike[str] | None = None,
    threads: int | None = None,
) -> Analysis:
    """Find the waves, the beats and the rhythm of an ECG of one lead or several.

    Args:
        recording: What `delineate.read` returns, or samples in any unit.
        fs: The sampling rate in Hz, for samples.
        leads: The names of the leads, for samples with a column a lead.
        model: A model folder; by default the shipped model.
        method: How the rhythm is decided: rules, paper, autoencoder, jitter-mlp or srqa.
        calibration: A correction of the RR intervals, or its file.
        threads: For a long recording or several leads; by default one a core.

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
    ecg = _as_recording(recording, fs, leads)

    # 1. Denoise each lead, and run the labeler over its beat windows.
    scans = scan_leads(_list_leads(ecg), loaded, threads)
    # 2 to 5. Choose the waves, type the beats, join the leads, and decide the rhythm.
    analysis = _interpret(ecg, scans, _Setup(loaded, Rules.parse(loaded.rules), calibration))
    return apply_method(analysis, method, loaded)


def _interpret(ecg: AnyRecording, scans: list[Scan], setup: _Setup) -> Analysis:
    if isinstance(ecg, Recording):
        return _conclude(*_observe(ecg, scans[0], setup), setup)
    return _join(ecg, scans, setup)


def _observe(lead: Recording, scan: Scan, setup: _Setup) -> tuple[Observation, str | None]:
    """2 and 3. Choose a lead's waves and type its beats, or say why it is refused."""
    limits = setup.rules.thresholds
    observation = observe_lead(lead, scan, setup.model, limits, setup.given)
    reviewed = setup.given and len(setup.given.waves.kind)
    refusal = None if reviewed else find_refusal(observation, limits)
    return refuse(observation) if refusal else observation, refusal


def _join(ecg: MultiLeadRecording, scans: list[Scan], setup: _Setup) -> Analysis:
    """4. Let the leads vote. Each lead's own result is worked out when it is first asked for."""
    alone = _Setup(setup.model, setup.rules, setup.calibration)
    seen = {
        name: _observe(lead, scan, alone)
        for (name, lead), scan in zip(ecg.leads.items(), scans, strict=True)
    }
    observed = {name: observation for name, (observation, _) in seen.items()}
    shares = {name: round(measure_readable_share(lead), 4) for name, lead in observed.items()}
    rhythm_lead = choose_rhythm_lead(observed)
    voters = [name for name in observed if shares[name] and name != rhythm_lead]
    leads = [observed[name] for name in (rhythm_lead, *voters)]
    shown = ecg.leads[rhythm_lead].described(ecg.name, ecg.files, ecg.notes)

    refusal = None
    if voters or setup.given:
        observation = join_leads(leads, setup.rules.thresholds, setup.given)
    else:
        observation, refusal = seen[rhythm_lead]
    analysis = _conclude(replace(observation, recording=shown), refusal, setup)
    left_out = [
        f"Lead {name} was left out. {reason or 'None of it is readable.'}"
        for name, (_, reason) in seen.items()
        if not shares[name] and name != rhythm_lead
    ]
    return replace(
        analysis,
        notes=(*analysis.notes, *left_out),
        by_lead=LazyMapping({name: partial(_conclude, *seen[name], alone) for name in seen}),
        leads_used={name: share for name, share in shares.items() if share},
    )


def _conclude(observation: Observation, refusal: str | None, setup: _Setup) -> Analysis:
    """5. Decide the rhythm, measure what is left to measure, and make the tables."""
    recording, model, calibration = observation.recording, setup.model, setup.calibration
    beats = type_beats(observation.beats, observation.type_probabilities, setup.given_types)
    if calibration:
        beats["rr_ms"] = calibration.apply(beats["rr_ms"])
    rhythm, beats, heart_rate, label_without_events = conclude(observation, beats, setup.rules)
    if refusal:
        rhythm = replace(rhythm, reasons=(refusal,))
    beats |= measure_amplitudes(recording, beats)
    beats["qrs_shape"] = group_shapes(beats["shape"])
    settings = {
        "preprocessing": asdict(model.preprocessing),
        "thresholds": asdict(setup.rules.thresholds),
        "calibration": calibration and asdict(calibration),
        "label_without_events": str(label_without_events),
    }
    return Analysis(
        recording=recording,
        waves=observation.waves.to_frame(),
        beats=tabulate_beats(beats),
        rhythm=rhythm,
        heart_rate=heart_rate,
        model_id=model.id,
        method="rules",
        settings=settings,
        notes=() if model.has_extra_outputs and model.beat_classifier else (_NO_TYPES,),
        _model=model,
    )


def apply_method(analysis: Analysis, method: str, model: ModelChoice = None) -> Analysis:
    """Decide the rhythm of a result of the rules again, by another method on the same beats."""
    if method == "rules":
        return analysis
    model_id = identify(model, method)
    if method == "paper":
        rhythm = apply_paper_rule(analysis.beats, analysis.rhythm, analysis.recording.duration_s)
    else:
        rhythm = load_baseline(method, load_model(model).folder).classify(analysis)
    rhythm = _keep_warnings(rhythm, analysis)
    by_lead = {
        name: apply_method(lead, method, model)
        for name, lead in analysis.by_lead.items()
        if isinstance(lead, Analysis)
    }
    return replace(analysis, rhythm=rhythm, method=method, model_id=model_id, by_lead=by_lead)


def _keep_warnings(rhythm: Rhythm, by_rules: Analysis) -> Rhythm:
    """The other methods know only AF. What else was found still holds, and still needs review."""
    events = by_rules.rhythm.events
    if rhythm.label == Label.UNREADABLE:  # which leaves only the event that rests on no beats
        events = tuple(each for each in events if each.kind == EventKind.VENTRICULAR_FIBRILLATION)
    too_poor = by_rules.rhythm.label == Label.UNREADABLE
    cautioned = by_rules.rhythm.label == Label.NSR and by_rules.rhythm.needs_review
    review = too_poor or cautioned or needs_review(rhythm.label, events, by_rules.beats)
    return replace(rhythm, events=events, needs_review=review)


def identify(model: ModelChoice, method: str) -> str:
    """Return the model id that a result would carry."""
    if method not in METHODS:
        raise InputError(f"There is no method {method!r}; choose one of {', '.join(METHODS)}.")
    loaded = load_model(model)
    if method in _BASELINES:
        return f"{loaded.id}+{load_baseline(method, loaded.folder).id}"
    return loaded.id


# A reviewer corrects one recording many times, and the labeler's pass over it does not change.
_SCANS: WeakKeyDictionary[AnyRecording, tuple[str, list[Scan]]] = WeakKeyDictionary()


def reanalyze(
    recording: AnyRecording,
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
    loaded = load_model(model)
    if _SCANS.get(recording, ("",))[0] != loaded.id:
        _SCANS[recording] = loaded.id, scan_leads(_list_leads(recording), loaded)
    given = Given(Waves.from_frame(waves), as_spans(unreadable).astype(float))
    setup = _Setup(loaded, Rules.parse(loaded.rules), calibration, given, beat_types or {})
    return replace(_interpret(recording, _SCANS[recording][1], setup), waves=waves)


def _list_leads(ecg: AnyRecording) -> list[Recording]:
    return [ecg] if isinstance(ecg, Recording) else list(ecg.leads.values())


def _as_recording(
    recording: AnyRecording | ArrayLike, fs: float | None, leads: Sequence[str] | None
) -> AnyRecording:
    if isinstance(recording, str | PathLike):
        raise InputError(
            "analyze takes samples, not a file name; use analyze(delineate.read(path))."
        )
    if not isinstance(recording, AnyRecording):
        if fs is None:
            raise InputError(
                "Samples need their sampling rate; call analyze(signal, fs=...) in Hz."
            )
        return (
            Recording(recording, fs) if leads is None else recording_of_leads(recording, fs, leads)
        )
    if leads is not None:
        raise InputError(
            "leads= names the columns of an array; choose a file's with read(lead=...)."
        )
    if fs is not None and as_rate(fs) != recording.fs:
        raise InputError(
            f"fs={fs} contradicts the recording's {recording.fs:g} Hz; leave it out, "
            "or give it to delineate.read."
        )
    return recording
