"""Paths through a file that holds several recordings, such as `signal.csv/signal_2.csv`."""

from collections.abc import Sequence
from pathlib import Path

from delineate.errors import InputError

Keys = Sequence[int]  # a number for each recording of a file, by which it is named


def name_members(file: Path, keys: Keys) -> list[Path]:
    """Return a path for each recording, or the file itself unless it holds several."""
    return [file / _name(file, key) for key in keys] if len(keys) > 1 else [file]


def find_file(path: Path) -> Path:
    """Return the file that a path names, or leads through."""
    return path if path.is_file() else path.parent


def find_member(path: Path, keys: Keys) -> int:
    """Return the position, in its file, of the one recording that a path stands for."""
    if path.is_file():
        if len(keys) > 1:
            raise InputError(
                f"It holds {len(keys)} ECGs; give one as {path.name}/{_name(path, keys[0])}, "
                "or list them with delineate.readers.find_recordings."
            )
        return 0
    wanted = path.stem.rpartition("_")[2]
    position = next((index for index, key in enumerate(keys) if str(key) == wanted), None)
    if position is None or path.name != _name(path.parent, keys[position]):
        raise InputError("The file has no such row; give the file itself to analyse them all.")
    return position


def _name(file: Path, key: int) -> str:
    return f"{file.stem}_{key}{file.suffix}"
