"""A user's own marked records, checked and turned into training and validation strips."""

import sys
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from omegaconf import DictConfig

from delineate.analysis import analyze
from delineate.datasets.records.folder import (
    FolderRecord,
    count_marks,
    drop_model_labelled,
    load_folder,
)
from delineate.datasets.records.marked import MarkedLead
from delineate.errors import InputError, InputWarning
from delineate.preprocess.time_base import TimeBase
from delineate.training.data.strips import IS_ISO, IS_P, IS_T, Strip, marked_strip, with_beat_types

_HOLD_OUT_EVERY = 5
_FEWEST_BEATS = 4  # of a single record, so that both of its parts have some


def split_folder(data: DictConfig) -> tuple[list[Strip], list[Strip]]:
    """Return the strips to train on and those held out, and say what they mark."""
    train, held_out = split_records(data)
    print(f"Training on {count_marks(train)}.", file=sys.stderr)
    print(f"Holding out {count_marks(held_out)}.", file=sys.stderr)
    records = [*train, *held_out]
    _check_teaching(records, data)
    # No P wave in a whole folder more likely means that none was marked than that none is there.
    marks_p = any((record.waves["wave"] == "p").any() for record in records)
    strips = [_make_strip(record, marks_p, data) for record in records]
    return strips[: len(train)], strips[len(train) :]


def split_records(data: DictConfig) -> tuple[list[FolderRecord], list[FolderRecord]]:
    """Hold out every fifth record, or the last fifth of a single one, unless val_folder is set."""
    if not data.folder:
        raise InputError("No folder is given; name your records' folder with data.folder=...")
    records = _load(data.folder, data)
    if data.val_folder:
        return records, _load(data.val_folder, data)
    if len(records) > 1:
        kept = [record for index, record in enumerate(records) if index % _HOLD_OUT_EVERY]
        return kept, records[::_HOLD_OUT_EVERY]
    (only,) = records
    beats = only.waves.loc[only.waves["wave"] == "qrs", "peak"].to_numpy()
    if len(beats) < _FEWEST_BEATS:
        raise InputError(f"{only.header} marks only {len(beats)} beats; mark more, or add records.")
    first_held = len(beats) * (_HOLD_OUT_EVERY - 1) // _HOLD_OUT_EVERY
    # Two thirds of the way from one beat to the next usually lies between its T and their P.
    split = float(beats[first_held - 1] + 2 * beats[first_held]) / 3
    return [only.between(0, split)], [only.between(split + 1, np.inf)]


def _load(folder: str, data: DictConfig) -> list[FolderRecord]:
    records = load_folder(Path(str(folder)), data.extension, data.lead)
    if not all(record.model_labelled for record in records):
        return drop_model_labelled(records)
    message = f"All marks in {folder} are delineate's own, so they teach its mistakes too."
    warnings.warn(message, InputWarning, stacklevel=1)
    return records


def teaches_beat_types(data: DictConfig) -> bool:
    return bool(data.get("beat_types", False))


def _check_teaching(records: Sequence[FolderRecord], data: DictConfig) -> None:
    for record in records:
        marks = record.header.with_suffix(f".{data.extension}")
        if not (record.waves["wave"] == "qrs").any():
            raise InputError(f"{marks} marks no QRS complex; mark every wave, or remove the file.")
        if not record.marks_waves and not teaches_beat_types(data):
            raise InputError(
                f"{marks} marks beats, but no wave's onset or offset, so it cannot teach waves; "
                "give wave annotations, or teach beat types with data.beat_types=true."
            )
    types = {name for record in records if record.beats for name in _list_types(record)}
    if teaches_beat_types(data) and len(types - {"Q"}) < 2:
        raise InputError(
            "The annotations tell no two types of beat apart, so they cannot teach beat types; "
            "add records with S or V beats, or leave data.beat_types out."
        )


def _list_types(record: FolderRecord) -> list[str]:
    assert record.beats
    pairs = zip(record.beats.symbols, record.beats.beat_types.tolist(), strict=True)
    return ["paced" if symbol == "/" else beat_type for symbol, beat_type in pairs]


def _make_strip(record: FolderRecord, marks_p: bool, data: DictConfig) -> Strip:
    if record.marks_waves:
        marks_t = (record.waves["wave"] == "t").any()
        strip = _allow(marked_strip(record), (0 if marks_p else IS_P) | (0 if marks_t else IS_T))
    else:
        # Without any wave labels the network would forget the waves, so the teacher gives them.
        waves = analyze(record.recording, model=data.teacher).waves
        waves = waves[record.covers(waves["peak"].to_numpy(float))]
        strip = marked_strip(MarkedLead(record.recording, waves, record.spans))
    if not (record.beats and teaches_beat_types(data)):
        return strip
    samples = record.beats.beats.astype(float)
    marked = record.covers(samples)
    places = TimeBase.of(record.recording).to_grid(samples[marked])
    return with_beat_types(strip, places, np.array(_list_types(record))[marked].tolist())


def _allow(strip: Strip, unmarked_waves: int) -> Strip:
    """Let what lies between the marks also be a kind of wave that was never marked."""
    between_marks = (strip.allowed & IS_ISO) > 0
    allowed = np.where(between_marks, strip.allowed | unmarked_waves, strip.allowed)
    return replace(strip, allowed=allowed.astype(np.uint8))
