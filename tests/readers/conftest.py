import numpy as np
import pytest


@pytest.fixture(scope="session")
def microvolts():
    """Six seconds at 250 Hz of whole microvolts with spikes, which every format stores exactly."""
    phase = np.arange(1500) % 200
    spikes = 1400 * np.exp(-(((phase - 60) / 4) ** 2)) + 250 * np.exp(-(((phase - 130) / 15) ** 2))
    return np.rint(spikes - 120 + np.random.default_rng(0).normal(0, 15, len(phase)))


@pytest.fixture(scope="session")
def millivolts(microvolts):
    return microvolts / 1000


@pytest.fixture
def write(tmp_path):
    """Write lines, text or bytes to a file, and return its path."""

    def write_file(content, name="ecg.csv", encoding="utf-8"):
        if not isinstance(content, str | bytes):
            content = "".join(f"{line}\n" for line in content)
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write_file


@pytest.fixture
def on_disk(monkeypatch):
    """Treat even a short recording as too long for memory, and read it in many blocks."""
    monkeypatch.setattr("delineate.readers.lazy_signals.DECODED_SAMPLES", 700)
    monkeypatch.setattr("delineate.readers.lazy_signals.IN_MEMORY_SAMPLES", 100)
    for module in ("formats.edf", "tables.variables"):
        monkeypatch.setattr(f"delineate.readers.{module}.BLOCK_BYTES", 3000)
    monkeypatch.setattr("delineate.readers.text.body._BLOCK_CHARS", 3000)


@pytest.fixture(scope="session")
def watch_csv():
    """Return the text of an Apple Watch export, by default in English."""

    def make(values, rate="512.508 hertz", keys=None, lead="Lead I", unit="µV", mark="."):
        keys = keys or "Name,Date of Birth,Date,Class,Symptoms,Version,Device,Sample Rate,Lead,Unit"
        told = ["Jo Quibble", '"Feb 3, 1961"', "2024-01-01 10:00:00 +0100", "SR", "", "1.90"]
        told += ['"Watch5,1"', f"{rate}\n\n", lead, f"{unit}\n"]
        lines = [f"{key},{value}" for key, value in zip(keys.split(","), told, strict=True)]
        return "\n".join(lines + [f"{value:.3f}".replace(".", mark) for value in values]) + "\n"

    return make
