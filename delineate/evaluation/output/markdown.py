"""Figures and tables in Markdown."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from delineate.evaluation.scoring.bootstrap import Scores

Row = tuple[Sequence[str], Scores, str]  # its first cells, its scores, and the figures' prefix
Cell = Callable[[Scores, str], str]  # writes the figure of that name, or nothing


def format_figure(scores: Scores, name: str, digits: int = 1) -> str:
    """Write a figure with its interval in brackets, or nothing where it is undefined.

    A count has no interval, and nor has the figure of a single record.
    """
    figure = scores.figures.get(name)
    if figure is None or math.isnan(figure.value):
        return ""
    if name.endswith("count"):
        return f"{figure.value:,.0f}"
    if scores.records == 1:
        return f"{figure.value:z.{digits}f}"
    return f"{figure.value:z.{digits}f} ({figure.low:z.{digits}f} to {figure.high:z.{digits}f})"


def format_share(scores: Scores, name: str) -> str:
    """Write a share of records with its counts, as "75.0 (25.0 to 100.0), 3 of 4"."""
    share = format_figure(scores, name)
    if not share:
        return ""
    count, whole = (format_figure(scores, f"{name}.{key}") for key in ("count", "of_count"))
    if count in ("0", whole):  # every draw then agrees, and the interval would claim certainty
        share = f"{scores.figures[name].value:.0f}"
    return f"{share}, {count} of {whole}"


def format_records(scores: Scores) -> str:
    """Write the number of records, with that of the whole fold where some are missing."""
    whole = f" of {scores.records + scores.missing:,}" if scores.missing else ""
    return f"{scores.records:,}{whole}"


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


def tabulate_figures(
    header: Sequence[str],
    rows: Iterable[Row],
    columns: Mapping[str, str],
    write: Cell = format_figure,
) -> str:
    """Tabulate figures, leaving out the rows and the columns that have none."""
    lines = [
        (cells, {title: write(scores, prefix + name) for title, name in columns.items()})
        for cells, scores, prefix in rows
    ]
    titles = [title for title in columns if any(figures[title] for _, figures in lines)]
    filled = [
        [*cells, *(figures[title] for title in titles)]
        for cells, figures in lines
        if any(figures.values())
    ]
    return format_table([*header, *titles], filled) if filled else ""


def tabulate_sets(
    sets: Sequence[Scores], columns: Mapping[str, str], write: Cell = format_figure
) -> str:
    """Give each set of records a row."""
    rows = [([scores.title, format_records(scores)], scores, "") for scores in sets]
    return tabulate_figures(["Set", "Records"], rows, columns, write)


def tabulate_items(
    sets: Sequence[Scores],
    corner: str,
    items: Mapping[str, str],
    columns: Mapping[str, str],
    write: Cell = format_figure,
) -> str:
    """Give each set a row for each item, which is a name and the prefix of its figures."""
    rows = [([scores.title, name], scores, key) for scores in sets for name, key in items.items()]
    return tabulate_figures(["Set", corner], rows, columns, write)
