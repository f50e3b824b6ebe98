"""`delineate review`."""

from pathlib import Path
from typing import Annotated

import typer

from delineate.cli import options, terminal
from delineate.errors import InputError

_RESULT_ENDINGS = (
    ".json",
    ".beats.csv",
    ".waves.csv",
    ".waves",
    ".check.png",
    ".png",
    ".svg",
    ".pdf",
)


def review(
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="A result, a folder of results, or a recording.")
    ],
    lead: options.LeadOption = None,
    fs: options.FsOption = None,
    model: options.ModelOption = None,
    method: options.MethodOption = "rules",
    calibration: options.CalibrationOption = None,
    speed: options.SpeedOption = None,
    gain: options.GainOption = None,
    pixels_per_mm: options.PixelsOption = None,
    crop: options.CropOption = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print where the page is.")
    ] = False,
) -> None:
    """Open the review page of a result in the browser, to check and correct it.

    A recording is analysed first, with the options below, and its page goes to a temporary folder.
    """
    import tempfile
    import webbrowser

    page = _find_page(path)
    if page is None:
        from delineate.analysis import analyze
        from delineate.readers import read

        scale = options.parse_scale(speed, gain, pixels_per_mm, crop)
        recording = read(path, options.parse_lead(lead), fs, scale=scale)
        analysis = analyze(recording, model=model, method=method, calibration=calibration)
        [page] = analysis.save(tempfile.mkdtemp(prefix="delineate-"), ["html"])
    terminal.say(str(page))
    if not no_browser and not webbrowser.open(page.resolve().as_uri()):
        terminal.note("No browser could be started. The page is one file: open it anywhere.")


def _find_page(path: Path) -> Path | None:
    """Return the page that a path stands for, or None where the path is a recording."""
    from delineate.report.files.guard import is_ours

    if path.is_dir():
        pages = sorted(path.glob("index.html")) or sorted(path.glob("*.html"))
        if len(pages) > 1:
            raise InputError(f"{path} has several pages and no index; name one, as {pages[0]}.")
    elif path.suffix == ".html":
        pages = [path]
    elif path.name.endswith(_RESULT_ENDINGS) and is_ours(path):
        ending = next(ending for ending in _RESULT_ENDINGS if path.name.endswith(ending))
        pages = [path.with_name(f"{path.name.removesuffix(ending)}.html")]
    elif not path.exists() and Path(f"{path}.html").is_file():
        pages = [Path(f"{path}.html")]
    else:
        return None
    if not pages or not is_ours(pages[0]):
        raise InputError(
            f"There is no review page for {path}; write one with `delineate analyze RECORDING "
            "--out DIR`, or give the recording itself."
        )
    return pages[0]
