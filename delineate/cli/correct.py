"""`delineate correct`."""

import warnings
from pathlib import Path
from typing import Annotated

import typer

from delineate.cli import options, terminal
from delineate.errors import InputWarning


def correct(
    path: Annotated[Path, typer.Argument(metavar="RECORDING", help="The file that was reviewed.")],
    corrections_file: Annotated[
        Path, typer.Argument(metavar="CORRECTIONS", help="The file that the review page saved.")
    ],
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="Where the corrected result goes.")
    ] = Path("corrected"),
    lead: Annotated[
        str | None,
        typer.Option("--lead", metavar="LEAD", help="The channel. Default: the one reviewed."),
    ] = None,
    model: options.ModelOption = None,
    outputs: options.OutputsOption = None,
    plot: options.PlotOption = None,
    as_json: options.JsonOption = False,
    speed: options.SpeedOption = None,
    gain: options.GainOption = None,
    pixels_per_mm: options.PixelsOption = None,
    crop: options.CropOption = None,
) -> None:
    """Apply a reviewer's corrections, and recompute the intervals and the rhythm.

    Writes the usual outputs, and the lead as a WFDB record, so that the folder can be
    fine-tuned on as it is.
    """
    import json

    from delineate.analysis import apply_method, reanalyze
    from delineate.cli.verdict_text import print_summary
    from delineate.readers import read
    from delineate.report.files.result_json import summarise
    from delineate.report.review.corrections import load_corrections
    from delineate.report.review.training_record import save_corrected
    from delineate.report.save import choose_outputs

    plot = plot or "png"
    kinds = choose_outputs(outputs, plot)
    scale = options.parse_scale(speed, gain, pixels_per_mm, crop)
    corrections = load_corrections(corrections_file)
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # `check` is stricter
        channel = corrections.lead if lead is None else options.parse_lead(lead)
        recording = read(path, channel, corrections.fs, scale=scale)
    corrections.check(recording)

    analysis = reanalyze(recording, corrections.waves, model, calibration=corrections.calibration)
    analysis = corrections.conclude(apply_method(analysis, corrections.method, model))
    written = save_corrected(analysis, out, kinds, plot)
    if as_json:
        terminal.say(json.dumps(summarise(analysis)))
    else:
        print_summary(summarise(analysis))
        terminal.note(f"Wrote {', '.join(file.name for file in written)} to {out}")
