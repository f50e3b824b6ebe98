"""The half of benchmark.py that touches signals. Each call of it is a fresh process."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np

import delineate
from delineate.arrays import Floats

STEPS_PER_UNIT = 1000
LEADS = ("II", "V1", "V5", "I", "III", "aVR", "aVL", "aVF", "V2", "V3", "V4", "V6")
WARM_UP_S = 30
MAX_REPEATS = 9
BUDGET_S = 4  # no repeat starts after this long


def write_record(kind: str, source: Path, seconds: int, leads: int, header: Path) -> None:
    """Write a 16-bit WFDB record piece by piece, since a week need not fit in memory."""
    recording = delineate.read(source)
    signal = np.nan_to_num(recording.signal - np.nanmedian(recording.signal))
    if kind == "noise":
        signal = np.random.default_rng(0).normal(0, signal.std(), len(signal))
    piece = (signal * min(STEPS_PER_UNIT, 30_000 / np.abs(signal).max())).round().astype("<i2")
    piece = np.column_stack([piece // (lead + 1) for lead in range(leads)])
    length, data = round(seconds * recording.fs), header.with_suffix(".dat")
    with data.open("wb") as file:
        for start in range(0, length, len(piece)):
            file.write(piece[: length - start].tobytes())
    signals = [f"{data.name} 16 {STEPS_PER_UNIT}/mV 16 0 0 0 0 {name}\n" for name in LEADS[:leads]]
    header.write_text(f"{header.stem} {leads} {recording.fs:g} {length}\n" + "".join(signals))


def choose_contender(name: str) -> Callable[[Floats, float], int]:
    """Return a function that delineates a signal and counts its beats."""
    if name.startswith("delineate"):
        threads = 1 if "one thread" in name else None
        return lambda signal, fs: len(delineate.analyze(signal, fs, threads=threads).beats)
    from peers import DELINEATORS

    return lambda signal, fs: int((DELINEATORS[name](signal, fs)["wave"] == "qrs").sum())


def analyze_file(header: Path, name: str) -> int:
    """Read and analyse the first lead, all leads together or each in turn; count the beats."""
    threads = 1 if "one thread" in name else None
    leads = LEADS if "each lead" in name else ("all",) if "all leads" in name else LEADS[:1]
    results = [delineate.analyze(delineate.read(header, lead), threads=threads) for lead in leads]
    return len(results[0].beats)


def time_contender(name: str, header: Path, from_file: bool) -> tuple[float, float, int]:
    """Return the median wall and CPU seconds of a call, and the number of beats."""
    recording, contender = delineate.read(header, LEADS[0]), choose_contender(name)
    contender(recording.read(0, round(WARM_UP_S * recording.fs)), recording.fs)
    signal = None if from_file else recording.signal
    walls: list[float] = []
    cpus: list[float] = []
    while len(walls) < MAX_REPEATS and sum(walls) < BUDGET_S:
        wall, cpu = time.perf_counter(), time.process_time()
        beats = analyze_file(header, name) if signal is None else contender(signal, recording.fs)
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    return median(walls), median(cpus), beats


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["write", kind, source, seconds, leads, header]:
            write_record(kind, Path(source), int(seconds), int(leads), Path(header))
        case ["array" | "file" as mode, name, header]:
            print(json.dumps(time_contender(name, Path(header), mode == "file")))
        case _:
            sys.exit("Run benchmark.py, which calls this.")
