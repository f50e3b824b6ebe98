"""The parts whose leads have marked waves: LUDB and QTDB."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from delineate.analysis import Analysis
from delineate.datasets import ludb, nstdb
from delineate.datasets.folds import fold_records
from delineate.datasets.records.marked import MarkedLead
from delineate.evaluation.output.plots import Plots, plot_agreement, plot_waves
from delineate.evaluation.parts.setup import Evaluation, Results, Scorer, out_of, show_progress
from delineate.evaluation.scoring.bootstrap import Scores
from delineate.evaluation.scoring.findings import describe_record, score_findings
from delineate.evaluation.scoring.intervals.global_intervals import (
    compare_intervals,
    score_global_intervals,
)
from delineate.evaluation.scoring.noise import score_noise
from delineate.evaluation.scoring.per_sample import UNKNOWN, precision_recall, true_classes
from delineate.evaluation.scoring.waves import WaveSet, load_wave_set, score_waves
from delineate.recording import MultiLeadRecording, Recording
from delineate.waves.probabilities import label_samples

_OVERLAY_S = 30.0  # of a long record


def prepare_qtdb(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    wave_set = _load("qtdb", evaluation)
    whole = len(fold_records("qtdb", evaluation.fold))
    return lambda: {"qtdb": {"qtdb": out_of(score_leads("qtdb", wave_set, evaluation), whole)}}


def prepare_ludb(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    lead_ii_alone = all(part.endswith("_ii") for part in parts)
    wave_set = _load("ludb_ii" if lead_ii_alone else "ludb_12", evaluation)
    noises: Sequence[Recording] = ()
    if any(part.startswith("noise") for part in parts):
        noises = nstdb.load("second" if evaluation.fold == "test" else "first", evaluation.root)
    return partial(_score_ludb, parts, wave_set, noises, evaluation)


def _load(name: str, evaluation: Evaluation) -> WaveSet:
    wave_set = load_wave_set(name, evaluation.fold, evaluation.root)
    records = list(_by_record(wave_set.leads).values())[: evaluation.max_records]
    return replace(wave_set, leads=[lead for leads in records for lead in leads])


def _by_record(leads: Sequence[MarkedLead]) -> dict[str, list[MarkedLead]]:
    records: dict[str, list[MarkedLead]] = {}
    for lead in leads:
        records.setdefault(lead.recording.name, []).append(lead)
    return records


def _score_ludb(
    parts: Sequence[str], loaded: WaveSet, noises: Sequence[Recording], evaluation: Evaluation
) -> dict[str, Results]:
    records = _by_record(loaded.leads)
    joint: dict[str, Analysis] = {}
    alone: dict[Recording, Analysis] = {}
    for name, leads in show_progress(list(records.items()), "ludb"):
        if "ludb_all" in parts:
            signals = {str(lead.recording.lead): lead.recording for lead in leads}
            joint[name] = evaluation.analyze(MultiLeadRecording(signals, name=name))
        for lead in leads:
            alone[lead.recording] = evaluation.analyze_lead(lead.recording, joint.get(name))

    leads_ii = [lead for lead in loaded.leads if lead.recording.lead == "ii"]
    lead_ii = replace(loaded, title="LUDB lead II", leads=leads_ii)
    results: dict[str, Results] = {}
    for part in parts:
        wave_set = lead_ii if part.endswith("_ii") else loaded
        found = [alone[lead.recording].waves for lead in wave_set.leads]
        if part == "ludb_all":
            scored = _score_all_leads(records, joint, evaluation)
        elif part.startswith("noise"):
            find_waves = partial(_find_waves, evaluation)
            scored = {part: score_noise(wave_set, find_waves, noises, evaluation.snr_db, found)}
        else:
            scored = {part: score_leads(part, wave_set, evaluation, found)}
        if part == "ludb_ii":
            by_name = {lead.recording.name: alone[lead.recording] for lead in leads_ii}
            scored["ludb_ii_findings"] = _score_statements(lead_ii.title, by_name, evaluation)
        whole = len(fold_records("ludb", evaluation.fold))
        results[part] = {name: out_of(scores, whole) for name, scores in scored.items()}
    return results


def _score_all_leads(
    records: Mapping[str, Sequence[MarkedLead]],
    joint: Mapping[str, Analysis],
    evaluation: Evaluation,
) -> Results:
    title = "LUDB all leads"
    rows = {name: compare_intervals(records[name], joint[name].intervals) for name in records}
    intervals = score_global_intervals(title, rows)
    if evaluation.plots:
        evaluation.save_plots("ludb_all", plot_agreement(intervals))
    return {
        "ludb_all_intervals": intervals,
        "ludb_all_findings": _score_statements(title, joint, evaluation),
    }


def _score_statements(
    title: str, results: Mapping[str, Analysis], evaluation: Evaluation
) -> Scores:
    findings = ludb.list_findings(evaluation.fold, evaluation.root)
    rows = [describe_record(findings[name], result) for name, result in results.items()]
    return score_findings(title, pd.DataFrame(rows, list(results)))


def _find_waves(evaluation: Evaluation, recording: Recording) -> pd.DataFrame:
    return evaluation.analyze(recording).waves


def score_leads(
    part: str,
    wave_set: WaveSet,
    evaluation: Evaluation,
    found: Sequence[pd.DataFrame] | None = None,
) -> Scores:
    """Score the waves of each lead alone, finding them unless they are given, and draw plots."""
    if found is None:
        leads = show_progress(wave_set.leads, part)
        found = [_find_waves(evaluation, lead.recording) for lead in leads]
    scores = score_waves(wave_set, found)
    if evaluation.plots:
        scores.tables["precision_recall"] = _trace_curves(wave_set.leads, evaluation)
        evaluation.save_plots(part, plot_waves(scores))
        worst = [wave_set.leads[row] for row in scores.tables["leads"].index[: evaluation.worst]]
        evaluation.save_plots(part, _overlay_leads(worst, evaluation))
    return scores


def _trace_curves(leads: Sequence[MarkedLead], evaluation: Evaluation) -> pd.DataFrame:
    truths, probabilities = [], []
    for lead in leads:
        truth = true_classes(lead)
        truths.append(truth[truth != UNKNOWN])
        probabilities.append(label_samples(lead.recording, evaluation.model)[truth != UNKNOWN])
    return precision_recall(np.concatenate(truths), np.concatenate(probabilities))


def _overlay_leads(leads: Sequence[MarkedLead], evaluation: Evaluation) -> Plots:
    for rank, lead in enumerate(leads, 1):
        recording = lead.recording
        start_s = lead.spans.min() // recording.fs if recording.duration_s > _OVERLAY_S else 0
        figure = evaluation.analyze(recording).plot(start_s, start_s + _OVERLAY_S, lead.waves)
        yield f"worst_{rank}_{recording.name}", figure
