"""The `delineate` command. Each command imports what it needs when it runs, so help is quick."""

import io
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

import delineate
from delineate.cli import terminal
from delineate.cli.analyze import analyze
from delineate.cli.calibrate import calibrate
from delineate.cli.correct import correct
from delineate.cli.download import download
from delineate.cli.research import PASS_THROUGH, evaluate, train
from delineate.cli.review import review
from delineate.errors import InputError, InputWarning

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command()(analyze)
app.command()(review)
app.command()(correct)
app.command()(calibrate)
app.command()(download)
app.command(context_settings=PASS_THROUGH, add_help_option=False)(train)
app.command(context_settings=PASS_THROUGH, add_help_option=False)(evaluate)


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"delineate {delineate.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Mark the P, QRS and T waves of an ECG, type its beats, and find AF and other arrhythmias.

    Research software, not a medical device.
    """


def main(argv: Sequence[str] | None = None) -> None:
    """Run a command and exit. What the user can put right is one line, with no traceback."""
    arguments = list(sys.argv[1:] if argv is None else argv) or ["--help"]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: terminal.warn(str(message))
        try:
            command = typer.main.get_command(app)
            sys.exit(command.main(arguments, "delineate", standalone_mode=False) or 0)
        except typer.TyperException as error:
            terminal.fail(f"{error.format_message().rstrip('.')}; see --help.")
            sys.exit(2)
        except (InputError, OSError, MemoryError) as error:
            from delineate.archive.failure import explain

            terminal.fail(explain(error))
            sys.exit(1)
