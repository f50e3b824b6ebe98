"""What the server needs from the parts of the package above it."""

from pathlib import Path
from typing import Protocol

from delineate.result import Result
from delineate.review.corrections import Corrections
from delineate.review.index import IndexRow


class Archive(Protocol):
    """A folder of results. A name is the stem of a recording's files, relative to the folder."""

    @property
    def folder(self) -> Path: ...

    def refresh_summary(self) -> None:
        """Write summary.csv and index.html again, which a crash may have left behind."""

    def list_rows(self) -> list[IndexRow]: ...

    def analyse(self, name: str, corrections: Corrections | None) -> Result:
        """Read the recording again, and return its result under these corrections."""

    def rewrite(self, name: str, result: Result) -> IndexRow:
        """Replace the recording's outputs and its row of the summary."""

    def set_aside(self, name: str, corrections: Corrections) -> Path:
        """Keep a copy of corrections that are about to be merged."""

    def explain(self, error: Exception) -> str:
        """Put a failure in one line for the user."""
