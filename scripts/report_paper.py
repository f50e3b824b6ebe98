"""Tabulate finished runs of `experiment=paper`, and draw their learning curves."""

import argparse
import json
import sys
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from delineate.evaluation.output.markdown import format_table

RATES = ("sensitivity", "precision", "specificity", "accuracy", "f1")
# By `paper.records`: the set's name, and the F1 within patients in table 4 of Tutuko et al.
PUBLISHED = {
    "nsr": ("QTDB, sinus rhythm", 98.96),
    "arrhythmia": ("QTDB, arrhythmia", 97.48),
    "ludb": ("LUDB", 95.76),
}


def read_curve(run: Path) -> pd.Series:
    """Return the F1 within patients after each epoch, in percent, over all resumptions."""
    logs = sorted(run.glob("logs/*/metrics.csv"), key=lambda path: path.stat().st_mtime)
    rows = pd.concat(pd.read_csv(path) for path in logs).dropna(subset="val_f1")
    return 100 * rows.groupby(rows["epoch"].astype(int) + 1)["val_f1"].last()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, nargs="+")
    parser.add_argument("--curve", type=Path, default=Path("paper_curve.png"))
    args = parser.parse_args()

    figure = Figure((4 * len(args.runs), 3), dpi=110, layout="constrained")
    panels = figure.subplots(1, len(args.runs), squeeze=False)[0]
    rows = []
    for run, axes in zip(args.runs, panels, strict=True):
        if not (run / "figures.json").is_file():
            sys.exit(f"{run} has no finished run; resume it, with fewer epochs if need be.")
        records = json.loads((run / "settings.json").read_text())["paper"]["records"]
        figures = json.loads((run / "figures.json").read_text())["figures"]
        title, published = PUBLISHED.get(records, (records, None))
        curve = read_curve(run)
        for patients in ("within", "between"):
            rates = [f"{100 * figures[f'{patients}_{rate}']:.2f}" for rate in RATES]
            rows.append([title, patients, f"here, {curve.index[-1]} epochs", *rates])
        axes.plot(curve, "o-", label="here")
        if published:
            axes.axhline(published, color="grey", linestyle="--", label="published, 300 epochs")
        axes.set(title=title, xlabel="Epoch", ylabel="F1 within patients, %")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right")
    figure.savefig(args.curve)
    print(format_table(["Records", "Patients", "Source", *map(str.capitalize, RATES)], rows))


if __name__ == "__main__":
    main()
