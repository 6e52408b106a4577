import numpy as np
import pytest
from hypothesis import given, strategies as st

from simcore.dynamics.cycles import count_cycles
from simcore.dynamics.rainflow import equivalent_range


def test_the_example_of_astm_e1049():
    cycles = count_cycles(np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2]))
    assert sorted(zip(*cycles, strict=True)) == [
        (3, -0.5, 0.5),
        (4, -1, 0.5),
        (4, 1, 1),
        (6, 1, 0.5),
        (8, 0, 0.5),
        (8, 1, 0.5),
        (9, 0.5, 0.5),
    ]


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=60))
def test_cycles_add_up_to_the_path_of_the_signal(points):
    """Whole numbers give plateaus and equal ranges."""
    signal = np.array(points, dtype=float)
    cycles = count_cycles(signal)
    assert 2 * cycles.counts @ cycles.ranges == np.abs(np.diff(signal)).sum()
    assert cycles.ranges.max(initial=0) == np.ptp(signal)
    assert (cycles.ranges > 0).all()
    assert cycles.equivalent_range(4, 3) == pytest.approx(equivalent_range(signal, 4, 3))


def test_a_markov_matrix_keeps_the_count_the_mean_and_the_damage():
    cycles = count_cycles(np.random.default_rng(1).normal(size=20_000).cumsum())
    matrix = cycles.markov(40, 10, 4.0)
    assert len(matrix.counts) <= 400
    assert matrix.counts.sum() == cycles.counts.sum()
    assert matrix.counts @ matrix.means == pytest.approx(cycles.counts @ cycles.means)
    assert matrix.equivalent_range(4, 1) == pytest.approx(cycles.equivalent_range(4, 1))
    assert matrix.equivalent_range(5, 1) == pytest.approx(cycles.equivalent_range(5, 1), rel=0.002)
