"""FIF files of continuous data, through MNE."""

import warnings
from pathlib import Path

from delineate.errors import InputError
from delineate.readers.failures import import_extra
from delineate.readers.formats.laboratory.mne_raw import read_raw
from delineate.readers.request import Request, Trace


def read_traces(path: Path, request: Request) -> list[Trace]:
    mne = import_extra("mne", "mne", "FIF")
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        try:
            raw = mne.io.read_raw_fif(
                path.absolute(), allow_maxshield="yes", on_split_missing="warn"
            )
        except ValueError as error:
            if "No raw data" not in str(error):
                raise
            raise InputError(
                "It holds no continuous recording, but epochs, averages or a model; "
                "give the raw FIF file."
            ) from None
    complaints = " ".join(str(warning.message) for warning in caught)
    if "Invalid tag" in complaints:
        raise InputError("It is cut short; copy or save it again.")
    if "Split raw file" in complaints:
        request.doubts.append("It continues in another file, which is missing; put it beside it.")
    return read_raw(raw, request)
