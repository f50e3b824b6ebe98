"""Open a file with the reader of its format, and finish what that returns into a `Recording`."""

import errno
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from os import PathLike
from pathlib import Path

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError, InputWarning
from delineate.readers import detection as formats
from delineate.readers import digitiser
from delineate.readers.channels import clean_name
from delineate.readers.digitiser.options import ReportScale
from delineate.readers.discovery import source_files
from delineate.readers.formats.health_export import find_archive
from delineate.readers.formats.wfdb_header import find_header
from delineate.readers.lazy_signals import IN_MEMORY_SAMPLES
from delineate.readers.request import Request, Trace
from delineate.readers.units import MILLIVOLTS_PER, normalise_unit
from delineate.recording import Recording, SampleSource, check_size


def read(
    path: str | PathLike[str],
    lead: str | int | None = None,
    fs: float | None = None,
    *,
    scale: ReportScale | None = None,
) -> Recording:
    """Read one lead of an ECG file.

    Args:
        path: A file in any known format, a WFDB record's name, or an ECG inside a Health export.
        lead: A channel's name in any case, or its index from 0. By default II, I, or any ECG.
        fs: The rate in Hz, for a file that does not state it. It overrides a file that does.
        scale: The paper speed and gain of a PDF or a picture that does not show them.

    Raises:
        InputError: If the file cannot be used. The message starts with its path.

    Warns:
        InputWarning: If the reading rests on an assumption, or `fs` contradicts the file.
    """
    file = Path(path).expanduser()
    with _explain_errors(file, "recording"):
        file, kind = _locate(file)
    request = Request(lead, fs)
    with _explain_errors(file, f"{kind.title} file"):
        if kind is formats.REPORT:
            recording = digitiser.read_report(file, lead, scale)
            if fs is not None:
                request.doubts.append("--fs was not used: a report's time comes from its paper.")
                recording.notes += tuple(request.doubts)
        else:
            recording = _read_signal(file, kind, request)
    for doubt in request.doubts:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return recording


class _Calibrated(SampleSource):
    """A trace in millivolts if its unit is known, with NaN for every value that is not finite."""

    def __init__(self, trace: Trace, file: Path) -> None:
        self._samples, self._file = trace.samples, file
        self.gain = MILLIVOLTS_PER.get(normalise_unit(trace.unit))

    def __len__(self) -> int:
        return len(self._samples)

    def read(self, start: int, stop: int) -> Floats:
        with _explain_errors(self._file, "recording"):
            return self.read_now(start, stop)

    def read_now(self, start: int, stop: int) -> Floats:
        """Read for a caller that explains errors itself."""
        source = self._samples
        with np.errstate(all="ignore"):
            raw = (
                source.read(start, stop) if isinstance(source, SampleSource) else source[start:stop]
            )
            samples = raw * (self.gain or 1.0)
        samples[np.isinf(samples)] = np.nan
        return samples


def _locate(file: Path) -> tuple[Path, formats.Format]:
    if find_archive(file):
        return file, formats.ARCHIVE
    file = find_header(file) or file
    if file.is_dir():
        raise InputError("It is a folder; give one recording in it.")
    if not file.is_file():
        raise InputError("There is no such file; check the path.")
    return file, formats.detect_format(file)


def _read_signal(file: Path, kind: formats.Format, request: Request) -> Recording:
    reader = import_module(f"delineate.readers.{kind.module}")
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        # Their warnings are about styles and metadata, and may quote a patient's details.
        warnings.filterwarnings("ignore", module=r"openpyxl|pydicom|scipy\.io")
        trace: Trace = reader.read_trace(file, request)
    source = _Calibrated(trace, file)
    length = len(source)
    check_size(length, trace.fs)
    in_memory = length <= IN_MEMORY_SAMPLES
    samples = source.read_now(0 if in_memory else length - 1, length)  # the end shows a cut file
    return Recording(
        samples if in_memory else source,
        trace.fs,
        lead=clean_name(trace.lead),
        name=file.stem,
        units="mV" if source.gain else None,
        files=source_files(file),
        notes=request.notes + request.doubts,
    )


@contextmanager
def _explain_errors(file: Path, title: str) -> Iterator[None]:
    """Turn a failure into one line that starts with the path.

    Libraries raise errors of any type on a damaged file, and may quote it. So theirs is kept only
    as the cause, for whoever debugs.
    """
    shown = "".join(char if char.isprintable() else "?" for char in str(file))
    try:
        yield
    except InputError as error:
        raise InputError(f"{shown}: {error}") from error.__cause__
    except (ImportError, Warning):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.strerror and error.errno != errno.EINVAL:
            problem = (
                f"It cannot be read ({error.strerror}); check the path, rights and free space."
            )
        else:
            problem = f"It is damaged, cut short or no valid {title}; copy or export it again."
        raise InputError(f"{shown}: {problem}") from error
