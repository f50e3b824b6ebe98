"""`delineate download`."""

from typing import Annotated

import typer

from delineate.cli import terminal
from delineate.datasets.fetching.physionet import PHYSIONET, SOURCES
from delineate.errors import InputError

_KNOWN = (*SOURCES, "rdb")  # the RDB is not on PhysioNet, and has to be fetched in a browser


def download(
    datasets: Annotated[
        list[str], typer.Argument(metavar="DATASET", help=f"{', '.join(_KNOWN)}, or all.")
    ],
    mirror: Annotated[
        str, typer.Option("--mirror", metavar="URL", help="A server with PhysioNet's folders.")
    ] = PHYSIONET,
) -> None:
    """Fetch public databases from PhysioNet.

    They go to $DELINEATE_DATA, by default ./data. Run it again to carry on after an interruption.
    """
    names = [name.lower() for name in datasets]
    if unknown := [name for name in names if name not in (*_KNOWN, "all")]:
        raise InputError(f"There is no database {unknown[0]!r}; choose from {', '.join(_KNOWN)}.")

    from delineate.datasets import rdb
    from delineate.datasets.fetching.download import download_database
    from delineate.datasets.folds import data_root

    chosen = _KNOWN if "all" in names else dict.fromkeys(names)
    for name in (name for name in chosen if name in SOURCES):
        terminal.note(f"Fetching {SOURCES[name].credit}")
        with terminal.progress_bar(name) as on_progress:
            folder = download_database(name, data_root(), mirror, on_progress)
        terminal.say(f" is complete in {folder}", head=name)
    if "rdb" in chosen:
        try:
            rdb.load("train")
            terminal.say(f" is in {data_root() / 'rdb'}", head="rdb")
        except InputError as missing:
            if "all" not in names:
                raise
            terminal.note(str(missing))
    terminal.note("Please credit the authors and PhysioNet, and keep to each database's licence.")
