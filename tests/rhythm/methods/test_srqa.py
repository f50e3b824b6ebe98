import math
from collections import Counter
from itertools import groupby

import numpy as np
import pytest

from delineate.rhythm.calibration import Calibration
from delineate.rhythm.methods import srqa


def symbolic_measures(rr):
    symbols = srqa.symbolise(rr)
    return [*srqa.line_measures(symbols).values(), *srqa.symbol_rates(symbols)]


def test_the_papers_example_gives_its_patterns():
    symbols = srqa.symbolise(np.array([0.55, 0.65, 0.60, 0.70, 0.65, 0.50]))
    assert [srqa.PATTERNS[s] for s in symbols] == [(0, 2, 1), (1, 0, 2), (0, 2, 1), (2, 1, 0)]


def test_the_plot_holds_the_symbol_where_two_times_share_it():
    assert srqa.recurrence_matrix(np.array([0, 5, 0])).tolist() == [[1, 0, 1], [0, 6, 0], [1, 0, 1]]


def test_measures_match_values_worked_by_hand():
    # Above the main diagonal are 10 + 1 points. At lag 1 they form a line of 2 (times 1, 2),
    # at lag 4 one of 2 (times 2, 3), at lag 5 one of 3 (times 0, 1, 2); 4 points are alone.
    symbols = np.array([5, 0, 0, 0, 2, 5, 0, 0])
    assert srqa.line_measures(symbols) == pytest.approx(
        {
            "determinism": 7 / 11,
            "diagonal_entropy": math.log(3) - 2 / 3 * math.log(2),
            "increasing_entropy": math.log(2),
            "increasing_length": 2.5,
            "decreasing_entropy": 0,
            "decreasing_length": 0,
        }
    )
    assert srqa.symbol_rates(symbols) * 64 == pytest.approx([25, 0, 1, 0, 0, 4])


def test_measures_match_a_count_over_the_whole_plot():
    symbols = srqa.symbolise(np.random.default_rng(1).normal(size=120).cumsum())
    plot = srqa.recurrence_matrix(symbols)

    def lines(sequences):
        runs = (len(list(run)) for points in sequences for on, run in groupby(points) if on)
        return [length for length in runs if length > 1]

    def entropy(lengths):
        return -sum(
            n / len(lengths) * math.log(n / len(lengths)) for n in Counter(lengths).values()
        )

    diagonals = lines(plot.diagonal(lag) > 0 for lag in range(-len(plot), len(plot)) if lag)
    rising, falling = lines(plot.T == 1), lines(plot.T == 6)
    expected = [sum(diagonals) / ((plot > 0).sum() - len(plot)), entropy(diagonals)]
    expected += [entropy(rising), np.mean(rising), entropy(falling), np.mean(falling)]
    assert list(srqa.line_measures(symbols).values()) == pytest.approx(expected)


def test_rr_statistics_match_values_worked_by_hand():
    found = srqa.rr_statistics(np.array([0.6, 0.8, 0.8, 1.0, 1.3]))
    assert list(found.values()) == pytest.approx([0.9, 0.8, math.sqrt(0.07) / 0.9, 0.18 / 0.8])


@pytest.mark.parametrize("calibrate", [Calibration(-11.794, 1.0679).apply, np.log, np.square])
def test_a_monotonic_calibration_changes_no_symbolic_measure(calibrate):
    rr_ms = np.random.default_rng(0).integers(190, 210, 100) * 4.0  # with ties
    assert symbolic_measures(calibrate(rr_ms)) == symbolic_measures(rr_ms)
    assert symbolic_measures(np.abs(rr_ms - 800)) != symbolic_measures(rr_ms)
