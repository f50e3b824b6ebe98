"""The table that opens a report: the main figures of everything that was scored."""

from collections.abc import Mapping

from delineate.evaluation.output.markdown import format_figure, format_records, format_table
from delineate.evaluation.scoring.bootstrap import Scores

# What a row says, the figures that it gives, and their decimals. Each set that has those
# figures gets the row.
_ROWS = (
    ("Wave boundaries: F1 / strict F1", ("f1", "strict_f1"), 2),
    ("With noise: F1 / strict F1", ("all.f1", "all.strict_f1"), 2),
    (
        "Global P / PR / QRS / QT: SD of the error, ms",
        tuple(f"global.{name}.sd_ms" for name in ("p", "pr", "qrs", "qt")),
        1,
    ),
    (
        "Flagged: long QT / bundle branch block / first-degree block / normal",
        ("flagged.long_qt", "flagged.wide_qrs", "flagged.long_pr", "normal_flagged.any"),
        1,
    ),
    ("AF: F1 vs rest / vs N", ("rest.f1", "normal.f1"), 1),
    (
        "Named rhythms: F1 of AF / flutter / SVT",
        ("named.af.f1", "named.flutter.f1", "named.svt.f1"),
        1,
    ),
    (
        "False findings: named AF or flutter / sent to review",
        ("normal.af_or_flutter", "normal.needs_review"),
        1,
    ),
    (
        "By the second: caught / sinus misnamed / asystole named fibrillation",
        ("caught", "sinus_misnamed", "asystole_named_fibrillation"),
        1,
    ),
    ("Sensitivity / precision", ("sensitivity", "precision"), 2),
    ("Beat types: F1 of V / of S", ("V.f1", "S.f1"), 1),
    ("False ventricular fibrillation, an hour", ("ventricular_fibrillation.false_per_hour",), 2),
    ("False comfort / plain sinus left plain", ("false_comfort", "plain_sinus"), 1),
    ("SDNN / RMSSD within 5%, of records", ("hrv.sdnn_ms.within", "hrv.rmssd_ms.within"), 0),
)
_POOLED = ("holter_", "hospitals_")  # how the names of scores over two databases start


def tabulate_headlines(results: Mapping[str, Scores]) -> str:
    """Give each set its rows. Where two databases are pooled, that row stands for both."""
    rows = []
    for measure, names, digits in _ROWS:
        sets = {key: scores for key, scores in results.items() if set(names) <= set(scores.figures)}
        pooled = [scores for key, scores in sets.items() if key.startswith(_POOLED)]
        for scores in pooled or sets.values():
            figures = [format_figure(scores, name, digits) for name in names]
            if any(figures):
                shown = " / ".join(figure or "none" for figure in figures)
                rows.append([measure, scores.title, format_records(scores), shown])
    return format_table(["Measure", "Set", "Records", "Figure"], rows)
