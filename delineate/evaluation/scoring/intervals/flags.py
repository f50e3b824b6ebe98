"""Scores of the flags, against PTB-XL's statements."""

import pandas as pd

from delineate.evaluation.scoring.bootstrap import Scores, estimate, share_figures
from delineate.intervals.flags import FlagKind
from delineate.result import Result

_STATEMENT_OF = {
    FlagKind.LONG_QT: "long_qt",
    FlagKind.WIDE_QRS: "bundle_branch_block",
    FlagKind.LONG_PR: "first_degree_block",
}
_NORMAL_QTC_MS = 440.0  # below this, nobody would look at a QTc twice


def describe_flags(findings: frozenset[str], result: Result) -> dict[str, object]:
    """Return a record's row: what is stated, what is flagged, and the intervals."""
    raised = {flag.kind for flag in result.flags}
    stated = {
        f"stated.{name}": name in findings for name in (*_STATEMENT_OF.values(), "normal_ecg")
    }
    return {**stated, **{str(kind): kind in raised for kind in FlagKind}, **result.intervals}


def score_flags(title: str, rows: pd.DataFrame) -> Scores:
    """Give the share of each statement that is flagged, and of the normal records."""
    figures: dict[str, pd.Series] = {}
    normal = rows["stated.normal_ecg"]
    for kind, statement in _STATEMENT_OF.items():
        figures |= share_figures(f"flagged.{kind}", rows[f"stated.{statement}"], rows[str(kind)])
    for kind in FlagKind:
        figures |= share_figures(f"normal_flagged.{kind}", normal, rows[str(kind)])
    figures |= share_figures("normal_flagged.any", normal, rows[list(_STATEMENT_OF)].any(axis=1))
    warned = rows["long_qt"] | rows["qt_uncertain"]
    silent = (rows["qtc_ms"].astype(float) < _NORMAL_QTC_MS) & ~warned
    figures |= share_figures("silent_long_qt", rows["stated.long_qt"], silent)
    return Scores(title, len(rows), estimate(figures), {"records": rows})
