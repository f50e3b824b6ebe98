import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("DELINEATE_DATA", "data")).resolve()


@pytest.fixture(scope="session")
def database():
    """Give the folder of a database, or skip. With DELINEATE_REQUIRE_ALL set, fail instead."""

    def find(name):
        folder = DATA / name
        if not folder.is_dir():
            stop = pytest.fail if os.environ.get("DELINEATE_REQUIRE_ALL") else pytest.skip
            stop(f"{name} is not in {DATA}; put it there or set DELINEATE_DATA")
        return folder

    return find
