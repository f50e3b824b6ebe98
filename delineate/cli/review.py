"""`delineate review`."""

import webbrowser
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
    ".beats",
    ".labels.csv",
    ".check.png",
    ".report.pdf",
    ".disclosure.pdf",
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
    serve: Annotated[
        bool,
        typer.Option("--serve", help="Review a folder of results, saving each edit at once."),
    ] = False,
    port: Annotated[
        int | None,
        typer.Option("--port", metavar="N", min=1, max=65535, help="Default: any that is free."),
    ] = None,
    recordings: Annotated[
        list[Path] | None,
        typer.Option("--recordings", metavar="DIR", help="Where the recordings have moved to."),
    ] = None,
    training_data: Annotated[
        bool,
        typer.Option(
            "--training-data", help="Copy the signal of each corrected result, to train on."
        ),
    ] = False,
) -> None:
    """Check and correct results in the browser.

    With --serve, a server on this machine shows a folder's work list, and keeps the folder's
    tables in step with your edits. Without it, a result's own page opens. A recording is analysed
    first, with the options below, and its page goes to a temporary folder.
    """
    import tempfile

    path = path.expanduser()
    scale = options.parse_scale(speed, gain, pixels_per_mm, crop)
    if serve:
        if (lead, fs, calibration, scale, method) != (None, None, None, None, "rules"):
            raise InputError(
                "--serve reads each recording as it was analysed; give that option to "
                "`delineate analyze` instead."
            )
        _serve(path, port or 0, recordings or [], model, no_browser, training_data)
        return
    if port is not None or recordings or training_data:
        raise InputError(
            "--port, --recordings and --training-data are for the server; add --serve."
        )

    page = _find_page(path)
    if page is None:
        from delineate.analysis import analyze
        from delineate.readers import read

        recording = read(path, options.parse_lead(lead), fs, scale=scale)
        analysis = analyze(recording, model=model, method=method, calibration=calibration)
        [page] = analysis.save(tempfile.mkdtemp(prefix="delineate-"), ["html"])
    terminal.say(str(page))
    if not no_browser and not webbrowser.open(page.resolve().as_uri()):
        terminal.note("No browser could be started. The page is one file: open it anywhere.")


def _serve(
    folder: Path,
    port: int,
    recordings: list[Path],
    model: Path | None,
    no_browser: bool,
    training_data: bool,
) -> None:
    """Run the server until it is interrupted, and then finish the outputs that are under way."""
    import signal
    import threading

    from delineate.archive.corrected import ReviewedFolder
    from delineate.archive.stored_result import list_outcomes
    from delineate.review.server.app import open_server

    if not folder.is_dir() or not list_outcomes(folder):
        raise InputError(
            f"{folder} is no folder of results; make one with `delineate analyze RECORDINGS "
            "--out FOLDER`, and give that."
        )
    server = open_server(ReviewedFolder(folder, recordings, model, training_data), port)
    for outcome in list_outcomes(folder) if training_data else []:
        name, summary = str(outcome.entry.name), outcome.summary
        if summary and summary["settings"].get("corrected") and f"{name}.hea" not in outcome.files:
            server.session.updater.request(name)
    terminal.say(server.address)
    terminal.note(f"Each edit is saved in {folder} at once. Ctrl-C stops the server.")
    if not no_browser:  # in a thread, since some browsers do not return until they are closed
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    server.http.serve_forever()  # returns on Ctrl-C

    updater = server.session.updater
    if updater.list_unfinished():
        terminal.note("Bringing the tables up to date...")
    updater.finish()
    for name, error in updater.errors.items():
        terminal.warn(f"The outputs of {name} are behind its corrections. {error}")


def _find_page(path: Path) -> Path | None:
    """Return the page that a path stands for, or None where the path is a recording."""
    from delineate.report.files.guard import is_ours

    if path.is_dir():
        pages = _list_pages(path)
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


def _list_pages(folder: Path) -> list[Path]:
    """Return a folder's index, which is written if it has several results, or its one page."""
    from delineate.archive.stored_result import list_outcomes, refresh_overview

    index = folder / "index.html"
    if not index.exists() and len(list_outcomes(folder)) > 1:
        refresh_overview(folder)
    pages = [index] if index.exists() else sorted(folder.glob("*.html"))
    if len(pages) > 1:
        raise InputError(f"{folder} has several pages and no index; name one, as {pages[0]}.")
    return pages
