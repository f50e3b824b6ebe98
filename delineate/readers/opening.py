"""Open a file with the reader of its format."""

from os import PathLike
from pathlib import Path

from delineate.recording import Recording


def read(
    path: str | PathLike[str], lead: str | int | None = None, fs: float | None = None
) -> Recording:
    """Read one lead of an ECG file."""
    file = Path(path)
    if file.suffix == ".csv":
        import pandas as pd

        time, values = pd.read_csv(file).to_numpy().T[:2]
        rate = fs or round((len(time) - 1) / (time[-1] - time[0]), 2)
        return Recording(values, rate, name=file.stem, units="mV", files=[file])
    import wfdb

    record = wfdb.rdrecord(str(file.with_suffix("")))
    names = [name.upper() for name in record.sig_name]
    wanted = str(lead or "II").upper()
    index = lead if isinstance(lead, int) else names.index(wanted) if wanted in names else 0
    return Recording(
        record.p_signal[:, index],
        fs or record.fs,
        lead=record.sig_name[index],
        name=file.stem,
        units="mV",
        files=[file.with_suffix(".hea"), file.with_name(record.file_name[index])],
    )
