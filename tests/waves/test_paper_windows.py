import numpy as np

from delineate.preprocess.settings import ISO, QRS, P, T
from delineate.waves.paper_windows import cut_paper_windows, join_paper_windows


def fill_with(kind, count):
    return np.tile(np.eye(5, dtype=np.float32)[kind][:, None], (count, 1, 370))


def test_a_window_holds_a_fifth_of_a_second_before_its_peak_and_then_zeros():
    signal = np.full(1000, 0.1, np.float32)
    signal[500] = 1
    (window,) = cut_paper_windows(signal, np.array([500]))
    assert (window.argmax(), np.count_nonzero(window), len(window)) == (50, 162, 370)


def test_a_peak_is_a_complex_even_where_the_network_sees_none():
    classes = join_paper_windows(fill_with(T, 1), np.array([300]), 600).argmax(axis=0)
    assert classes[[249, 250, 300, 411, 412]].tolist() == [ISO, T, QRS, T, ISO]


def test_a_complex_far_from_its_peak_is_none():
    classes = join_paper_windows(fill_with(QRS, 1), np.array([300]), 600)
    assert np.flatnonzero(classes[QRS] > 0.5).tolist() == list(range(270, 331))
    np.testing.assert_allclose(classes.sum(axis=0), 1)


def test_of_two_overlapping_windows_each_keeps_its_own_peak_s_side():
    windows = np.concatenate([fill_with(T, 1), fill_with(P, 1)])
    classes = join_paper_windows(windows, np.array([300, 370]), 600).argmax(axis=0)
    assert classes[[300, 334, 335, 370]].tolist() == [QRS, T, P, QRS]
