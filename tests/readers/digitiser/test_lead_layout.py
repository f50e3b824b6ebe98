import numpy as np
import pytest

from delineate import InputError
from delineate.readers.digitiser.lead_layout import sort_rows
from delineate.readers.digitiser.traced_page import Remarks, Row, Sheet, Words


def choose(signals, words=(), text=""):
    rows = [Row(0.1 * np.arange(len(mv)), 30 * n - 10 * mv) for n, mv in enumerate(signals)]
    leads = sort_rows([Sheet(1, rows, 0.1, 0.2, None, None, words)], text, Remarks())
    ((name, (chosen,)),) = leads.items()
    return [round(row.level_mm / 30) for row in chosen], name


def test_rows_that_beat_together_by_chance_are_still_one_lead(ecg):
    assert choose([ecg] * 6, text="25 mm/s, Ableitung I, 512 Hz") == (list(range(6)), "I")


def test_of_twelve_leads_in_three_rows_the_rhythm_strip_is_read(six_leads):
    leads = list(six_leads.values())
    rows = [np.r_[leads[n][:500], leads[n + 3][500:]] for n in range(3)]
    assert choose([*rows, leads[1]]) == ([3], "rhythm strip 1")
    labels = [Words(name, 50 * (n // 3), 30 * (n % 3) - 12) for n, name in enumerate(six_leads)]
    assert choose([*rows, leads[1]], [*labels, Words("II", 0, 78)]) == ([3], "II")
    with pytest.raises(InputError, match="several leads"):
        choose(rows, labels)
