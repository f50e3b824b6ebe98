from dataclasses import replace

import pytest

from delineate.review.corrections.document import parse_corrections, start_corrections
from delineate.review.corrections.wave_rows import compare_waves, list_rows


@pytest.fixture(scope="session")
def correct(sinus):
    """Make corrections of the sinus result, with other waves or any other field."""
    document = start_corrections(sinus) | {"waves": list_rows(sinus.waves)}
    blank = parse_corrections(document, "blank")

    def correct(waves=sinus.waves, **fields):
        changes = compare_waves(list_rows(sinus.waves), list_rows(waves))
        return replace(blank, waves=waves, wave_changes=changes, **fields)

    return correct
