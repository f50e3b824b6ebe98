"""The parts whose records are long, with marked beats and rhythms: MITDB, SVDB, CUDB, VFDB."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from delineate.datasets import cudb, mitdb, svdb, vfdb
from delineate.datasets.folds import FOLDS, fold_records
from delineate.datasets.records.holter import HolterRecord
from delineate.evaluation.parts.setup import Evaluation, Results, Scorer, out_of, read_each
from delineate.evaluation.scoring.beat_types import score_types, tally_types
from delineate.evaluation.scoring.bootstrap import Tally
from delineate.evaluation.scoring.events import list_events, score_events, tally_events
from delineate.evaluation.scoring.holter import (
    score_detections,
    score_stretches,
    tally_beats,
    tally_seconds,
    tally_stretches,
)
from delineate.evaluation.scoring.intervals.bigeminy import compare_bigeminy, score_bigeminy
from delineate.evaluation.scoring.intervals.hrv import compare_hrv, is_sinus_record, score_hrv
from delineate.evaluation.scoring.timeline import (
    list_marked_rhythms,
    score_timeline,
    tally_timeline,
)
from delineate.result import Result
from delineate.rhythm.verdict import EventKind, RhythmKind

_SVDB_TITLES = {"svdb": "SVDB", "svdb_all": "SVDB both signals"}


class _BeatTallies:
    """Each record's beats, beat types and events, counted as the records are analysed."""

    def __init__(self) -> None:
        self.beats: dict[str, Tally] = {}
        self.types: dict[str, Tally] = {}
        self.events: dict[str, Tally] = {}

    def add(self, record: HolterRecord, result: Result) -> None:
        self.beats[record.name] = tally_beats(record, result)
        self.types[record.name] = tally_types(record, result)
        self.events[record.name] = tally_events(record, result)

    def score(self, part: str, title: str, whole: int) -> Results:
        events = pd.DataFrame(self.events.values(), list(self.events))
        return {
            f"{part}_beats": out_of(score_detections(f"{title}, beats", self.beats), whole),
            f"{part}_types": out_of(score_types(title, self.types), whole),
            f"{part}_events": out_of(score_events(title, events), whole),
        }


