"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from delineate.errors import InputError

if TYPE_CHECKING:
    from delineate.readers.digitiser.options import ReportScale

LeadOption = Annotated[
    str | None,
    typer.Option(
        "--lead",
        metavar="LEAD",
        help="A channel, by name or by index from 0; several, as II,V1; or all. "
        "Default: II, then I, then any ECG.",
    ),
]
FsOption = Annotated[
    float | None,
    typer.Option("--fs", metavar="HZ", help="The sampling rate, for a file that gives none."),
]
ModelOption = Annotated[
    Path | None,
    typer.Option(
        "--model", metavar="DIR", help="A model folder to use instead of the shipped one."
    ),
]
MethodOption = Annotated[
    str,
    typer.Option(
        "--method",
        metavar="NAME",
        help="How the rhythm is decided: rules, paper, autoencoder, jitter-mlp or srqa.",
    ),
]
CalibrationOption = Annotated[
    Path | None,
    typer.Option(
        "--calibration", metavar="FILE", help="Correct RR by a line from `delineate calibrate`."
    ),
]
OutputsOption = Annotated[
    str | None,
    typer.Option(
        "--outputs",
        metavar="LIST",
        help="What to write, with commas. The default is json, csv, wfdb, wfdb-beats, plot, html "
        "and check; labels and probabilities add a row a sample, as in default,labels.",
    ),
]
PlotOption = Annotated[
    str | None,
    typer.Option("--plot", metavar="FORMAT", help="The overlay: png (default), svg or pdf."),
]
JsonOption = Annotated[
    bool, typer.Option("--json", help="Print one line of JSON a recording, and nothing else.")
]
NoDateOption = Annotated[
    bool,
    typer.Option(
        "--no-date", help="Leave the recording's date out of all outputs; keep its time of day."
    ),
]
SpeedOption = Annotated[
    float | None,
    typer.Option("--speed", metavar="MM/S", help="PDFs and pictures: the paper speed."),
]
GainOption = Annotated[
    float | None, typer.Option("--gain", metavar="MM/MV", help="PDFs and pictures: the gain.")
]
PixelsOption = Annotated[
    float | None,
    typer.Option("--pixels-per-mm", metavar="N", help="Pictures: pixels to a millimetre of paper."),
]
CropOption = Annotated[
    str | None,
    typer.Option(
        "--crop",
        metavar="L,T,R,B",
        help="PDFs and pictures: the part of the page to read, each edge from 0 to 1.",
    ),
]


def parse_scale(
    speed: float | None, gain: float | None, pixels_per_mm: float | None, crop: str | None
) -> "ReportScale | None":
    """Gather the options for reports; None where none is given."""
    from delineate.readers.digitiser.options import ReportScale

    box = None
    if crop is not None:
        try:
            left, top, right, bottom = map(float, crop.split(","))
        except ValueError:
            raise InputError(
                f"--crop {crop} is not four numbers; write it as 0,0.3,1,0.9."
            ) from None
        box = left, top, right, bottom
    scale = ReportScale(speed, gain, pixels_per_mm, box)
    return None if scale == ReportScale() else scale


def parse_lead(lead: str | None) -> str | int | None:
    """Take digits for an index and anything else for a name.

    >>> parse_lead("1"), parse_lead("V1"), parse_lead(None)
    (1, 'V1', None)
    """
    return int(lead) if lead is not None and lead.isdecimal() else lead
