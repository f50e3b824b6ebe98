"""Lines for the terminal. Results go to stdout and all else to stderr.

Names, leads and messages may come from a file, so nothing here reads markup, and control
characters are shown as escapes instead of being obeyed.
"""

import os
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

import typer

# Controls, direction overrides, undecodable bytes, and line and paragraph separators.
_UNPRINTABLE = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def printable(text: str) -> str:
    r"""Return the text as one line that a terminal only displays.

    >>> print(printable("II\x1b[2J\n[red]µV"))
    II\x1b[2J\n[red]µV
    """
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in _UNPRINTABLE else char for char in text
    )


def say(text: str, *, head: str = "", colour: str | None = None) -> None:
    """Print a line of the result, after a `head` that is bold where there is a terminal."""
    _write(sys.stdout, head, colour, text)


def say_wrapped(text: str, indent: str) -> None:
    """Print a long line of the result, folded to the terminal. In a pipe it stays one line."""
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    hanging = " " * len(indent)
    for line in textwrap.wrap(
        printable(text), width, initial_indent=indent, subsequent_indent=hanging
    ):
        say(line)


def note(text: str) -> None:
    """Print a line that is not part of the result."""
    _write(sys.stderr, "", None, text)


def warn(text: str) -> None:
    _write(sys.stderr, "warning: ", "yellow", text)


def fail(text: str) -> None:
    _write(sys.stderr, "error: ", "red", text)


@contextmanager
def progress_bar(title: str, shown: bool = True) -> Iterator[Callable[[float, float], None]]:
    """Show a bar where stderr is a terminal. Yields the function that takes (done, total)."""
    if not (shown and sys.stderr.isatty()):
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),  # piped results must not be drawn on stderr
    ) as bar:
        task = bar.add_task(printable(title), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _write(stream: TextIO, head: str, colour: str | None, text: str) -> None:
    head = printable(head)
    if head and stream.isatty() and not os.environ.get("NO_COLOR"):
        head = typer.style(head, fg=colour, bold=True)
    print(head + printable(text), file=stream, flush=True)
