"""Pictures of scores."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from delineate.evaluation.output.markdown import name_point
from delineate.evaluation.scoring.bootstrap import Scores
from delineate.evaluation.scoring.per_sample import SCORED_CLASSES
from delineate.evaluation.scoring.points import CSE_LIMIT_MS
from delineate.evaluation.scoring.rhythm import TRUTHS
from delineate.report.style import COLOURS

_ERROR_BINS_MS = np.arange(-102, 103, 4)  # a bin is one sample at 250 Hz

Plots = Iterator[tuple[str, Figure]]


def plot_waves(scores: Scores) -> Plots:
    """Draw the errors by point, the confusion of samples, and precision against recall."""
    errors = scores.tables["errors_ms"]
    figure = _figure(f"{scores.title}: found minus marked, in ms", 10, 5.5)
    panels = figure.subplots(2, 3, sharex=True)
    for axes in panels.flat:
        axes.set_visible(False)
    for point in errors:
        wave, end = str(point).split("_")
        axes = panels[int(end == "offset"), SCORED_CLASSES.index(wave)]
        # The outer bins also hold what lies beyond them.
        clipped = np.clip(errors.index, _ERROR_BINS_MS[0], _ERROR_BINS_MS[-1])
        axes.hist(clipped, _ERROR_BINS_MS, weights=errors[point], color=COLOURS[wave])
        axes.axvline(0, color=COLOURS["ink"], linewidth=0.6)
        mean, spread = (scores.figures[f"{point}.{name}"].value for name in ("mean_ms", "sd_ms"))
        limit = f" (CSE limit {CSE_LIMIT_MS[str(point)]})" if point in CSE_LIMIT_MS else ""
        axes.set_title(f"{name_point(str(point))}: {mean:z.1f} ± {spread:.1f}{limit}", fontsize=10)
        axes.set_visible(True)
    figure.supylabel("Pairs", fontsize=10)
    yield "errors", figure

    names = [name_point(name) for name in SCORED_CLASSES]
    yield "confusion", _confusion(scores, names, names, "samples")

    curves = scores.tables["precision_recall"]
    figure = _figure(f"{scores.title}: samples", 5, 5)
    axes = figure.subplots()
    for name in SCORED_CLASSES:
        curve = curves[f"{name}.recall"], curves[f"{name}.precision"]
        axes.plot(*curve, color=COLOURS.get(name, COLOURS["ink"]), label=name_point(name))
    _finish(axes, "Recall", "Precision")
    yield "precision_recall", figure


def plot_agreement(scores: Scores) -> Plots:
    """Draw Bland-Altman plots of the global PR, QRS and QT, with a dot for each record."""
    records = scores.tables["records"]
    figure = _figure(f"{scores.title}: found against marked, with the mean ± 1.96 SD", 12, 4)
    for axes, name in zip(figure.subplots(1, 3), ("pr", "qrs", "qt"), strict=True):
        found, marked = records[f"{name}_ms.found"], records[f"{name}_ms.reference"]
        errors = found - marked
        axes.scatter((found + marked) / 2, errors, 14, COLOURS["p"], alpha=0.6, linewidths=0)
        bias, spread = errors.mean(), errors.std(ddof=0)
        for level, line in (
            (bias, "-"),
            (bias - 1.96 * spread, "--"),
            (bias + 1.96 * spread, "--"),
        ):
            axes.axhline(level, color=COLOURS["ink"], linewidth=0.8, linestyle=line)
        axes.set_title(f"{name.upper()}: {bias:z.1f} ± {spread:.1f} ms", fontsize=10)
        axes.set(xlabel="Mean of both, ms", ylabel="Found minus marked, ms")
        axes.grid(alpha=0.3)
    yield "bland_altman", figure


def plot_rhythm(title: str, by_method: Mapping[str, Scores]) -> Plots:
    """Draw every method's ROC and calibration together, and each one's labels against the truth."""
    for method, scores in by_method.items():
        labels = list(scores.tables["confusion"].columns)
        yield f"confusion_{method}", _confusion(scores, list(TRUTHS.values()), labels, "records")
    graded = {name: scores for name, scores in by_method.items() if "rest.roc" in scores.tables}
    if not graded:
        return

    figure = _figure(f"{title}: ROC; a dot marks the operating point", 10, 5)
    contrasts = {"rest": "AF vs rest", "normal": "AF vs N"}
    for axes, (contrast, heading) in zip(figure.subplots(1, 2), contrasts.items(), strict=True):
        for method, scores in graded.items():
            area, specificity, sensitivity = (
                scores.figures[f"{contrast}.{name}"].value
                for name in ("auroc", "specificity", "sensitivity")
            )
            curve = scores.tables[f"{contrast}.roc"].to_numpy().T
            (line,) = axes.plot(*curve, label=f"{method}, AUROC {area:.1f}")
            axes.plot(100 - specificity, sensitivity, "o", color=line.get_color())
        axes.set_title(heading, fontsize=10)
        _finish(axes, "False positives", "Sensitivity")
    yield "roc", figure

    figure = _figure(f"{title}: calibration; a dot grows with its records", 6, 6)
    axes = figure.subplots()
    axes.plot([0, 100], [0, 100], color=COLOURS["faint"], linestyle="--")
    for method, scores in graded.items():
        bins = scores.tables["calibration"]
        axes.plot(bins["stated"], bins["observed"], linewidth=1, label=method)
        axes.scatter(bins["stated"], bins["observed"], 6 * bins["records"] ** 0.5, clip_on=False)
    _finish(axes, "Stated probability of AF", "Records that are AF")
    yield "calibration", figure


def _confusion(scores: Scores, rows: list[str], columns: list[str], unit: str) -> Figure:
    counts = scores.tables["confusion"].to_numpy()
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    figure = _figure(f"{scores.title}: {unit}", 6, 5)
    axes = figure.subplots()
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        text, colour = f"{counts[row, column]:,}\n{share:.1%}", "white" if share > 0.6 else "black"
        axes.text(column, row, text, color=colour, ha="center", va="center")
    axes.set_xticks(range(len(columns)), columns)
    axes.set_yticks(range(len(rows)), rows)
    axes.set(xlabel="Found", ylabel="Reference")
    return figure


def _figure(title: str, width_in: float, height_in: float) -> Figure:
    figure = Figure((width_in, height_in), dpi=110, layout="constrained")
    figure.suptitle(title)
    return figure


def _finish(axes: Axes, x: str, y: str) -> None:
    axes.set(xlabel=f"{x}, %", ylabel=f"{y}, %", xlim=(-1, 101), ylim=(-1, 101))
    axes.grid(alpha=0.3)
    axes.legend()
