"""`analyze`: the whole pipeline, from a recording to its waves, beats and rhythm."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from delineate.arrays import Strings
from delineate.beats.amplitudes import measure_amplitudes
from delineate.beats.delineation import NO_EDITS, Delineation, TraceEdits, delineate_lead
from delineate.beats.intervals import Beats, tabulate_beats
from delineate.beats.leads.joining import choose_rhythm_lead, join_leads, measure_readable_share
from delineate.beats.refusal import find_refusal, refuse
from delineate.beats.shape_groups import group_shapes
from delineate.beats.spans import as_spans, contains
from delineate.beats.table import BeatTable, build_table
from delineate.beats.types.classifier import type_beats
from delineate.errors import InputError
from delineate.lazy_mapping import LazyMapping
from delineate.memo import Memo, remembered
from delineate.model import Model, load_model
from delineate.readers import is_raw, read
from delineate.recording import MultiLeadRecording, Recording, as_rate, recording_of_leads
from delineate.result import Result
from delineate.rhythm.calibration import Calibration, load_calibration
from delineate.rhythm.interruptions import MOST
from delineate.rhythm.marks import NO_MARKS, Marks
from delineate.rhythm.methods.baseline import load_baseline
from delineate.rhythm.methods.merging import merge_with_rules
from delineate.rhythm.methods.tutuko import apply_paper_rule
from delineate.rhythm.parts import kinds_at, spans_of
from delineate.rhythm.rules import Rules
from delineate.rhythm.summary import choose_label, summarise_timeline
from delineate.rhythm.timeline import build_timeline
from delineate.rhythm.verdict import WIDE_MS, Label, Mark, Part, Rhythm, RhythmKind, Span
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
    """What an analysis is made with. The last three are a reviewer's edits, by their step."""

    model: Model
    rules: Rules
    calibration: Calibration | None
    trace_edits: TraceEdits = NO_EDITS
    given_types: Mapping[int, str] = field(default_factory=dict)
    marks: Marks = NO_MARKS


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
        recording: What `delineate.read` returns, an MNE `Raw`, or samples in any unit.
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
        return _conclude(*_delineate(ecg, scans[0], setup), setup)
    return _join(ecg, scans, setup)


def _delineate(lead: Recording, scan: Scan, setup: _Setup) -> tuple[Delineation, str | None]:
    """2 and 3. Choose a lead's waves and type its beats, or say why it is refused."""
    limits = setup.rules.thresholds
    delineation = delineate_lead(lead, scan, setup.model, limits, setup.trace_edits)
    reviewed = setup.trace_edits.waves is not None and len(setup.trace_edits.waves.kind)
    refusal = None if reviewed else find_refusal(delineation, limits)
    return refuse(delineation) if refusal else delineation, refusal


def _join(ecg: MultiLeadRecording, scans: list[Scan], setup: _Setup) -> Analysis:
    """4. Let the leads vote. Each lead's own result is worked out when it is first asked for."""
    alone = _Setup(setup.model, setup.rules, setup.calibration)
    seen = {
        name: _delineate(lead, scan, alone)
        for (name, lead), scan in zip(ecg.leads.items(), scans, strict=True)
    }
    observed = {name: delineation for name, (delineation, _) in seen.items()}
    shares = {name: round(measure_readable_share(lead), 4) for name, lead in observed.items()}
    rhythm_lead = choose_rhythm_lead(observed)
    voters = [name for name in observed if shares[name] and name != rhythm_lead]
    leads = [observed[name] for name in (rhythm_lead, *voters)]
    shown = _name_lead(ecg, rhythm_lead)

    refusal = None
    if voters:
        delineation = join_leads(leads, setup.rules.thresholds, setup.trace_edits)
    else:
        scan = scans[list(ecg.leads).index(rhythm_lead)]
        delineation, refusal = _delineate(ecg.leads[rhythm_lead], scan, setup)
    analysis = _conclude(_show_on(delineation, shown), refusal, setup)
    left_out = [
        f"Lead {name} was left out. {reason or 'None of it is readable.'}"
        for name, (_, reason) in seen.items()
        if not shares[name] and name != rhythm_lead
    ]
    return replace(
        analysis,
        notes=(*analysis.notes, *left_out),
        by_lead=LazyMapping({name: partial(_conclude_lead, *seen[name], alone) for name in seen}),
        leads_used={name: share for name, share in shares.items() if share},
    )


