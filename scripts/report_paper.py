"""Tabulate finished runs of `experiment=paper`, and draw their learning curves."""

import argparse
import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from delineate.evaluation.output.markdown import format_table

RATES = ("sensitivity", "precision", "specificity", "accuracy", "f1")
# By `paper.records`: the set's name, and the F1 within patients in table 4 of Tutuko et al.
TITLES = {"nsr": "QTDB, sinus rhythm", "arrhythmia": "QTDB, arrhythmia", "ludb": "LUDB"}
PUBLISHED_F1 = {"nsr": 98.96, "arrhythmia": 97.48, "ludb": 95.76}


@dataclass(frozen=True)
class Run:
    records: str
    batch_size: int
    settles_from: int | None  # the epochs after which a step takes more batches
    has_start: bool  # whether it began from another run's weights
    figures: dict[str, float]
    curve: pd.Series

    @property
    def title(self) -> str:
        return TITLES.get(self.records, self.records)


def read_run(folder: Path) -> Run:
    if not (folder / "figures.json").is_file():
        sys.exit(f"{folder} has no finished run; resume it, with fewer epochs if need be.")
    settings = json.loads((folder / "settings.json").read_text())
    return Run(
        records=settings["paper"]["records"],
        batch_size=settings["paper"]["batch_size"],
        settles_from=settings["paper"].get("settle_from_epoch"),
        has_start=bool(settings["model"]["start_from"]),
        figures=json.loads((folder / "figures.json").read_text())["figures"],
        curve=read_curve(folder),
    )


def read_curve(folder: Path) -> pd.Series:
    """Return the F1 within patients after each epoch, in percent, over all resumptions."""
    logs = sorted(folder.glob("logs/*/metrics.csv"), key=lambda path: path.stat().st_mtime)
    rows = pd.concat(pd.read_csv(path) for path in logs).dropna(subset="val_f1")
    return 100 * rows.groupby(rows["epoch"].astype(int) + 1)["val_f1"].last()


def join_stages(runs: list[Run]) -> list[list[Run]]:
    """Group each run with those that carry it on, and count their epochs on from its last."""
    trainings: list[list[Run]] = []
    for run in runs:
        if trainings and run.has_start and run.records == trainings[-1][-1].records:
            epochs_before = trainings[-1][-1].curve.index[-1]
            curve = run.curve.set_axis(run.curve.index + epochs_before)
            trainings[-1].append(replace(run, curve=curve))
        else:
            trainings.append([run])
    return trainings


def list_rows(run: Run) -> list[list[str]]:
    rows = []
    for patients in ("within", "between"):
        rates = [f"{100 * run.figures[f'{patients}_{rate}']:.2f}" for rate in RATES]
        rows.append([run.title, patients, f"here, {run.curve.index[-1]} epochs", *rates])
    return rows


def draw_training(axes: Axes, stages: list[Run]) -> None:
    for run in stages:
        axes.plot(run.curve, ".-", label=f"here, batches of {run.batch_size}")
        if run.settles_from:
            axes.axvline(run.settles_from + 0.5, linestyle=":", label="larger batches from here")
    if published := PUBLISHED_F1.get(stages[0].records):
        axes.axhline(published, color="grey", linestyle="--", label="published, 300 epochs")
    axes.set(title=stages[0].title, xlabel="Epoch", ylabel="F1 within patients, %")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "runs", type=Path, nargs="+", help="give a run right after the one that it carries on"
    )
    parser.add_argument("--curve", type=Path, default=Path("paper_curve.png"))
    args = parser.parse_args()

    trainings = join_stages([read_run(folder) for folder in args.runs])
    figure = Figure((4.5 * len(trainings), 3.2), dpi=110, layout="constrained")
    panels = figure.subplots(1, len(trainings), squeeze=False)[0]
    for axes, stages in zip(panels, trainings, strict=True):
        draw_training(axes, stages)
    figure.savefig(args.curve)
    rows = [row for stages in trainings for run in stages for row in list_rows(run)]
    print(format_table(["Records", "Patients", "Source", *map(str.capitalize, RATES)], rows))


if __name__ == "__main__":
    main()
