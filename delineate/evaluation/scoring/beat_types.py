"""Scores of beat types by the rules of WFDB's `bxb`, on the product's own beats."""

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
CLASSES = ("N", "S", "V", "F", "Q", NO_BEAT)  # of the reference
TYPES = ("N", "S", "V", "Q", NO_BEAT)  # of a result
SCORED_TYPES = ("V", "S")
# The classes on which a call is false. A fusion beat is partly ventricular, so V is not wrong.
_FALSE_ON = {"V": ("N", "S", NO_BEAT), "S": ("N", "V", "F", NO_BEAT)}
_ESCAPE_SYMBOLS = ("j", "e")  # S in `bxb`, but N in most papers on MITDB

Figures = dict[str, pd.Series]


def tally_types(record: HolterRecord, result: Result) -> Tally:
    """Count a record's beats by reference and found type, as "N.S" for an N that was called S.

    The escape beats among the S are counted again, as "escape". As in `bxb`, a beat that was
    found during the reference's ventricular fibrillation is not counted.
    """
    partners = pair_beats(record, result)
    found = result.beats["beat_type"].to_numpy(object)
    called = np.append(found, NO_BEAT)[partners]
    counts = Counter(zip(record.aami_classes.tolist(), called, strict=True))
    counts.update(("escape", call) for call in called[np.isin(record.symbols, _ESCAPE_SYMBOLS)])

    invented = np.ones(len(found), bool)
    invented[partners[partners >= 0]] = False
    times_s = result.beats["r_peak"].to_numpy(float) / result.recording.fs
    for span in record.ventricular_fibrillation:
        invented &= (times_s < span.start_s) | (times_s > span.end_s)
    counts.update((NO_BEAT, beat_type) for beat_type in found[invented])
    pairs = product((*CLASSES, "escape"), TYPES)
    return {f"{true}.{call}": counts[true, call] for true, call in pairs}


def score_types(title: str, tallies: Mapping[str, Tally]) -> Scores:
    """Pool the records. "premature_S" is S with the escape beats as N, to compare with papers."""
    table = pd.DataFrame(tallies.values(), list(tallies))
    totals = draw_totals(table)

    def count(references: Iterable[str], calls: Iterable[str]) -> pd.Series:
        return totals[[f"{true}.{call}" for true, call in product(references, calls)]].sum(axis=1)

    def rate(name: str, hits: pd.Series, marked: pd.Series, false: pd.Series) -> Figures:
        return detection_rates(f"{name}.", hits, marked - hits, false) | {f"{name}.count": marked}

    figures: Figures = {}
    for name in SCORED_TYPES:
        false = count(_FALSE_ON[name], [name])
        figures |= rate(name, count([name], [name]), count([name], TYPES), false)
    figures |= rate(
        "premature_S",
        hits=count(["S"], ["S"]) - count(["escape"], ["S"]),
        marked=count(["S"], TYPES) - count(["escape"], TYPES),
        false=count([*_FALSE_ON["S"], "escape"], ["S"]),
    )
    counts = [[int(table[f"{true}.{call}"].sum()) for call in TYPES] for true in CLASSES]
    confusion = pd.DataFrame(counts, list(CLASSES), list(TYPES))
    return Scores(title, len(table), estimate(figures), {"confusion": confusion, "records": table})
