"""What saving a result may not replace."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from delineate.errors import InputError
from delineate.report.files.result_json import load_document
from delineate.report.files.wfdb_bytes import find_origin
from delineate.result import Result

SIGNATURE = "Written by delineate"  # in the metadata of pictures, pages and WFDB headers
_OURS = re.compile(
    rb'\A(p_onset,p_peak,|wave,onset,peak,|sample,label\n|\{\s*"format": "delineate-result")|'
    + SIGNATURE.encode()
)
_ANNOTATIONS = (".waves", ".beats")
_UNSIGNED = (".check.png", ".probabilities.npy")  # these have no room for a signature
_PEEK = 65_536  # bytes at each end of a file, where its metadata is


def check_targets(
    analysis: Result, stem: Path, targets: Sequence[Path], undoing: bool = False
) -> None:
    """Refuse, before anything is written, to replace an input or a person's work.

    Beside a recording, only files that delineate wrote are replaced. Anywhere, a corrected
    result is replaced only by another corrected result, or by the reviewer's own `undoing`.
    """
    inputs = [file for file in analysis.recording.files if file.exists()]
    existing = [target for target in targets if target.is_file()]
    for target in existing:
        if any(target.samefile(file) for file in inputs):
            raise refuse(target, "is the recording itself")
        if target.suffix == ".json" and _holds(target, "corrections") is not None:
            raise refuse(target, "holds a reviewer's corrections")
        if target.suffix in _ANNOTATIONS and find_origin(target.read_bytes()) == "edited":
            raise refuse(target, "was edited after it was written")
    if not existing:
        return
    if not (undoing or analysis.settings.get("corrected")) and _is_corrected(stem):
        raise refuse(existing[0], "belongs to a corrected result")
    header = Path(f"{stem}.hea")
    if header.is_file() or any(stem.parent.samefile(file.parent) for file in inputs):
        for target in existing:
            if not is_ours(header if target.suffix == ".dat" else target):
                raise refuse(target, "lies beside a recording and is not an earlier result")
    elif strays := [target for target in existing if target.suffix == ".dat"]:
        raise refuse(strays[0], "is not an earlier result")


def refuse(target: Path, cause: str) -> InputError:
    return InputError(f"{target} {cause}, so it is not overwritten; choose another output folder.")


def _holds(path: Path, kind: str) -> dict[str, object] | None:
    with suppress(InputError):
        return load_document(path, kind)
    return None


def _is_corrected(stem: Path) -> bool:
    annotations = Path(f"{stem}.waves")
    if annotations.is_file() and find_origin(annotations.read_bytes()) == "corrected":
        return True
    settings = (_holds(Path(f"{stem}.json"), "result") or {}).get("settings")
    return isinstance(settings, dict) and bool(settings.get("corrected"))


def is_ours(path: Path) -> bool:
    """Tell whether a path is an output that delineate wrote."""
    if not path.is_file():
        return False
    if path.name.endswith(_UNSIGNED):
        return True
    if path.suffix in _ANNOTATIONS:
        return find_origin(path.read_bytes()) is not None
    with path.open("rb") as file:
        head = file.read(_PEEK)
        file.seek(max(path.stat().st_size - _PEEK, len(head)))
        return bool(_OURS.search(head + file.read()))
