from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from delineate.cli import main
from delineate.datasets.simulation import simulate


@dataclass
class Run:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def write_ecg(tmp_path, monkeypatch):
    """Work in an empty folder, and write simulated recordings there as CSV."""
    monkeypatch.chdir(tmp_path)

    def write(name, rhythm="sinus", seed=0, duration_s=20, lead="ECG"):
        recording = simulate(rhythm, duration_s, seed=seed).recording
        table = np.column_stack([np.arange(len(recording)) / recording.fs, recording.signal])
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savetxt(path, table, "%.3f", ",", header=f"time (s),{lead}", comments="")
        return path

    return write


@pytest.fixture
def read_folder():
    """Give the content of each file that a user sees in a folder."""
    return lambda folder: {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file() and ".delineate" not in path.parts
    }
