"""The ECGs inside Apple Health's `export.zip` or Fitbit's Takeout, read without unpacking it."""

import io
import zipfile
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from delineate.errors import InputError
from delineate.readers.formats.wearables import fitbit
from delineate.readers.limits import MAX_PARSED_BYTES, check_unpacked_size
from delineate.readers.request import Request, Trace

_FITBIT_PREFIX = "afib_ecg_reading"


def list_recordings(archive: Path) -> list[Path]:
    """Return a path for each ECG, as if the archive were a folder."""
    with zipfile.ZipFile(archive) as opened:
        members = map(PurePosixPath, opened.namelist())
    return sorted({archive / member for member in members if _is_ecg(member)})


def read_traces(path: Path, request: Request) -> list[Trace]:
    """Read the ECG at a path inside an archive, or the only ECG of an archive."""
    from delineate.readers.text import read_stream  # keeps pandas out of `list_recordings`

    archive = next(file for file in (path, *path.parents) if file.is_file())
    if archive == path:
        path = _find_only_ecg(archive)
    with zipfile.ZipFile(archive) as opened:
        members = [info for info in opened.infolist() if archive / info.filename == path]
        if not members:
            raise InputError("The archive has no such file; give the archive itself to list them.")
        if members[0].flag_bits & 1:
            raise InputError("The archive is encrypted; unpack it first.")
        check_unpacked_size(members[0].file_size, MAX_PARSED_BYTES)
        with opened.open(members[0]) as member:
            content = member.read(MAX_PARSED_BYTES)
    if not path.name.startswith(_FITBIT_PREFIX):
        return read_stream(io.BytesIO(content), request)
    with TemporaryDirectory(prefix="delineate-") as folder:
        copy = Path(folder, "reading.csv")
        copy.write_bytes(content)
        return fitbit.read_traces(copy, request)


def _is_ecg(member: PurePosixPath) -> bool:
    hidden = member.is_absolute() or any(part.startswith((".", "__")) for part in member.parts)
    named = member.parent.name == "electrocardiograms" or member.name.startswith(
        ("ecg_", _FITBIT_PREFIX)
    )
    return named and member.suffix == ".csv" and not hidden and str(member).isprintable()


def _find_only_ecg(archive: Path) -> Path:
    ecgs = list_recordings(archive)
    if not ecgs:
        raise InputError(
            "This archive has no electrocardiograms folder, as a Health export has, and no Fitbit "
            "readings; unpack it and give the files."
        )
    if len(ecgs) > 1:
        raise InputError(
            f"It holds {len(ecgs)} ECGs; give one as {ecgs[0]}, "
            "or list them with delineate.readers.find_recordings."
        )
    return ecgs[0]
