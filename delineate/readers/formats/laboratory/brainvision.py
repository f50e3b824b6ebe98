"""BrainVision's header, data and marker files, through MNE."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from delineate.errors import InputError
from delineate.readers.companions import find_brainvision_file, read_brainvision_field
from delineate.readers.failures import import_extra
from delineate.readers.formats.laboratory.mne_raw import read_raw
from delineate.readers.limits import MAX_PARSED_BYTES, check_channel_count, check_unpacked_size
from delineate.readers.request import Request, Trace


def read_traces(path: Path, request: Request) -> list[Trace]:
    mne = import_extra("mne", "mne", "BrainVision")
    data = find_brainvision_file(path, "DataFile").absolute()
    markers = find_brainvision_file(path, "MarkerFile").absolute()
    if not data.is_file():
        raise InputError(f"Its data file {data.name} is missing; put it beside the header.")
    for text in filter(Path.is_file, (path, markers)):
        check_unpacked_size(text.stat().st_size, MAX_PARSED_BYTES)
    check_channel_count(int(read_brainvision_field(path, "NumberOfChannels")))
    if read_brainvision_field(path, "UseBigEndianOrder").upper() == "YES":
        raise _unsupported()

    # MNE is told which files to read, so that a header cannot lead out of its folder.
    files = {"data_fname": str(data), "marker_fname": markers.is_file() and str(markers)}
    with TemporaryDirectory(prefix="delineate-") as folder:
        header = shutil.copyfile(path, Path(folder, "header.vhdr"))  # it insists on this suffix
        try:
            raw = mne.io.read_raw_brainvision(header, overrides=files, verbose="error")
        except NotImplementedError:
            raise _unsupported() from None
    _check_length(path, int(raw.n_times), request)
    return read_raw(raw, request)


def _check_length(path: Path, n_samples: int, request: Request) -> None:
    """MNE goes by the data file's size, which misplaces channels that lie one after another."""
    n_stated = int(read_brainvision_field(path, "DataPoints") or n_samples)
    if n_stated == n_samples:
        return
    cause = f"Its data file has {n_samples} samples where its header says {n_stated}"
    if read_brainvision_field(path, "DataOrientation").upper() == "VECTORIZED":
        raise InputError(f"{cause}; copy it again.")
    request.notes.append(f"{cause}; it was read as far as it goes.")


def _unsupported() -> InputError:
    return InputError(
        "Its samples are stored in a way that MNE does not read; export them as binary, "
        "multiplexed INT_16 or IEEE_FLOAT_32."
    )
