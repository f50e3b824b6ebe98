"""The parts on the RDB, whose records have both a rhythm and marked waves."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import pandas as pd

from delineate.arrays import divide_up
from delineate.datasets import rdb
from delineate.datasets.folds import fold_records
from delineate.evaluation.output.plots import plot_agreement
from delineate.evaluation.parts.marked_leads import score_leads
from delineate.evaluation.parts.setup import Evaluation, Results, Scorer, out_of, read_each
from delineate.evaluation.scoring.intervals.global_intervals import (
    compare_intervals,
    score_global_intervals,
)
from delineate.evaluation.scoring.named_rhythms import describe_name, score_names
from delineate.evaluation.scoring.waves import WaveSet

_LEADS = {"rdb_i": "I", "rdb_ii": "II"}
_TITLES = {"rdb_i": "RDB lead I", "rdb_ii": "RDB lead II", "rdb_all": "RDB all leads"}


def prepare_rdb(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    records = rdb.load(evaluation.fold, evaluation.root)
    # The records are in order of their rhythm, so a few are taken from all over.
    step = divide_up(len(records), evaluation.max_records or len(records))
    return partial(_score_rdb, parts, records[::step], evaluation)


def _score_rdb(
    parts: Sequence[str], records: Sequence[rdb.RdbRecord], evaluation: Evaluation
) -> dict[str, Results]:
    names: dict[str, dict[str, dict[str, object]]] = defaultdict(dict)
    intervals, leads_ii, found_ii = {}, [], []
    for record, signals in read_each(records, rdb.RdbRecord.read_leads, "rdb"):
        joint = evaluation.analyze(signals) if "rdb_all" in parts else None
        if joint:
            names["rdb_all"][record.name] = describe_name(record.rhythm, joint)
            intervals[record.name] = compare_intervals(record.read_marked(), joint.intervals)
        for part in _LEADS.keys() & parts:
            result = evaluation.analyze_lead(signals.leads[_LEADS[part]], joint)
            names[part][record.name] = describe_name(record.rhythm, result)
            if part == "rdb_ii":
                for lead in record.read_marked(["II"]):
                    leads_ii.append(lead)
                    found_ii.append(result.waves)

    whole = len(fold_records("rdb", evaluation.fold))
    results = {}
    for part in parts:
        title, rows = _TITLES[part], names[part]
        scored = {f"{part}_rhythms": score_names(title, pd.DataFrame(rows.values(), list(rows)))}
        if part == "rdb_ii":
            scored[part] = score_leads(part, WaveSet(title, leads_ii), evaluation, found_ii)
        if part == "rdb_all":
            scored["rdb_all_intervals"] = score_global_intervals(title, intervals)
            if evaluation.plots:
                evaluation.save_plots(part, plot_agreement(scored["rdb_all_intervals"]))
        results[part] = {name: out_of(scores, whole) for name, scores in scored.items()}
    return results
