"""`delineate correct`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from delineate.cli import options, terminal
from delineate.errors import InputError
from delineate.time_format import format_moment

if TYPE_CHECKING:
    from delineate.archive.corrected import AnyRecording
    from delineate.review.corrections import Corrections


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
    replace: Annotated[
        bool,
        typer.Option("--replace", help="Do not keep the corrections that --out already holds."),
    ] = False,
    no_training_data: Annotated[
        bool, typer.Option("--no-training-data", help="Write no copy of the signal.")
    ] = False,
    no_date: options.NoDateOption = False,
) -> None:
    """Apply the corrections that the review page saved, and work out the result again.

    Writes the usual outputs, the PDF report, the corrections, and the signal as a WFDB record, so
    that the folder can be trained on as it is. Earlier corrections of the recording in that folder
    are kept.
    """
    import json

    from delineate.archive import corrected
    from delineate.archive.stored_result import add_result, name_result
    from delineate.cli.verdict_text import print_summary
    from delineate.review.corrections import load_corrections
    from delineate.review.corrections.document import as_stored
    from delineate.saving.outputs import choose_outputs

    plot = (plot or "png").lower()
    kinds = choose_outputs("default,report" if outputs is None else outputs, plot)
    scale = options.parse_scale(speed, gain, pixels_per_mm, crop)
    if (out := out.expanduser()).exists() and not out.is_dir():
        raise InputError(f"{out} is a file; give --out a folder.")
    corrections = load_corrections(_find_download(corrections_file.expanduser()))
    path = corrected.pick_reviewed(path.expanduser(), corrections)
    recording, leads = corrected.read_reviewed(path, corrections, options.parse_lead(lead), scale)
    name = name_result(out, path)

    corrections = as_stored(_keep_earlier(corrections, recording, out, name, model, replace))
    analysis = corrected.apply_corrections(recording, corrections, model)
    outcome = add_result(
        out,
        analysis,
        path,
        kinds,
        plot,
        lead=leads,
        fs=corrections.fs,
        scale=scale,
        model=model,
        no_date=no_date,
        training_data=not no_training_data,
    )
    stored = corrected.store_corrections(out, name, corrections)
    assert outcome.summary is not None
    if as_json:
        terminal.say(json.dumps(outcome.summary))
    else:
        print_summary(outcome.summary)
        terminal.note(f"Wrote {', '.join([*outcome.files, stored.name])} to {out}")


def _find_download(given: Path) -> Path:
    """Return the file, or for a bare name that is not here, its newest copy among the downloads.

    A browser names the second download of a.corrections.json "a.corrections (1).json".
    """
    copy_name = re.compile(rf"{re.escape(given.stem)}( ?\(\d+\)|-\d+)?{re.escape(given.suffix)}")

    def find_newest(folder: Path) -> Path | None:
        files = folder.iterdir() if folder.is_dir() else []
        copies = [file for file in files if copy_name.fullmatch(file.name) and file.is_file()]
        return max(copies, key=lambda file: (file.stat().st_mtime_ns, file.name), default=None)

    if given.is_file():
        if (newest := find_newest(given.parent)) and not newest.samefile(given):
            terminal.warn(f"{newest} is newer than {given}; give that file if you meant it.")
        return given
    if given.parent == Path() and (download := find_newest(_find_downloads_folder())):
        terminal.note(f"Taking {download}.")
        return download
    raise InputError(
        f"There is no {given}; give the path of the file that the review page saved, which is "
        "where your browser puts downloads."
    )


def _find_downloads_folder() -> Path:
    """Linux desktops name the folder in the user's language, and list that name in a file."""
    listing = Path.home() / ".config" / "user-dirs.dirs"
    text = listing.read_text("utf-8", "replace") if listing.is_file() else ""
    listed = re.search(r'^XDG_DOWNLOAD_DIR="(?:\$HOME/)?(.*)"', text, re.MULTILINE)
    return Path.home() / (listed[1] if listed else "Downloads")


def _keep_earlier(
    given: "Corrections",
    recording: "AnyRecording",
    out: Path,
    name: str,
    model: Path | None,
    replace: bool,
) -> "Corrections":
    """Return the corrections to apply: the given ones, with those that the folder holds."""
    from delineate.archive.corrected import find_corrections, join_corrections, set_aside

    try:
        earlier = find_corrections(out, name, recording)
    except InputError:
        if replace:
            return given
        raise
    if earlier is None or (earlier.fits(recording) and given.builds_on(earlier)):
        return given
    if not replace and not earlier.fits(recording):
        raise InputError(
            f"{out} holds corrections of another signal named {name}; choose another --out, "
            "or add --replace."
        )
    if not replace and earlier.builds_on(given):
        terminal.note(f"{out} holds later corrections that build on these, and keeps them.")
        return earlier
    copy = set_aside(out, name, earlier)
    if replace:
        terminal.note(f"The corrections that {out} held are replaced; a copy is {copy}.")
        return given
    merged, conflicts = join_corrections(earlier, given, recording, model)
    terminal.note(
        f"{out} held other corrections of {name}. Both sets now apply; a copy of the old one is "
        f"{copy}."
    )
    for conflict in conflicts:
        when = (
            ""
            if conflict.time_s is None
            else f" at {format_moment(conflict.time_s, recording.start_time)}"
        )
        terminal.warn(
            f"{conflict.what}{when} was changed in both. The new one stands ({conflict.later}), "
            f"not the old ({conflict.earlier})."
        )
    return merged
