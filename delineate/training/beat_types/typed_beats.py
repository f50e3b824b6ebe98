"""The product's own beats, with their features and their true types."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from omegaconf import DictConfig
from rich.progress import track

from delineate.arrays import Floats, Ints, Strings, find_nearest
from delineate.beats.delineation import SAME_BEAT_S, Delineation
from delineate.beats.types.classifier import CLASSIFIED
from delineate.beats.types.features import Features, describe_beats
from delineate.datasets import cinc2017, ludb, mitdb, ptbxl, svdb
from delineate.datasets.records.holter import HolterRecord
from delineate.model import Model
from delineate.preprocess.settings import BEAT_TYPES, FS
from delineate.recording import Recording
from delineate.training.beat_types.atrial_rhythms import compose_atrial_rhythms
from delineate.training.data.compose import compose
from delineate.training.data.databases.ptbxl import StatedRecord, type_beats
from delineate.training.data.observing import add_tremor, observe
from delineate.training.data.strips import NO_TYPE, Strip, marked_strip

_NOISE_LIMIT = 0.6
_EXCERPT_BEATS = (8, 40)  # from a slow ten-second strip to a watch's half minute
_EXCERPTS = 25  # of each long record, so that short strips are typed as well as it is
_TELLING = {"PVC", "PAC", "BIGU", "TRIGU", "PACE", "CLBBB", "CRBBB", "WPW", "AFIB", "AFLT", "SARRH"}
_ODD_SHAPE, _USUAL_SHAPE = 0.6, 0.9  # the correlation of a complex with its neighbours
_EARLY = 0.8  # of the median RR interval
_TREMOR_SHARE = 0.3
_PLAIN_STEP = 6  # of the PTB-XL records without such a statement, every sixth is taken


class TypedBeats(NamedTuple):
    """Beats of one record.

    Attributes:
        source: The database and the fold, as "svdb_val".
        types: Indices into `CLASSIFIED`.
    """

    source: str
    record: str
    features: Features
    types: Ints


def collect_beats(model: Model, root: Path, settings: DictConfig, seed: int) -> list[TypedBeats]:
    """Analyse the records that may teach beat types. No test fold is among them."""
    rng = np.random.default_rng(seed)
    most = settings.max_records
    found: list[TypedBeats] = []
    for source, records, signals in (
        ("svdb_train", svdb.load("train", root), (0, 1)),
        ("svdb_val", svdb.load("val", root), (0, 1)),
        ("mitdb_val", mitdb.load("val", root), (0,)),
    ):
        for record in track(records[:most], f"Analysing {source}", transient=True):
            for signal in signals:
                delineation = observe(record.read(signal), model, _NOISE_LIMIT)
                found += type_by_reference(source, record, delineation, rng)
    found += _type_by_statements(model, root, most)
    marked = [marked_strip(lead) for lead in ludb.load("train", root, ("i", "ii", "v1", "v5"))]
    found += _type_by_construction(model, marked, most or settings.composed_strips, rng)
    found += _type_atrial_rhythms(model, marked, most or settings.atrial_strips, rng)
    found += _type_normal_strips(model, root, most or settings.handheld_strips, rng)
    return [beats for beats in found if len(beats.types)]


def type_by_reference(
    source: str, record: HolterRecord, delineation: Delineation, rng: np.random.Generator
) -> Iterator[TypedBeats]:
    """Yield a long record's beats with the reference's types, then some excerpts of it."""
    is_paced = np.isin(
        record.symbols, ["/", "f"]
    )  # wholly, or fused with a beat of the heart's own
    reference = np.where(is_paced, "paced", record.beat_types)
    types = _match(delineation, record.beats / delineation.recording.fs, reference, "artefact")
    yield _keep_known(source, record.name, delineation, types, slice(None))
    ectopic = np.isin(types, ["S", "V"])
    chances = (ectopic + 0.05) / (ectopic + 0.05).sum()
    for middle in rng.choice(len(types), _EXCERPTS, p=chances) if len(types) else ():
        length = rng.integers(*_EXCERPT_BEATS)
        start = max(middle - rng.integers(length), 0)
        excerpt = slice(start, start + length)
        yield _keep_known(f"{source}_excerpts", record.name, delineation, types, excerpt)


def _type_by_statements(model: Model, root: Path, most: int | None) -> Iterator[TypedBeats]:
    """Yield PTB-XL's val fold, model-labelled from all leads within each record's statements."""
    statements = [
        (header, codes)
        for index, (header, codes) in enumerate(ptbxl.list_statements("val", root).items())
        if header.is_file() and (codes & _TELLING or index % _PLAIN_STEP == 0)
    ]
    for header, codes in track(statements[:most], "Analysing PTB-XL", transient=True):
        record = StatedRecord.read(header, codes, model)
        if len(record.consensus.onsets) < 4:
            continue
        reference_s, reference = record.consensus.middles / FS, type_beats(record)
        for lead in record.leads.values():
            delineation = observe(Recording(lead, FS), model, _NOISE_LIMIT)
            types = _match(delineation, reference_s, reference, "Q")
            yield _keep_known("ptbxl_val", record.name, delineation, types, slice(None))


def _type_by_construction(
    model: Model, marked: list[Strip], count: int, rng: np.random.Generator
) -> Iterator[TypedBeats]:
    """Yield composed rhythms, which hold the long ventricular runs that the databases lack."""
    for index, strip in enumerate(compose(marked, count, rng)):
        assert strip.beat_types is not None
        signal = strip.signal + rng.normal(0, rng.uniform(0.003, 0.02), len(strip.signal))
        delineation = observe(Recording(signal, FS), model, _NOISE_LIMIT)
        middles = (delineation.beats["qrs_onset"] + delineation.beats["qrs_offset"]) / 2
        known = strip.beat_types[middles.astype(int)]
        types = np.where(known == NO_TYPE, "Q", np.array(BEAT_TYPES)[known])
        yield _keep_known("composed", str(index), delineation, types, slice(None))


def _type_atrial_rhythms(
    model: Model, marked: list[Strip], count: int, rng: np.random.Generator
) -> Iterator[TypedBeats]:
    """Yield strips with long runs of S beats, and with deep breathing arrhythmia."""
    for index, strip in enumerate(compose_atrial_rhythms(marked, count, rng)):
        delineation = observe(Recording(strip.signal, FS), model, _NOISE_LIMIT)
        types = _match(delineation, strip.beats_s, np.where(strip.ectopic, "S", "N"), "Q")
        yield _keep_known("atrial", str(index), delineation, types, slice(None))


def _type_normal_strips(
    model: Model, root: Path, count: int, rng: np.random.Generator
) -> Iterator[TypedBeats]:
    """Yield CinC2017's normal records, and some again with a tremor.

    They hold no ectopic couplet, so odd complexes side by side are artefacts of the hands' motion.
    """
    for record in [each for each in cinc2017.load("train", root) if each.label == "N"][:count]:
        recording = record.read()
        delineation = observe(recording, model, _NOISE_LIMIT)
        beats_s, likeness = (delineation.beats[name] for name in ("r_time_s", "qrs_likeness"))
        odd, usual = likeness < _ODD_SHAPE, likeness > _USUAL_SHAPE
        if usual.sum() <= max(len(usual) / 2, 1):
            continue
        beside_odd = np.append(odd[1:], False) | np.append(False, odd[:-1])
        on_time = ~(delineation.beats["rr_ms"] < _EARLY * np.median(np.diff(beats_s) * 1000))
        types = np.where(odd & beside_odd, "artefact", np.where(usual & on_time, "N", "Q"))
        yield _keep_known("handheld", record.name, delineation, types, slice(None))
        if rng.random() < _TREMOR_SHARE:
            trembling = observe(add_tremor(recording, rng), model, _NOISE_LIMIT)
            own_types = _match(trembling, beats_s, types, "artefact")
            yield _keep_known("handheld", record.name, trembling, own_types, slice(None))


def _match(
    delineation: Delineation, reference_s: Floats, reference: Strings, unmatched: str
) -> Strings:
    """Give each found beat the type of the reference's beat at its place."""
    times_s = delineation.beats["r_time_s"]
    nearest = find_nearest(reference_s, times_s)
    same = np.abs(reference_s[nearest] - times_s) < SAME_BEAT_S
    return np.where(same, reference[nearest], unmatched)


def _keep_known(
    source: str, record: str, delineation: Delineation, types: Strings, part: slice
) -> TypedBeats:
    """Describe a part of the beats as if it were all, and keep the readable ones of known type."""
    beats = {name: column[part] for name, column in delineation.beats.items()}
    beats["rr_ms"] = np.append(np.nan, beats["rr_ms"][1:])[: len(beats["rr_ms"])]
    known = (types[part] != "Q") & beats["readable"]
    features = describe_beats(beats, delineation.judgements)
    indices = np.array([CLASSIFIED.index(name) for name in types[part][known]], np.int64)
    kept = {name: column[known].astype(np.float32) for name, column in features.items()}
    return TypedBeats(source, record, kept, indices)
