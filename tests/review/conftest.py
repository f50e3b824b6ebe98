import shutil
import threading
from dataclasses import replace

import numpy as np
import pytest

from delineate.archive.corrected import ReviewedFolder
from delineate.cli import main
from delineate.datasets.simulation import simulate
from delineate.review.corrections.document import parse_corrections, start_corrections
from delineate.review.corrections.wave_rows import compare_waves, list_rows
from delineate.review.server.app import open_server


@pytest.fixture(scope="session")
def analysed(tmp_path_factory):
    root = tmp_path_factory.mktemp("analysed")
    (root / "in" / "ward 1").mkdir(parents=True)
    for name, rhythm in (("ward 1/sinus", "sinus"), ("af", "af")):
        signal = simulate(rhythm, 20).recording.signal
        np.savetxt(root / "in" / f"{name}.csv", signal, "%.3f", header="ECG (mV)", comments="")
    options = ["--fs", "250", "--out", str(root / "out"), "--outputs", "json,csv,wfdb,html"]
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["analyze", str(root / "in"), *options])
    return root


@pytest.fixture
def folder(analysed, tmp_path):
    """A folder with the results "af" and "ward 1/sinus", for a test to change."""
    return shutil.copytree(analysed / "out", tmp_path / "out")


@pytest.fixture
def serve():
    """Start a review server on loopback, in this process."""
    servers = []

    def serve(folder, **options):
        servers.append(open_server(ReviewedFolder(folder, **options)))
        threading.Thread(target=servers[-1].http.serve_forever, args=[0.02], daemon=True).start()
        return servers[-1]

    yield serve
    for server in servers:
        server.http.shutdown()
        server.session.updater.finish()


@pytest.fixture(scope="session")
def correct(sinus):
    """Make corrections of the sinus result, with other waves or any other field."""
    document = start_corrections(sinus) | {"waves": list_rows(sinus.waves)}
    blank = parse_corrections(document, "blank")

    def correct(waves=sinus.waves, proposed=sinus.waves, **fields):
        changes = compare_waves(list_rows(proposed), list_rows(waves))
        return replace(blank, waves=waves, wave_changes=changes, **fields)

    return correct
