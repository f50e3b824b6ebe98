import numpy as np

from delineate.readers.digitiser.pdf.chains import find_rows
from delineate.readers.digitiser.pdf.strokes import Stroke

PAGE = (0, 0, 300, 200)


def line(ecg, left=0, level=50):
    return np.c_[left + 0.1 * np.arange(len(ecg)), level - 10 * ecg]


def test_pieces_may_be_shuffled_reversed_rounded_and_of_several_colours(ecg):
    points = line(ecg) + np.c_[np.random.default_rng(0).uniform(-0.02, 0.02, len(ecg)), 0 * ecg]
    pieces = np.split(points, 20)
    strokes = [Stroke(pieces[i][:: (-1) ** i], (i // 10,), PAGE) for i in np.arange(20) * 7 % 20]
    (row,), step_mm, _ = find_rows(strokes, 1, continued=False)
    np.testing.assert_allclose(np.c_[row.x_mm, row.y_mm], line(ecg), atol=0.003)
    assert round(step_mm, 5) == 0.1


def test_a_whole_trace_drawn_behind_each_rows_window_is_cut_to_it(ecg):
    strokes = [
        Stroke(line(ecg, -100 * row, 50 + 40 * row), (0,), (0, 30 + 40 * row, 99.95, 70 + 40 * row))
        for row in range(2)
    ]
    rows, _, _ = find_rows(strokes, 1, continued=False)
    np.testing.assert_allclose(np.r_[50 - rows[0].y_mm, 90 - rows[1].y_mm], 10 * ecg, atol=1e-9)


def test_an_enlarged_beat_and_a_shadow_are_no_rows(ecg):
    drawn = [line(ecg), line(ecg, 0.2, 50.2), line(ecg[:200], 0, 120) * (3, 1)]
    rows, _, _ = find_rows([Stroke(p, (i,), PAGE) for i, p in enumerate(drawn)], 1, continued=False)
    assert [len(row.x_mm) for row in rows] == [len(ecg)]