@remembered
def _conclude_lead(delineation: Delineation, refusal: str | None, setup: _Setup) -> Analysis:
    return _conclude(delineation, refusal, setup)


def _conclude(delineation: Delineation, refusal: str | None, setup: _Setup) -> Analysis:
    """5. Decide the rhythm, measure what is left to measure, and make the tables."""
    recording, model, calibration = delineation.recording, setup.model, setup.calibration
    beats, table = _tabulate(delineation, setup.given_types, calibration)
    beats = beats | _measure_shapes(delineation)
    timeline = build_timeline(table, setup.rules, setup.marks)
    rhythm = summarise_timeline(timeline, table, setup.rules, setup.marks)
    if refusal and rhythm.label == Label.UNREADABLE:
        parts = tuple(replace(part, reason=refusal) for part in rhythm.timeline)
        rhythm = replace(rhythm, reasons=(refusal,), timeline=parts)
    if table.is_typed:
        beats["beat_type"] = _settle_types(beats, table, rhythm, timeline.underlying)
    without_events = Label.AF if rhythm.episodes else choose_label(timeline.underlying, table)
    settings = {
        "preprocessing": asdict(model.preprocessing),
        "thresholds": asdict(setup.rules.thresholds),
        "calibration": calibration and asdict(calibration),
        "label_without_events": str(without_events),
    }
    return Analysis(
        recording=recording,
        waves=delineation.waves.to_frame(),
        beats=tabulate_beats(beats),
        rhythm=rhythm,
        heart_rate=None if rhythm.label == Label.UNREADABLE else table.heart_rate,
        model_id=model.id,
        method="rules",
        settings=settings,
        notes=() if model.has_extra_outputs and model.beat_classifier else (_NO_TYPES,),
        _model=model,
    )


@remembered
def _tabulate(
    delineation: Delineation, given_types: Mapping[int, str], calibration: Calibration | None
) -> tuple[Beats, BeatTable]:
    beats = type_beats(delineation.beats, delineation.type_probabilities, given_types)
    if calibration:
        beats["rr_ms"] = calibration.apply(beats["rr_ms"])
    return beats, build_table(delineation, beats)


@remembered
def _measure_shapes(delineation: Delineation) -> Beats:
    amplitudes = measure_amplitudes(delineation.recording, delineation.beats)
    return amplitudes | {"qrs_shape": group_shapes(delineation.beats["shape"])}


@remembered
def _name_lead(ecg: MultiLeadRecording, lead: str) -> Recording:
    return ecg.leads[lead].described(ecg.name, ecg.files, ecg.notes)


@remembered
def _show_on(delineation: Delineation, recording: Recording) -> Delineation:
    return replace(delineation, recording=recording)


def _settle_types(
    beats: Beats, table: BeatTable, rhythm: Rhythm, underlying: Sequence[Part]
) -> Strings:
    """Return the beats' types as their rhythm leaves them. A reviewer's types stand."""
    types, kinds = beats["beat_type"].copy(), kinds_at(underlying, beats["r_time_s"])
    # Where the atria set no pace, no beat of theirs is premature; in SVT, none is the sinus node's.
    types[(types == "S") & np.isin(kinds, [RhythmKind.AF, RhythmKind.FLUTTER])] = "N"
    in_svt = contains(spans_of(rhythm.timeline, RhythmKind.SVT), beats["r_time_s"])
    types[(types == "N") & in_svt] = "S"
    after_spike = np.zeros(len(types), bool)
    after_spike[beats["readable"]] = table.spike_share >= MOST
    types[(types == "N") & after_spike & (beats["qrs_ms"] >= WIDE_MS)] = "Q"
    if rhythm.label == Label.UNREADABLE:
        types[:] = "Q"
    return np.where(beats["type_is_given"], beats["beat_type"], types)


