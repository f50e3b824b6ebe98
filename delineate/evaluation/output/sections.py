"""The report of an evaluation, section by section. A sentence says how to read each table."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from delineate.datasets.nstdb import KINDS
from delineate.evaluation.output.headlines import tabulate_headlines
from delineate.evaluation.output.markdown import (
    format_figure,
    format_share,
    format_table,
    name_point,
    tabulate_figures,
    tabulate_items,
    tabulate_sets,
)
from delineate.evaluation.scoring.beat_types import SCORED_TYPES, TYPES
from delineate.evaluation.scoring.bootstrap import Scores
from delineate.evaluation.scoring.events import SCORED_KINDS
from delineate.evaluation.scoring.findings import AF_MIMICS, WITHOUT_SINUS_P
from delineate.evaluation.scoring.intervals.global_intervals import GLOBAL_INTERVALS
from delineate.evaluation.scoring.named_rhythms import ARRHYTHMIAS, CALLS
from delineate.evaluation.scoring.per_sample import SAMPLE_RATES, SCORED_CLASSES
from delineate.evaluation.scoring.points import CSE_LIMIT_MS, INTERVALS, POINTS
from delineate.evaluation.scoring.rhythm import LABELS, TRUTHS
from delineate.evaluation.scoring.timeline import MARKS_OF_KIND
from delineate.intervals.flags import FLAG_NAMES

_DETECTION = {"Sensitivity": "sensitivity", "Precision": "precision", "F1": "f1"}
_ERRORS = {"Mean error, ms": "mean_ms", "SD, ms": "sd_ms"}
_NOISES = ("none", "baseline wander", "electrode motion", "muscle artefact", "all three")
_ABBREVIATIONS = ("af", "svt", "pvc", "pac")
_LINE_WIDTH = 100
_two_digits = partial(format_figure, digits=2)

_Tables = Iterator[tuple[str, str]]  # each table after its guidance


def format_results(results: Mapping[str, Scores], details: bool = True) -> str:
    """Lay out what was scored; without `details`, the headline table alone."""
    opening = "Figures are in percent, unless they name a unit. Brackets hold 95% intervals."
    if any(scores.missing for scores in results.values()):
        opening += (
            ' **A set with "N of M" records is incomplete**: its figures hold for those records, '
            "and do not compare with figures for the whole set."
        )
    blocks = [_wrap(opening), tabulate_headlines(results)]
    # Each section, and a figure that the scores which belong in it have.
    sections = {
        "Waves": (_wave_tables, "strict_f1"),
        "Noise": (_noise_tables, "all.f1_drop"),
        "Global intervals": (_global_tables, "global.qt.sd_ms"),
        "Intervals in bigeminy": (_bigeminy_tables, "bigeminy.within"),
        "Flags": (_flag_tables, "flagged.long_qt"),
        "AF": (_rhythm_tables, "rest.f1"),
        "AF, flutter and SVT": (_name_tables, "named.af.f1"),
        "False findings": (_false_finding_tables, "normal.alarms"),
        "Other rhythms in short ECGs": (_finding_tables, "false_comfort"),
        "Beats and episodes": (_holter_tables, "sensitivity"),
        "The timeline, by duration": (_timeline_tables, "timeline.hours"),
        "Ventricular arrhythmias": (_stretch_tables, "caught"),
        "Beat types": (_type_tables, "V.f1"),
        "Events in long records": (_event_tables, "pause.sensitivity"),
        "Heart rate variability": (_hrv_tables, "hrv.both.within"),
    }
    for heading, (lay_out, figure) in sections.items():
        sets = [scores for scores in results.values() if figure in scores.figures]
        if details and sets:
            blocks.append(f"### {heading}")
            blocks += [f"{_wrap(advice)}\n\n{table}" for advice, table in lay_out(sets) if table]
    return "\n\n".join(blocks) + "\n"


def _wrap(text: str) -> str:
    return textwrap.fill(text, _LINE_WIDTH, break_on_hyphens=False)


def _spell(name: str) -> str:
    return name.upper() if name in _ABBREVIATIONS else name.replace("_", " ")


def _wave_tables(sets: Sequence[Scores]) -> _Tables:
    rows = [
        ([scores.title, name_point(point), _against_limit(scores, point)], scores, f"{point}.")
        for scores in sets
        for point in POINTS
        if format_figure(scores, f"{point}.f1")
    ]
    columns = _ERRORS | {"F1": "f1", "Strict F1": "strict_f1"}
    yield (
        "An error is found minus marked, so a positive one is late. The CSE limit is how far "
        "cardiologists differ among themselves.",
        tabulate_figures(["Set", "Point", "CSE limit on SD, ms"], rows, columns),
    )
    intervals = {name.upper(): f"{name}." for name in INTERVALS}
    yield (
        "The errors of the intervals, beat by beat. A positive one is too long.",
        tabulate_items(sets, "Interval", intervals, _ERRORS | {"Mean absolute, ms": "absolute_ms"}),
    )
    columns = {
        "Beats with P in AF and flutter": "p_in_af",
        "P sensitivity in sinus rhythm": "p_sensitivity_in_sinus",
    }
    yield (
        "P waves should be found in sinus rhythm, and not in AF or flutter.",
        tabulate_sets(sets, columns),
    )
    classes = {name_point(name): f"samples.{name}." for name in SCORED_CLASSES}
    rates = {rate.capitalize(): rate for rate in SAMPLE_RATES}
    yield (
        "Sample by sample, each class against the other three.",
        tabulate_items(sets, "Class", classes | {"mean": "samples.mean."}, rates),
    )


def _against_limit(scores: Scores, point: str) -> str:
    spread, limit_ms = scores.figures.get(f"{point}.sd_ms"), CSE_LIMIT_MS.get(point)
    if spread is None or limit_ms is None:
        return ""
    return f"{limit_ms}, {'within' if spread.value <= limit_ms else 'beyond'}"


def _noise_tables(sets: Sequence[Scores]) -> _Tables:
    kinds = {name: f"{kind}." for name, kind in zip(_NOISES, ("clean", *KINDS, "all"), strict=True)}
    columns = {"F1": "f1", "Drop": "f1_drop", "Strict F1": "strict_f1"}
    yield (
        "The same leads with recorded noise added. The drop is in points of F1.",
        tabulate_items(sets, "Noise", kinds, columns),
    )


def _global_tables(sets: Sequence[Scores]) -> _Tables:
    intervals = {name.upper(): f"global.{name}." for name in GLOBAL_INTERVALS}
    columns = _ERRORS | {"Records": "count", "Marked, but not measured": "missed_count"}
    yield (
        "Each record has one figure for each interval, from all its leads together.",
        tabulate_items(sets, "Interval", intervals, columns),
    )


def _bigeminy_tables(sets: Sequence[Scores]) -> _Tables:
    columns = {"Strips": "bigeminy.count", "Within 10 and 20 ms": "bigeminy.within"}
    yield (
        "Ten-second strips of bigeminy whose QRS and QT are those of the reference's normal beats.",
        tabulate_sets(sets, columns),
    )


def _flag_tables(sets: Sequence[Scores]) -> _Tables:
    columns = {
        "Long QT": "flagged.long_qt",
        "Complete bundle branch block": "flagged.wide_qrs",
        "First-degree block": "flagged.long_pr",
        "Long QT with a QTc under 440 ms and no flag on it": "silent_long_qt",
    }
    yield (
        "Records with each statement that get its flag. In the last column, lower is better.",
        tabulate_sets(sets, columns, format_share),
    )
    columns = {name: f"normal_flagged.{kind}" for kind, name in FLAG_NAMES.items()}
    yield (
        "Records stated as normal that get each flag. Lower is better.",
        tabulate_sets(sets, columns | {"Any of the first three": "normal_flagged.any"}),
    )


def _rhythm_tables(sets: Sequence[Scores]) -> _Tables:
    rates = {
        "Sensitivity": "sensitivity",
        "Specificity": "specificity",
        "PPV": "precision",
        "NPV": "npv",
        "AUROC": "auroc",
    }
    yield (
        "AF against all other records, and against normal ones (N) alone, which is easier. An AF "
        "record that is called UNREADABLE is a miss.",
        tabulate_items(sets, "AF against", {"rest": "rest.", "N": "normal."}, rates),
    )
    # Only a method with findings can say OTHER, so the others' calls are told in full above.
    explained = [scores for scores in sets if "p_waves.rest.auroc" in scores.figures] or sets
    counts = [
        [scores.title, TRUTHS[str(truth)], *row]
        for scores in explained
        for truth, row in scores.tables["confusion"].iterrows()
        if row.any()
    ]
    yield (
        "Records by their true rhythm and the label that they got.",
        format_table(["Set", "Truth", *LABELS], counts),
    )
    shares = {
        "Normal called NSR": "share.N.NSR",
        "AF called NSR": "share.A.NSR",
        "Normal and AF called UNREADABLE": "share.NA.UNREADABLE",
        "Noisy called UNREADABLE": "share.~.UNREADABLE",
    }
    yield "The shares of that table that matter most.", tabulate_sets(explained, shares)
    evidence = {
        "AUROC vs rest, P waves alone": "p_waves.rest.auroc",
        "Irregularity alone": "irregularity.rest.auroc",
        "Beats with P in AF": "p_in_af",
        "Brier score x 100": "brier",
        "Calibration error": "calibration_error",
    }
    yield (
        "How well each finding tells AF alone, and how far the stated probability can be trusted. "
        "In the last three columns, lower is better.",
        tabulate_sets(explained, evidence),
    )


def _name_tables(sets: Sequence[Scores]) -> _Tables:
    rhythms = {_spell(name): f"named.{name}." for name in ARRHYTHMIAS}
    yield (
        "A record is called AF if that is its label, else flutter if it has that event, and else "
        "SVT if it has that one.",
        tabulate_items(sets, "Rhythm", rhythms, _DETECTION),
    )
    counts = [
        [scores.title, _spell(str(truth)), *row]
        for scores in sets
        for truth, row in scores.tables["confusion"].iterrows()
    ]
    yield (
        'Records by their true rhythm and their call. "review" is any other result that needs it.',
        format_table(["Set", "Truth", *map(_spell, CALLS)], counts),
    )
    plain = {"Arrhythmias": "arrhythmia_left_plain", "Sinus records": "sinus_left_plain"}
    yield (
        "Records that end as NSR with no need of review.",
        tabulate_sets(sets, plain, format_share),
    )


def _false_finding_tables(sets: Sequence[Scores]) -> _Tables:
    columns = {
        "AF, or an event that needs review": "normal.alarms",
        "Named AF or flutter": "normal.af_or_flutter",
        "Need review": "normal.needs_review",
    }
    yield (
        "Normal records, in which any finding is false. Lower is better.",
        tabulate_sets(sets, columns, format_share),
    )


def _timeline_tables(sets: Sequence[Scores]) -> _Tables:
    rows = [
        ([scores.title, _spell(kind)], scores, f"timeline.{kind}.")
        for scores in sets
        for kind in MARKS_OF_KIND
        if f"timeline.{kind}.minutes" in scores.figures
    ]
    columns = {"Minutes marked": "minutes"} | _DETECTION | {"False in 24 hours": "false_a_day"}
    yield (
        "Each second has one kind, so an uncertain or unreadable one is a miss. A false episode "
        "touches no marked stretch of its kind. A pause is scored against asystole.",
        tabulate_figures(["Set", "Kind"], rows, columns),
    )


def _stretch_tables(sets: Sequence[Scores]) -> _Tables:
    columns = {
        "Caught": "caught",
        "Sinus misnamed": "sinus_misnamed",
        "Asystole named fibrillation": "asystole_named_fibrillation",
    }
    yield (
        "Shares of the marked time. Ventricular tachycardia and fibrillation are caught by an "
        "event of either kind. Sinus rhythm is misnamed by flutter or ventricular fibrillation.",
        tabulate_sets(sets, columns),
    )


def _finding_tables(sets: Sequence[Scores]) -> _Tables:
    comfort = {
        "False comfort": "false_comfort",
        "Plain sinus left plain": "plain_sinus",
        "Paced called NSR": "paced_nsr",
    }
    yield (
        "False comfort is a serious rhythm that ends as NSR with no need of review. Plain sinus "
        "records should end just so. The counts of records follow each share.",
        tabulate_sets(sets, comfort, format_share),
    )
    kinds = {"flutter": "flutter.", "SVT": "svt.", "AV block": "av_block."}
    columns = {
        "Found where stated": "found",
        "Found in sinus records": "in_sinus",
        "In sinus tachycardia": "in_sinus_tachycardia",
    }
    yield (
        "Records that have an event of each kind. One in a sinus record is false.",
        tabulate_items(sets, "Event", kinds, columns, format_share),
    )
    mimics = {f"With {_spell(name)}": f"false_af.{name}" for name in AF_MIMICS}
    yield (
        "Records without AF that are called AF, among those that resemble it most.",
        tabulate_sets(sets, mimics, format_share),
    )
    rhythms = {f"In {_spell(name)}": f"p_in.{name}.per_100_beats" for name in WITHOUT_SINUS_P}
    yield (
        "P waves found for each 100 beats. AF and flutter have none, and SVT shows few.",
        tabulate_sets(sets, rhythms),
    )


def _holter_tables(sets: Sequence[Scores]) -> _Tables:
    yield (
        "Whole records. Beats pair within 150 ms, and episodes count by the second.",
        tabulate_sets(sets, _DETECTION, _two_digits),
    )


def _type_tables(sets: Sequence[Scores]) -> _Tables:
    types = {name: f"{name}." for name in SCORED_TYPES} | {"premature S": "premature_S."}
    yield (
        "Ventricular (V) and supraventricular (S) beats, as WFDB's bxb counts them. A beat that "
        'was not found is a miss. "Premature S" has escape beats as N, as most papers do.',
        tabulate_items(sets, "Type", types, {"Beats": "count"} | _DETECTION),
    )
    counts = [
        [scores.title, reference, *row]
        for scores in sets
        for reference, row in scores.tables["confusion"].iterrows()
    ]
    yield (
        'Beats by their reference type and the type that they got. "none" is a beat that only the '
        "other side has. The reference's F is fusion beats, and its Q paced and unknown ones.",
        format_table(["Set", "Reference", *TYPES], counts),
    )


def _event_tables(sets: Sequence[Scores]) -> _Tables:
    rows = [
        ([scores.title, _spell(kind)], scores, f"{kind}.")
        for scores in sets
        for kind in SCORED_KINDS
        if any(scores.figures[f"{kind}.{side}_count"].value for side in ("marked", "found"))
    ]
    columns = {
        "In the reference": "marked_count",
        "Found": "found_count",
        "Sensitivity": "sensitivity",
        "Precision": "precision",
        "False an hour": "false_per_hour",
    }
    yield (
        "The reference's events follow from its beats, by the same definitions. Two events match "
        "if they overlap. A kind that neither side has is left out.",
        tabulate_figures(["Set", "Event"], rows, columns),
    )


def _hrv_tables(sets: Sequence[Scores]) -> _Tables:
    columns = {"SDNN": "hrv.sdnn_ms.count", "RMSSD": "hrv.rmssd_ms.count", "Both": "hrv.both.count"}
    yield (
        "Records whose figure is within 5% of that from the reference's normal beats.",
        tabulate_sets(sets, columns),
    )
