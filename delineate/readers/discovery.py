"""Which files of a folder are recordings."""

from collections.abc import Iterable
from pathlib import Path


def find_recordings(path: Path) -> list[Path]:
    """List the recordings in a folder and below it, or in a Health export."""
    return select_recordings(sorted(path.rglob("*"))) if path.is_dir() else [path]


def select_recordings(files: Iterable[Path]) -> list[Path]:
    """Keep the files that open a recording."""
    return [
        file
        for file in files
        if file.suffix in (".hea", ".csv") and not file.name.startswith("REFERENCE")
    ]
