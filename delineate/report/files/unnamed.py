"""A free name for a result that has none, so that two never overwrite each other."""

import itertools
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path

UNNAMED = "recording"  # what a `Recording` is called unless it is given a name


@contextmanager
def claim_stem(folder: Path, writers: Mapping[str, Callable[[Path], object]]) -> Iterator[Path]:
    """Yield the first of recording, recording_2, ... that is unused or holds this same result.

    Args:
        writers: For every ending that an output can have, what writes this result's file.
    """

    @cache
    def render(ending: str) -> bytes:
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, f"{UNNAMED}.{ending}")
            writers[ending](path)
            return path.read_bytes()

    folder.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        name = UNNAMED if number == 1 else f"{UNNAMED}_{number}"
        claim = folder / f".{name}.saving"  # keeps other processes off the name meanwhile
        try:
            claim.touch(exist_ok=False)
        except FileExistsError:
            continue
        try:
            files = {ending: folder / f"{name}.{ending}" for ending in writers}
            present = (ending for ending, file in files.items() if file.exists())
            if all(files[ending].read_bytes() == render(ending) for ending in present):
                yield folder / name
                return
        finally:
            claim.unlink()