def apply_method(analysis: Analysis, method: str, model: ModelChoice = None) -> Analysis:
    """Decide the rhythm of a result of the rules again, by another method on the same beats."""
    if method == "rules":
        return analysis
    model_id = identify(model, method)
    if method == "paper":
        rhythm = apply_paper_rule(analysis.beats, analysis.rhythm, analysis.recording.duration_s)
    else:
        rhythm = load_baseline(method, load_model(model).folder).classify(analysis)
    rhythm = merge_with_rules(rhythm, analysis.rhythm, analysis.beats)
    by_lead = {
        name: apply_method(lead, method, model)
        for name, lead in analysis.by_lead.items()
        if isinstance(lead, Analysis)
    }
    return replace(analysis, rhythm=rhythm, method=method, model_id=model_id, by_lead=by_lead)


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
    waves: pd.DataFrame | None = None,
    model: ModelChoice = None,
    calibration: Calibration | None = None,
    *,
    beat_types: Mapping[int, str] | None = None,
    unreadable: Sequence[Span] = (),
    readable: Sequence[Span] = (),
    marked: Sequence[Mark] = (),
    ruled_out: Sequence[Mark] = (),
    memo: Memo | None = None,
) -> Analysis:
    """Analyse again, with each of a reviewer's edits as an input to the step that it corrects.

    Args:
        waves: All the waves, in order and apart; by default the model's.
        beat_types: The type of the beat whose QRS complex holds each sample index.
        unreadable, readable: Stretches that are so, whatever the model finds.
        marked: Stretches with a rhythm or an event; a later one stands over an earlier.
        ruled_out: Stretches where a rhythm or an event is not to be named.
        memo: Keeps the steps' results, so that the next edit redoes only those that it changes.
    """
    loaded = load_model(model)
    if _SCANS.get(recording, ("",))[0] != loaded.id:
        _SCANS[recording] = loaded.id, scan_leads(_list_leads(recording), loaded)
    marks = Marks(marked, ruled_out)
    trace_edits = TraceEdits(
        waves=None if waves is None else Waves.from_frame(waves),
        unreadable_s=as_spans(unreadable).astype(float),
        readable_s=as_spans(readable).astype(float),
        fibrillation_s=marks.marked_s(RhythmKind.VENTRICULAR_FIBRILLATION),
        no_fibrillation_s=marks.ruled_out_s(RhythmKind.VENTRICULAR_FIBRILLATION),
    )
    rules = Rules.parse(loaded.rules)
    setup = _Setup(loaded, rules, calibration, trace_edits, beat_types or {}, marks)
    scans = _SCANS[recording][1]
    if memo is None:
        return _interpret(recording, scans, setup)
    with memo.run([recording, loaded, *_list_leads(recording), *scans]):
        analysis = _interpret(recording, scans, setup)
        return replace(analysis, by_lead=dict(analysis.by_lead))  # now, while they are remembered


def _list_leads(ecg: AnyRecording) -> list[Recording]:
    return [ecg] if isinstance(ecg, Recording) else list(ecg.leads.values())


def _as_recording(
    recording: AnyRecording | ArrayLike, fs: float | None, leads: Sequence[str] | None
) -> AnyRecording:
    if isinstance(recording, str | PathLike):
        raise InputError(
            "analyze takes samples, not a file name; use analyze(delineate.read(path))."
        )
    if is_raw(recording):
        recording = read(cast(Any, recording))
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