def prepare_mitdb(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    own = mitdb.load(evaluation.fold, evaluation.root)[: evaluation.max_records]
    # Beat detectors are compared on all 48 records, so the test of beats takes both folds.
    others = mitdb.load("val", evaluation.root) if evaluation.fold == "test" else []
    return partial(_score_mitdb, own, others[: evaluation.max_records], evaluation)


def _score_mitdb(
    own: Sequence[HolterRecord], others: Sequence[HolterRecord], evaluation: Evaluation
) -> dict[str, Results]:
    tallies, episodes, timelines, hrv, bigeminy = _BeatTallies(), {}, {}, {}, {}
    for record, recording in read_each(own, HolterRecord.read, "mitdb"):
        result = evaluation.analyze(recording)
        tallies.add(record, result)
        episodes[record.name] = tally_seconds(result.rhythm.episodes, record.af, record.flutter)
        marked = list_marked_rhythms(record)
        del marked[RhythmKind.PAUSE]  # it marks none; they are scored as events, from its beats
        timelines[record.name] = tally_timeline(record, result, marked)
        if strips := compare_bigeminy(record, recording, evaluation.analyze):
            bigeminy[record.name] = strips
        if is_sinus_record(record):
            hrv[record.name] = compare_hrv(record, recording.fs, result.hrv)

    whole = len(fold_records("mitdb", evaluation.fold))
    results = tallies.score("mitdb", "MITDB", whole)
    af_scores = score_detections("MITDB AF episodes, by duration", episodes)
    results["mitdb_episodes"] = out_of(af_scores, whole)
    results["mitdb_timeline"] = out_of(score_timeline("MITDB", timelines), whole)
    if hrv:
        results["mitdb_hrv"] = score_hrv("MITDB sinus records", hrv)
    if bigeminy:
        results["mitdb_bigeminy"] = score_bigeminy("MITDB", bigeminy)
    if others:
        beats = dict(tallies.beats)
        for record, recording in read_each(others, HolterRecord.read, "mitdb"):
            beats[record.name] = tally_beats(record, evaluation.analyze(recording))
        both_folds = whole + len(fold_records("mitdb", "val"))
        results["mitdb_beats"] = out_of(score_detections("MITDB, beats", beats), both_folds)
    return {"mitdb": results}


def prepare_svdb(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    records = svdb.load(evaluation.fold, evaluation.root)[: evaluation.max_records]
    return partial(_score_svdb, parts, records, evaluation)


def _score_svdb(
    parts: Sequence[str], records: Sequence[HolterRecord], evaluation: Evaluation
) -> dict[str, Results]:
    tallies: dict[str, _BeatTallies] = defaultdict(_BeatTallies)
    for record, signals in read_each(records, HolterRecord.read_leads, "svdb"):
        joint = evaluation.analyze(signals) if "svdb_all" in parts else None
        if joint:
            tallies["svdb_all"].add(record, joint)
        if "svdb" in parts:
            first = next(iter(signals.leads.values()))
            tallies["svdb"].add(record, evaluation.analyze_lead(first, joint))
    whole = len(fold_records("svdb", evaluation.fold))
    return {part: tallies[part].score(part, _SVDB_TITLES[part], whole) for part in parts}


def prepare_cudb(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    records = cudb.load(evaluation.fold, evaluation.root)[: evaluation.max_records]
    return partial(_score_cudb, records, evaluation)


def _score_cudb(records: Sequence[HolterRecord], evaluation: Evaluation) -> dict[str, Results]:
    tallies, timelines = {}, {}
    for record, recording in read_each(records, HolterRecord.read, "cudb"):
        result = evaluation.analyze(recording)
        # It marks no other rhythm throughout.
        marked = {RhythmKind.VENTRICULAR_FIBRILLATION: list(record.ventricular_fibrillation)}
        timelines[record.name] = tally_timeline(record, result, marked)
        found = list_events(result, EventKind.VENTRICULAR_FIBRILLATION)
        tallies[record.name] = tally_seconds(found, record.ventricular_fibrillation)
    scores = score_detections("CUDB ventricular fibrillation, by duration", tallies)
    whole = len(fold_records("cudb", evaluation.fold))
    results = {"cudb_fibrillation": scores, "cudb_timeline": score_timeline("CUDB", timelines)}
    return {"cudb": {name: out_of(each, whole) for name, each in results.items()}}


def prepare_vfdb(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    # Few records hold asystole, so a report on the test fold also gives all folds together.
    folds = FOLDS if evaluation.fold == "test" else (evaluation.fold,)
    records = {fold: vfdb.load(fold, evaluation.root)[: evaluation.max_records] for fold in folds}
    return partial(_score_vfdb, records, evaluation)


def _score_vfdb(
    records: Mapping[str, Sequence[HolterRecord]], evaluation: Evaluation
) -> dict[str, Results]:
    tallies: dict[str, dict[str, Tally]] = defaultdict(dict)
    timelines = {}
    for fold, own in records.items():
        for record, recording in read_each(own, HolterRecord.read, "vfdb"):
            result = evaluation.analyze(recording)
            tallies[fold][record.name] = tally_stretches(record, result)
            if fold == evaluation.fold:
                timelines[record.name] = tally_timeline(record, result, list_marked_rhythms(record))
    whole = {fold: len(fold_records("vfdb", fold)) for fold in records}
    scores = score_stretches("VFDB", tallies[evaluation.fold])
    results = {"vfdb": out_of(scores, whole[evaluation.fold])}
    results["vfdb_timeline"] = out_of(score_timeline("VFDB", timelines), whole[evaluation.fold])
    if len(records) > 1:
        pooled = {name: tally for fold in tallies.values() for name, tally in fold.items()}
        scores = score_stretches("VFDB, all folds", pooled)
        results["vfdb_all_folds"] = out_of(scores, sum(whole.values()))
    return {"vfdb": results}


def pool_events(results: Mapping[str, Results]) -> Results:
    """Score the events of MITDB and SVDB together, where both parts have run."""
    if not {"mitdb", "svdb"} <= results.keys():
        return {}
    both = [results[part][f"{part}_events"] for part in ("mitdb", "svdb")]
    pooled = score_events("MITDB and SVDB", pd.concat(scores.tables["records"] for scores in both))
    return {"holter_events": replace(pooled, missing=sum(scores.missing for scores in both))}
