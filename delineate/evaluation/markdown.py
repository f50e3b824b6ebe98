"""Scores as Markdown tables."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from delineate.datasets.nstdb import KINDS
from delineate.evaluation.bootstrap import Scores
from delineate.evaluation.per_sample import SAMPLE_RATES, SCORED_CLASSES
from delineate.evaluation.points import CSE_LIMIT_MS, INTERVALS, POINTS
from delineate.evaluation.rhythm import LABELS, TRUTHS

_DETECTION = {"Sensitivity": "sensitivity", "Precision": "precision", "F1": "f1"}
_ERRORS = {"Mean error, ms": "mean_ms", "SD, ms": "sd_ms"}
_NOISES = ("none", "baseline wander", "electrode motion", "muscle artefact", "all three")

Row = tuple[Sequence[str], Scores, str]  # its first cells, its scores, and the figures' prefix


def format_figure(scores: Scores, name: str, digits: int = 1) -> str:
    """Write a figure with its interval in brackets, or nothing where it is undefined."""
    figure = scores.figures.get(name)
    if figure is None or math.isnan(figure.value):
        return ""
    return f"{figure.value:z.{digits}f} ({figure.low:z.{digits}f} to {figure.high:z.{digits}f})"


def format_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def name_point(point: str) -> str:
    """Spell a point or a class for a reader.

    >>> name_point("qrs_onset"), name_point("iso")
    ('QRS onset', 'isoelectric')
    """
    wave, *end = point.split("_")
    return "isoelectric" if wave == "iso" else " ".join([wave.upper(), *end])


def format_results(results: Mapping[str, Scores], details: bool = True) -> str:
    """Lay out the parts that were scored; without `details`, a headline table for each kind."""

    def having(figure: str) -> list[Scores]:
        return [scores for scores in results.values() if figure in scores.figures]

    sections = {
        "Waves": (_wave_tables, having("strict_f1")),
        "Noise": (_noise_tables, having("all.f1_drop")),
        "Beats and episodes": (_holter_tables, having("sensitivity")),
        "Rhythm": (_rhythm_tables, having("rest.f1")),
    }
    blocks = []
    for heading, (lay_out, sets) in sections.items():
        if sets:
            tables = list(lay_out(sets))
            blocks += [f"### {heading}", *(tables if details else tables[:1])]
    return "\n\n".join(blocks) + "\n"


def _figures(
    header: Sequence[str], rows: Iterable[Row], columns: Mapping[str, str], digits: int = 1
) -> str:
    """Tabulate figures, leaving out the rows that have none."""
    lines = []
    for cells, scores, prefix in rows:
        figures = [format_figure(scores, prefix + name, digits) for name in columns.values()]
        lines += [[*cells, *figures]] if any(figures) else []
    return format_table([*header, *columns], lines)


def _by_set(
    sets: Sequence[Scores], corner: str, columns: Mapping[str, str], digits: int = 1
) -> str:
    rows = [([scores.title, str(scores.records)], scores, "") for scores in sets]
    return _figures([corner, "Records"], rows, columns, digits)


def _by_item(
    sets: Sequence[Scores], corner: str, items: Mapping[str, str], columns: Mapping[str, str]
) -> str:
    rows = [([scores.title, name], scores, key) for scores in sets for name, key in items.items()]
    return _figures(["Set", corner], rows, columns)


def _wave_tables(sets: Sequence[Scores]) -> Iterator[str]:
    headlines = {
        "F1": "f1",
        "Strict F1": "strict_f1",
        "Beats with P in AF and flutter": "p_in_af",
        "P sensitivity in sinus rhythm": "p_sensitivity_in_sinus",
    }
    yield _by_set(sets, "Set", headlines, digits=2)
    rows = [
        ([scores.title, name_point(point), _against_limit(scores, point)], scores, f"{point}.")
        for scores in sets
        for point in POINTS
    ]
    columns = _ERRORS | {"F1": "f1", "Strict F1": "strict_f1"}
    yield _figures(["Set", "Point", "CSE limit on SD, ms"], rows, columns)
    intervals = {name.upper(): f"{name}." for name in INTERVALS}
    yield _by_item(sets, "Interval", intervals, _ERRORS | {"Mean absolute, ms": "absolute_ms"})
    classes = {name_point(name): f"samples.{name}." for name in SCORED_CLASSES}
    rates = {rate.capitalize(): rate for rate in SAMPLE_RATES}
    yield _by_item(sets, "Per sample", classes | {"mean": "samples.mean."}, rates)


def _against_limit(scores: Scores, point: str) -> str:
    spread, limit_ms = scores.figures.get(f"{point}.sd_ms"), CSE_LIMIT_MS.get(point)
    if spread is None or limit_ms is None:
        return ""
    return f"{limit_ms}, {'met' if spread.value <= limit_ms else 'missed'}"


def _noise_tables(sets: Sequence[Scores]) -> Iterator[str]:
    kinds = {name: f"{kind}." for name, kind in zip(_NOISES, ("clean", *KINDS, "all"), strict=True)}
    yield _by_item(sets, "Noise", kinds, {"F1": "f1", "Drop": "f1_drop", "Strict F1": "strict_f1"})


def _holter_tables(sets: Sequence[Scores]) -> Iterator[str]:
    yield _by_set(sets, "Set", _DETECTION, digits=2)


def _rhythm_tables(sets: Sequence[Scores]) -> Iterator[str]:
    yield _by_set(sets, "Set, method", {"F1, AF vs rest": "rest.f1", "F1, AF vs N": "normal.f1"})
    rates = {
        "Sensitivity": "sensitivity",
        "Specificity": "specificity",
        "PPV": "precision",
        "NPV": "npv",
        "AUROC": "auroc",
    }
    yield _by_item(sets, "AF against", {"rest": "rest.", "N": "normal."}, rates)
    # Only a method with findings can say OTHER, so the others' calls are told in full above.
    explained = [scores for scores in sets if "p_waves.rest.auroc" in scores.figures] or sets
    counts = [
        [scores.title, TRUTHS[str(truth)], *row]
        for scores in explained
        for truth, row in scores.tables["confusion"].iterrows()
        if row.any()
    ]
    yield format_table(["Set", "Truth", *LABELS], counts)
    shares = {
        "Normal called NSR": "share.N.NSR",
        "AF called NSR": "share.A.NSR",
        "Normal and AF called UNREADABLE": "share.NA.UNREADABLE",
        "Noisy called UNREADABLE": "share.~.UNREADABLE",
    }
    yield _by_set(explained, "Set", shares)
    evidence = {
        "AUROC vs rest, P waves alone": "p_waves.rest.auroc",
        "Irregularity alone": "irregularity.rest.auroc",
        "Beats with P in AF": "p_in_af",
        "Brier score x 100": "brier",
        "Calibration error": "calibration_error",
    }
    yield _by_set(explained, "Set", evidence)
