"""The parts whose short records carry one diagnosis: CinC2017, CPSC2018, PTB-XL and Chapman."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from delineate.analysis import Analysis, apply_method
from delineate.datasets import chapman, cinc2017, cpsc2018, ptbxl
from delineate.datasets.folds import fold_records
from delineate.datasets.records.labelled import LabelledRecord
from delineate.errors import InputError
from delineate.evaluation.output.plots import Plots, plot_rhythm
from delineate.evaluation.parts.setup import Evaluation, Results, Scorer, out_of, read_each
from delineate.evaluation.scoring.findings import describe_record, score_findings
from delineate.evaluation.scoring.intervals.flags import describe_flags, score_flags
from delineate.evaluation.scoring.rhythm import describe_call, score_rhythm
from delineate.recording import MultiLeadRecording, Recording

# By the ending of a part's name: the lead that it analyses, or None for all together.
_LEADS = {"i": "I", "ii": "II", "all": None}
_HOSPITALS = {"ptbxl": "PTB-XL", "chapman": "Chapman"}

_Rows = dict[str, dict[str, object]]  # by record
_Reader = Callable[[LabelledRecord], Recording | MultiLeadRecording]


class _Calls:
    """One part's records, as each method calls them from the same beats."""

    def __init__(self, part: str, title: str, read: _Reader, evaluation: Evaluation) -> None:
        self.part, self.title, self.read, self.evaluation = part, title, read, evaluation
        self.records: dict[str, LabelledRecord] = {}
        self.rows: dict[str, _Rows] = {method: {} for method in evaluation.methods}

    def add(self, record: LabelledRecord, analysis: Analysis) -> None:
        self.records[record.name] = record
        for method, rows in self.rows.items():
            called = apply_method(analysis, method, self.evaluation.model)
            rows[record.name] = describe_call(record.label, called)

    def score(self, whole: int) -> Results:
        by_method = {
            method: out_of(score_rhythm(f"{self.title}, {method}", _tabulate(rows)), whole)
            for method, rows in self.rows.items()
        }
        if self.evaluation.plots:
            self.evaluation.save_plots(self.part, plot_rhythm(self.title, by_method))
            self.evaluation.save_plots(self.part, self._overlay_mistakes())
        return {f"{self.part}.{method}": scores for method, scores in by_method.items()}

    def _overlay_mistakes(self) -> Plots:
        """Draw the first method's wrong calls whose probability was furthest from the truth."""
        evaluation = self.evaluation
        method = evaluation.methods[0]
        calls = _tabulate(self.rows[method])
        is_af = calls["truth"] == "A"
        distance = (calls["af_probability"].fillna(0) - is_af).abs()
        wrong = distance[is_af != (calls["label"] == "AF")].nlargest(evaluation.worst)
        for rank, name in enumerate(wrong.index, 1):
            analysis = evaluation.analyze(self.read(self.records[name]))
            figure = apply_method(analysis, method, evaluation.model).plot()
            yield f"worst_{rank}_{name}_{'missed' if is_af[name] else 'false'}_af", figure


def _tabulate(rows: _Rows) -> pd.DataFrame:
    return pd.DataFrame(rows.values(), list(rows))


def prepare_cinc2017(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    records = cinc2017.load(evaluation.fold, evaluation.root)
    whole = len(fold_records("cinc2017", evaluation.fold))
    return lambda: {"cinc2017": _score_one_lead("cinc2017", "CinC2017", records, whole, evaluation)}


def prepare_cpsc2018(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    if evaluation.fold != "test":
        raise InputError(f"CPSC2018 is only for testing; give fold=test, or leave {parts[0]} out.")
    leads = {part: part.removeprefix("cpsc2018_").upper() for part in parts}
    records = {part: cpsc2018.load(evaluation.root, lead) for part, lead in leads.items()}
    whole = cpsc2018.PUBLISHED_RECORDS
    return lambda: {
        part: _score_one_lead(part, f"CPSC2018 lead {lead}", records[part], whole, evaluation)
        for part, lead in leads.items()
    }


def _score_one_lead(
    part: str, title: str, records: Sequence[LabelledRecord], whole: int, evaluation: Evaluation
) -> Results:
    calls = _Calls(part, title, LabelledRecord.read, evaluation)
    chosen = records[: evaluation.max_records]
    for record, recording in read_each(chosen, LabelledRecord.read, part):
        calls.add(record, evaluation.analyze(recording))
    return calls.score(whole)


def prepare_ptbxl(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    records = ptbxl.load(evaluation.fold, evaluation.root)
    whole = len(ptbxl.list_statements(evaluation.fold, evaluation.root))
    return partial(_score_hospital, "ptbxl", parts, records, whole, evaluation)


def prepare_chapman(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    records = chapman.load(evaluation.fold, evaluation.root)
    whole = len(fold_records("chapman", evaluation.fold))
    return partial(_score_hospital, "chapman", parts, records, whole, evaluation)


def _score_hospital(
    database: str,
    parts: Sequence[str],
    records: Sequence[LabelledRecord],
    whole: int,
    evaluation: Evaluation,
) -> dict[str, Results]:
    leads = {part: _LEADS[part.removeprefix(f"{database}_")] for part in parts}
    calls = {
        part: _Calls(part, _title(_HOSPITALS[database], lead), partial(_read, lead), evaluation)
        for part, lead in leads.items()
    }
    findings: dict[str, _Rows] = defaultdict(dict)
    flags: dict[str, _Rows] = defaultdict(dict)
    chosen = records[: evaluation.max_records]
    for record, signals in read_each(chosen, LabelledRecord.read_leads, database):
        joint = evaluation.analyze(signals) if None in leads.values() else None
        for part, lead in leads.items():
            analysis = evaluation.analyze_lead(signals.leads[lead], joint) if lead else joint
            assert analysis
            calls[part].add(record, analysis)
            findings[part][record.name] = describe_record(record.findings, analysis)
            if database == "ptbxl":  # the other's statements say nothing of intervals
                flags[part][record.name] = describe_flags(record.findings, analysis)

    results = {}
    for part in parts:
        stated = score_findings(calls[part].title, _tabulate(findings[part]))
        results[part] = calls[part].score(whole) | {f"{part}_findings": out_of(stated, whole)}
        if flags[part]:
            flagged = score_flags(calls[part].title, _tabulate(flags[part]))
            results[part][f"{part}_flags"] = out_of(flagged, whole)
    return results


def _read(lead: str | None, record: LabelledRecord) -> Recording | MultiLeadRecording:
    signals = record.read_leads()
    return signals.leads[lead] if lead else signals


def _title(source: str, lead: str | None) -> str:
    return f"{source} lead {lead}" if lead else f"{source} all leads"


def pool_findings(results: Mapping[str, Results]) -> Results:
    """Score PTB-XL and Chapman together, for each choice of leads that has run on both."""
    pooled = {}
    for ending, lead in _LEADS.items():
        parts = [f"{database}_{ending}" for database in _HOSPITALS]
        if all(part in results for part in parts):
            both = [results[part][f"{part}_findings"] for part in parts]
            rows = pd.concat(scores.tables["records"] for scores in both)
            together = score_findings(_title("PTB-XL and Chapman", lead), rows)
            missing = sum(scores.missing for scores in both)
            pooled[f"hospitals_{ending}_findings"] = replace(together, missing=missing)
    return pooled
