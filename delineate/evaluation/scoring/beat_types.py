"""Scores of beat types against the classes of ANSI/AAMI EC57, on the product's own beats."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np
import pandas as pd

from delineate.datasets.records.holter import HolterRecord
from delineate.evaluation.scoring.bootstrap import (
    Scores,
    Tally,
    detection_rates,
    draw_totals,
    estimate,
)
from delineate.evaluation.scoring.holter import pair_beats
from delineate.result import Result

NO_BEAT = "none"  # the type of a beat's partner, where it has none
TYPES = ("N", "S", "V", "Q", NO_BEAT)
SCORED_TYPES = ("V", "S")


def tally_types(record: HolterRecord, result: Result) -> Tally:
    """Count a record's beats by reference and found type, as "N.S" for an N that was called S."""
    partners = pair_beats(record, result)
    found = result.beats["beat_type"].to_numpy(object)
    called = np.append(found, NO_BEAT)[partners]
    counts = Counter(zip(record.beat_types.tolist(), called, strict=True))
    unpaired = np.delete(found, partners[partners >= 0])
    counts.update((NO_BEAT, beat_type) for beat_type in unpaired)
    return {f"{true}.{call}": counts[true, call] for true, call in product(TYPES, repeat=2)}


def score_types(title: str, tallies: Mapping[str, Tally]) -> Scores:
    """Pool the records. Calls on the reference's fusion, paced and unknown beats are not scored."""
    table = pd.DataFrame(tallies.values(), list(tallies))
    totals = draw_totals(table)

    def count(references: Iterable[str], calls: Iterable[str]) -> pd.Series:
        return totals[[f"{true}.{call}" for true, call in product(references, calls)]].sum(axis=1)

    figures: dict[str, pd.Series] = {}
    scored_references = [name for name in TYPES if name != "Q"]
    for name in SCORED_TYPES:
        hits = count([name], [name])
        misses = count([name], TYPES) - hits
        false = count(scored_references, [name]) - hits
        figures |= detection_rates(f"{name}.", hits, misses, false)
        figures[f"{name}.count"] = hits + misses
    counts = table.sum().to_numpy(int).reshape(len(TYPES), -1)
    confusion = pd.DataFrame(counts, list(TYPES), list(TYPES))
    return Scores(title, len(table), estimate(figures), {"confusion": confusion, "records": table})
