"""The part that scores a user's own marked records."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from delineate.analysis import Analysis
from delineate.arrays import Floats
from delineate.datasets.records.folder import (
    FolderRecord,
    drop_model_labelled,
    list_headers,
    load_folder,
)
from delineate.datasets.records.holter import HolterRecord
from delineate.datasets.records.marked import MarkedLead
from delineate.errors import InputError
from delineate.evaluation.parts.marked_leads import score_leads
from delineate.evaluation.parts.setup import Evaluation, Results, Scorer, out_of, show_progress
from delineate.evaluation.scoring.beat_types import score_types, tally_types
from delineate.evaluation.scoring.bootstrap import Scores
from delineate.evaluation.scoring.holter import score_detections, tally_beats, tally_seconds
from delineate.evaluation.scoring.pairing import TOLERANCE_MS
from delineate.evaluation.scoring.points import POINTS
from delineate.evaluation.scoring.waves import WaveSet
from delineate.readers import read
from delineate.report.files.wfdb_bytes import find_origin

TITLE = "Your records"
_NEARLY_ALL = 0.9


def prepare_folder(
    folder: Path, extension: str, lead: str | int | None, evaluation: Evaluation
) -> Scorer:
    loaded = load_folder(folder, extension, lead)
    if all(record.model_labelled for record in loaded):
        raise InputError(
            f"All marks in {folder} are delineate's own, so a score against them would mean "
            "nothing; correct them in `delineate review` first."
        )
    return partial(_score_folder, drop_model_labelled(loaded), evaluation)


def list_cautions(folder: Path, extension: str) -> list[str]:
    """Warn of marks that began as a model's own, and so flatter that model."""
    paths = [header.with_suffix(f".{extension}") for header in list_headers(folder, extension)]
    corrected = sum(find_origin(path.read_bytes()) in ("corrected", "edited") for path in paths)
    if not corrected:
        return []
    return [
        f"The marks of {corrected:,} of your records began as a model's own. That model agrees "
        "with every mark that the reviewer left alone, so its figures show how little was "
        "changed, not how accurate it is."
    ]


def _score_folder(records: Sequence[FolderRecord], evaluation: Evaluation) -> dict[str, Results]:
    chosen = records[: evaluation.max_records]
    results = score_own_records(chosen, evaluation)
    left_out = len(records) - len(chosen)
    return {
        "folder": {name: out_of(each, each.records + left_out) for name, each in results.items()}
    }


def score_own_records(records: Sequence[FolderRecord], evaluation: Evaluation) -> Results:
    """Score what the records mark: waves, beats, beat types and AF episodes."""
    records = _name_apart(records)
    pairs = [(record, _analyze(record, evaluation)) for record in show_progress(records, "folder")]
    results: Results = {}
    if with_waves := [(record, result) for record, result in pairs if record.marks_waves]:
        results["folder"] = _score_waves(with_waves, evaluation)

    beats, types, episodes = {}, {}, {}
    for record, result in pairs:
        if record.beats:
            name, reference = record.recording.name, record.beats
            episodes[name] = tally_seconds(result.rhythm.episodes, reference.af, reference.flutter)
            marked, found = _keep_marked_beats(record, reference, result)
            beats[name], types[name] = tally_beats(marked, found), tally_types(marked, found)
    references = [record.beats for record in records if record.beats]
    if references:
        results["folder_beats"] = score_detections(f"{TITLE}, beats", beats)
    # Annotations that never name a type or a rhythm do not say that there is none.
    if any({"S", "V"} & set(reference.beat_types) for reference in references):
        results["folder_types"] = score_types(TITLE, types)
    if any(reference.af for reference in references):
        title = f"{TITLE}, AF episodes by duration"
        results["folder_episodes"] = score_detections(title, episodes)
    return results


def _name_apart(records: Sequence[FolderRecord]) -> list[FolderRecord]:
    """Number the records of one name, as in two subfolders, so that each counts as its own."""
    seen: Counter[str] = Counter()
    named = []
    for record in records:
        recording = record.recording
        seen[recording.name] += 1
        if seen[recording.name] > 1:
            name = f"{recording.name} ({seen[recording.name]})"
            recording = recording.described(name, recording.files, recording.notes)
        named.append(replace(record, recording=recording))
    return named


def _analyze(record: FolderRecord, evaluation: Evaluation) -> Analysis:
    """The waves of a corrected result of several leads are global, so they are found so again."""
    if len(record.joined_leads) > 1:
        return evaluation.analyze(read(record.header, list(record.joined_leads)))
    return evaluation.analyze(record.recording)


def _score_waves(pairs: Sequence[tuple[FolderRecord, Analysis]], evaluation: Evaluation) -> Scores:
    leads = [record for record, _ in pairs]
    wave_set = WaveSet(TITLE, leads, _choose_points(leads), _list_scored_spans)
    return score_leads("folder", wave_set, evaluation, [result.waves for _, result in pairs])


def _choose_points(leads: Sequence[MarkedLead]) -> list[str]:
    """Return the points that nearly all waves have marked; unmarked ones count as false."""
    waves = pd.concat(lead.waves for lead in leads)
    points = []
    for point in POINTS:
        wave, end = point.split("_")
        if waves.loc[waves["wave"] == wave, end].notna().mean() >= _NEARLY_ALL:
            points.append(point)
    if not points:
        raise InputError("Too few of the waves have a marked onset or offset; mark all of them.")
    return points


def _list_scored_spans(lead: MarkedLead) -> dict[str, Floats]:
    """A record may lack P waves. One without T waves has only left them unmarked."""
    marks_t = (lead.waves["wave"] == "t").any()
    return {"p": lead.spans, "qrs": lead.spans, "t": lead.spans if marks_t else np.empty((0, 2))}


def _keep_marked_beats(
    record: FolderRecord, reference: HolterRecord, result: Analysis
) -> tuple[HolterRecord, Analysis]:
    """Leave out the beats beyond the marked stretches, on both sides."""
    margin = TOLERANCE_MS * record.recording.fs / 1000
    widened = replace(record, spans=record.spans + np.array([-margin, margin]))
    marked = widened.covers(reference.beats.astype(float))
    symbols = tuple(np.array(reference.symbols)[marked].tolist())
    found = result.beats[widened.covers(result.beats["r_peak"].to_numpy(float))]
    reference = replace(reference, beats=reference.beats[marked], symbols=symbols)
    return reference, replace(result, beats=found)
