"""Draw CinC2017 records as reports, read them back, and compare the results with the raw signal's.

The recovered signals are kept in the output folder, so a rerun only analyses them again.
Delete the folder after a change to the digitiser.
"""

import argparse
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from report_drawing import COLOURS, Layout, age, draw_pdf, render_pages
from scipy import signal, stats

import delineate
from delineate.arrays import Floats
from delineate.atomic import atomic_path
from delineate.datasets import cinc2017
from delineate.errors import InputError, InputWarning
from delineate.readers import read
from delineate.recording import Recording

RATE_TOLERANCE_BPM = 2


def choose_layout(rng: np.random.Generator, mv: Floats) -> Layout:
    """Choose at random, but, as a device would, with a gain at which the trace fits its row."""

    def pick(*choices: Any) -> Any:
        return choices[rng.integers(len(choices))]

    height_mm = pick(30, 30, 40, 60)
    span_mv = np.ptp(np.percentile(mv, [0.5, 99.5]))
    ruled = rng.random() < 0.3
    return Layout(
        colours=pick(*COLOURS),
        mm_per_s=pick(25, 25, 25, 50),
        mm_per_mv=pick(*[gain for gain in (10, 10, 20) if gain * span_mv < 0.7 * height_mm] or [5]),
        row_mm=pick(175, 200, 250),
        row_height_mm=height_mm,
        row_gap_mm=pick(0, 6),
        rows_per_page=pick(180, 240) // height_mm,
        pen_mm=pick(0.15, 0.2) if ruled else pick(0.2, 0.3, 0.4),
        fine_lines=pick("solid", "solid", "dotted", "pattern"),
        ruled=ruled,
        piece=pick(1, 50, 127, 10_000),
        cover=rng.random() < 0.3,
        nested=rng.random() < 0.3,
        zoom=pick(1, 1, 1, 0.94),
    )


def draw(raw: Recording, kind: str, folder: Path) -> tuple[Path, str]:
    """Write a record as a "pdf" or a "picture", always the same way. Also say how it looks."""
    rng = np.random.default_rng(int(raw.name[1:]))
    layout = choose_layout(rng, raw.signal)
    if kind == "pdf":
        path = folder / f"{raw.name}.pdf"
        path.write_bytes(draw_pdf({"I": raw.signal}, raw.fs, layout))
        return path, str(layout)
    dpi = rng.choice([100, 150, 200, 300, 600], p=[0.25, 0.25, 0.25, 0.15, 0.1])
    quality, scanned = int(rng.choice([0, 50, 75, 90])), rng.random() < 0.4
    tilt = round(rng.uniform(-3, 3), 2) if scanned or rng.random() < 0.3 else 0.0
    # A renderer snaps the tiles of a pattern to whole pixels, which no device's picture shows.
    fine_lines = layout.fine_lines.replace("pattern", "solid")
    layout = replace(layout, cover=False, tilt_degrees=tilt, fine_lines=fine_lines, piece=10_000)
    pages = render_pages(draw_pdf({"I": raw.signal}, raw.fs, layout), dpi)
    first, *rest = (age(page, rng) if scanned else page for page in pages)
    if rest:  # several pages come as a scanned PDF, which holds JPEGs
        path, quality = folder / f"{raw.name}.scan.pdf", quality or 95
        first.save(path, save_all=True, append_images=rest, resolution=dpi, quality=quality)
    else:
        path = folder / f"{raw.name}.{'jpg' if quality else 'png'}"
        first.save(path, quality=quality, compress_level=1)
    return path, f"{dpi} dpi, JPEG quality {quality or None}, scanned {scanned}, {layout}"


def recover(raw: Recording, kind: str, out: Path) -> dict[str, Any]:
    """Draw and digitise a record, unless that was done before. A refusal has no samples."""
    kept = out / f"{raw.name}.{kind}.npz"
    if not kept.exists():
        with tempfile.TemporaryDirectory() as folder:
            path, look = draw(raw, kind, Path(folder))
            started = time.process_time()
            try:
                with warnings.catch_warnings(action="ignore", category=InputWarning):
                    found = read(path)
                samples, fs, said = found.signal, found.fs, " ".join(found.notes)
            except InputError as error:
                samples, fs, said = np.empty(0), 0.0, str(error)
        cpu_s = time.process_time() - started
        with atomic_path(kept) as scratch:
            np.savez(scratch, samples=samples, fs=fs, said=said, look=look, cpu_s=cpu_s)
    with np.load(kept) as file:
        return {key: value if value.ndim else value.item() for key, value in file.items()}


def correlate(raw: Recording, found: Recording) -> float:
    """Return Pearson's r at the best single shift, with gaps as zero."""
    times = np.arange(0, found.duration_s, 1 / raw.fs)
    ours = np.nan_to_num(np.interp(times, np.arange(len(found)) / found.fs, found.signal))
    ours, true = ours - ours.mean(), raw.signal - raw.signal.mean()
    return float(signal.correlate(true, ours).max() / np.linalg.norm(true) / np.linalg.norm(ours))


def compare(raw: Recording, out: Path, model: Path | None) -> list[dict[str, Any]]:
    truth = delineate.analyze(raw, model=model)
    rows = []
    for kind in ("pdf", "picture"):
        kept = recover(raw, kind, out)
        samples, fs = kept.pop("samples"), kept.pop("fs")
        row: dict[str, Any] = {"record": raw.name, "kind": kind, "raw_label": truth.rhythm.label}
        row |= {"refused": not fs, "same_af_call": False, "same_label": False, "same_rate": False}
        if fs:
            found = Recording(samples, fs)
            result = delineate.analyze(found, model=model)
            error_bpm = abs((result.heart_rate or 0) - (truth.heart_rate or 0))
            row |= {
                "label": result.rhythm.label,
                "same_af_call": (result.rhythm.label == "AF") == (truth.rhythm.label == "AF"),
                "same_label": result.rhythm.label == truth.rhythm.label,
                "same_rate": error_bpm <= RATE_TOLERANCE_BPM,
                "rate_error_bpm": error_bpm,
                "correlation": correlate(raw, found),
            }
        rows.append(row | kept)
    return rows


def report(table: pd.DataFrame) -> None:
    for kind, part in table.groupby("kind"):
        af = part[part.raw_label == "AF"]
        print(f"{kind}: {len(part)} records, {part.refused.sum()} refused (counted as wrong)")
        for name in ("same_af_call", "same_rate", "same_label"):
            low, high = stats.binomtest(int(part[name].sum()), len(part)).proportion_ci()
            print(f"  {name}: {part[name].mean():.1%} ({low:.1%} to {high:.1%})")
        print(f"  AF calls kept: {af.same_af_call.sum()} of {len(af)}")
        median, low = part.correlation.quantile([0.5, 0.05])
        print(f"  correlation: median {median:.4f}, 5th percentile {low:.4f}")
        print(f"  CPU time to digitise: median {part.cpu_s.median():.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("outputs/digitiser"))
    parser.add_argument("--fold", default="val", choices=["train", "val"])
    parser.add_argument("--records", type=int, default=200)
    parser.add_argument("--model", type=Path)
    options = parser.parse_args()
    records = cinc2017.load(options.fold)
    order = np.random.default_rng(0).permutation(len(records))[: options.records]
    table = pd.DataFrame(
        [row for i in order for row in compare(records[i].read(), options.out, options.model)]
    )
    table.to_csv(options.out / "records.csv", index=False)
    report(table)


if __name__ == "__main__":
    main()
