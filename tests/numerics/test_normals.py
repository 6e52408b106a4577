import numpy as np
import pytest

from simcore.numerics import normals


@pytest.mark.parametrize("count", [0, 1, 2, 7, 1001, 5_000_000])
def test_the_numbers_are_numpy_s_to_the_last_bit(count):
    """The largest count has some 70,000 numbers from the wedges and 1,300 from the tail."""
    ours = normals.standard_normals(np.random.default_rng(count), count)
    assert np.array_equal(ours, np.random.default_rng(count).standard_normal(count, np.float32))


def test_without_numba_s_tables_numpy_makes_them(monkeypatch):
    with_tables = normals.standard_normals(np.random.default_rng(1), 1000)
    monkeypatch.setattr(normals, "_SIGNED_WIDTHS", None)
    assert np.array_equal(normals.standard_normals(np.random.default_rng(1), 1000), with_tables)
