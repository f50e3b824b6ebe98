"""`delineate download`."""

from typing import Annotated

import typer

from delineate.cli import terminal
from delineate.datasets.fetching.physionet import PHYSIONET, SOURCES
from delineate.errors import InputError


def download(
    datasets: Annotated[
        list[str], typer.Argument(metavar="DATASET", help=f"{', '.join(SOURCES)}, or all.")
    ],
    mirror: Annotated[
        str, typer.Option("--mirror", metavar="URL", help="A server with PhysioNet's folders.")
    ] = PHYSIONET,
) -> None:
    """Fetch public databases from PhysioNet.

    They go to $DELINEATE_DATA, by default ./data. Run it again to carry on after an interruption.
    """
    names = [name.lower() for name in datasets]
    if unknown := [name for name in names if name not in (*SOURCES, "all")]:
        raise InputError(f"There is no database {unknown[0]!r}; choose from {', '.join(SOURCES)}.")

    from delineate.datasets.fetching.download import download_database
    from delineate.datasets.folds import data_root

    for name in SOURCES if "all" in names else dict.fromkeys(names):
        terminal.note(f"Fetching {SOURCES[name].credit}")
        with terminal.progress_bar(name) as on_progress:
            folder = download_database(name, data_root(), mirror, on_progress)
        terminal.say(f" is complete in {folder}", head=name)
    terminal.note("Please credit the authors and PhysioNet, and keep to each database's licence.")
