"""`delineate calibrate`: fit a line from a device's RR intervals to a reference's."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from delineate.cli import terminal
from delineate.cli.options import FsOption, LeadOption, ModelOption, parse_lead
from delineate.errors import InputError

if TYPE_CHECKING:
    from delineate.arrays import Floats


def calibrate(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="DEVICE REFERENCE...",
            help="Pairs of simultaneous recordings, or of CSV tables with a column rr_ms.",
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Save the line, for `analyze --calibration`."),
    ] = None,
    lead: LeadOption = None,
    fs: FsOption = None,
    model: ModelOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the fit as JSON.")] = False,
) -> None:
    """Fit a line from a device's RR intervals to a reference's."""
    import numpy as np

    from delineate.rhythm.calibration import fit_calibration, load_calibration, pair_intervals

    if len(paths) % 2:
        raise InputError("A file has no partner; give the device's, then the reference's.")
    if out and out.exists():
        try:
            load_calibration(out)
        except InputError:
            raise InputError(f"{out} exists and is no calibration; choose another --out.") from None
    pairs = []
    for files in zip(paths[::2], paths[1::2], strict=True):
        device, reference = (_read_table(file) for file in files)
        if device is None or reference is None or len(device) != len(reference):
            series = [
                _measure(file, parse_lead(lead), fs, model) if table is None else table
                for file, table in zip(files, (device, reference), strict=True)
            ]
            try:
                device, reference = pair_intervals(*series)
            except InputError as error:
                raise InputError(f"{files[0]} and {files[1]}: {error}") from error
        pairs.append((device, reference))
    fit = fit_calibration(*np.hstack(pairs))
    if out:
        fit.save(out)
    if as_json:
        terminal.say(fit.to_json())
        return
    line = fit.calibration
    terminal.say("", head=f"reference RR = {line.intercept_ms:.1f} ms + {line.slope:.4f} x RR")
    terminal.say(f"R² {fit.r_squared:.4f} over {fit.pairs} intervals")
    terminal.say(f"RMS error {fit.rmse_before_ms:.1f} ms before, {fit.rmse_after_ms:.1f} ms after")
    if out:
        terminal.note(f"Apply it with: delineate analyze FILE --calibration {out}")


def _read_table(path: Path) -> "Floats | None":
    """Return the column rr_ms, or None where the file is no such table."""
    import pandas as pd

    if path.suffix.lower() != ".csv" or not path.is_file():
        return None
    with path.open("rb") as file:
        heading = file.readline(4096)
    if b"rr_ms" not in heading:
        return None
    separator, decimal = (";", ",") if b";" in heading else (",", ".")
    try:
        table = pd.read_csv(
            path, sep=separator, decimal=decimal, usecols=["rr_ms"], skip_blank_lines=False
        )
        return table["rr_ms"].to_numpy(float)
    except ValueError as error:
        raise InputError(f"{path}: rr_ms is not a column of numbers; check the table.") from error


def _measure(path: Path, lead: str | int | None, fs: float | None, model: Path | None) -> "Floats":
    from delineate.analysis import analyze
    from delineate.readers import read

    return analyze(read(path, lead, fs), model=model).beats["rr_ms"].to_numpy(float)
