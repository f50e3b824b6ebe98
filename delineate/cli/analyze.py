"""`delineate analyze`."""

from pathlib import Path
from typing import Annotated

import typer

from delineate.cli import options
from delineate.cli.extras import require_extra
from delineate.errors import InputError


def analyze(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH", help="Recordings, folders, globs or RECORDS files."),
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="DIR", help="Write the results to this folder."),
    ] = None,
    outputs: options.OutputsOption = None,
    plot: options.PlotOption = None,
    as_json: options.JsonOption = False,
    no_date: options.NoDateOption = False,
    lead: options.LeadOption = None,
    fs: options.FsOption = None,
    model: options.ModelOption = None,
    method: options.MethodOption = "rules",
    calibration: options.CalibrationOption = None,
    speed: options.SpeedOption = None,
    gain: options.GainOption = None,
    pixels_per_mm: options.PixelsOption = None,
    crop: options.CropOption = None,
    jobs: Annotated[
        int,
        typer.Option(
            "--jobs", "-j", metavar="N", min=0, help="Recordings at a time; 0 is one a core."
        ),
    ] = 1,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Redo the results that --out already holds.")
    ] = False,
) -> None:
    """Find the waves and the rhythm of recordings.

    Nothing is written without --out. With it, a second run redoes only what is missing or has
    changed. The exit status is 1 if any recording failed.
    """
    from delineate.archive.entries import is_collection, list_entries, list_passed_over
    from delineate.archive.job import Job
    from delineate.cli.progress import run_and_print
    from delineate.rhythm.calibration import load_calibration
    from delineate.saving.outputs import choose_outputs

    if out is None and (outputs is not None or plot is not None):
        raise InputError("--outputs and --plot choose what --out writes; add --out DIR.")
    if out is not None and (out := out.expanduser()).exists() and not out.is_dir():
        raise InputError(f"{out} is a file; give --out a folder.")
    if scheduler is not None:
        require_extra("cluster", "--scheduler")
    if plot is not None and outputs is not None:
        outputs += ",plot"
    plot = (plot or "png").lower()
    chosen = choose_outputs(outputs, plot)
    scale = options.parse_scale(speed, gain, pixels_per_mm, crop)
    entries = list_entries(paths, out)

    from delineate.analysis import identify

    job = Job(
        model_id=identify(model, method),
        model=model,
        method=method,
        lead=options.parse_lead(lead),
        fs=fs,
        scale=scale,
        calibration=load_calibration(calibration) if calibration else None,
        out=out,
        outputs=chosen,
        plot=plot,
        force=force,
        no_date=no_date,
    )
    several = len(entries) > 1 or any(map(is_collection, paths))
    passed_over = list_passed_over(paths, entries)
    if not run_and_print(job, entries, several, as_json, jobs, scheduler, passed_over):
        raise typer.Exit(1)
