"""The damage of fatigue tables, against Miner's sum by hand on a cylinder."""

import numpy as np
import pytest

import simcore
from simcore.studies.checks.table_fatigue import cycles_at
from simcore.studies.design.study import context_of

RADIUS, WALL = 1.99, 0.02
MODULUS, KNEE = np.pi * RADIUS**2 * WALL, 80e6 * 0.4 ** (1 / 3)
CURVE = {"curve": "eurocode", "detail_category": 80e6}
RANGES = {"kind": "fatigue", "elevation": [0.0, 60.0], "moment": [1e7, 1e7], "slope": 4.0, "cycles": 1e7}
MARKOV = {
    "kind": "fatigue",
    "elevation": [0, 0, 0, 60, 60, 60],
    "moment": [4e7, 2e7, 4e6, 1e6, 1e7, 5e6],
    "counts": [1e3, 1e5, 1e8, 1e8, 1e3, 1e5],
    "mean": [2e7, -4e6, 8e6, 2e6, 5e6, -1e6],
}


def case_of(table, **curve):
    tower = {"elevation": [0, 60], "diameter": [4, 4], "thickness": [WALL, WALL], "elements": 6}
    design = {"loads": [table], "fatigue": CURVE | curve}
    return simcore.Case.from_dict({"turbine": {"mass": 1e5}, "tower": tower, "design": design})


def damage(table, at=0.0, **curve):
    arrays = simcore.design(case_of(table, **curve)).arrays
    return np.interp(at, arrays["envelope_elevation"].values, arrays["envelope_fatigue"].values)


def by_hand(ranges, counts):
    stresses = np.array(ranges) / MODULUS
    return sum(n / 5e6 * (s / KNEE) ** (3 if s > KNEE else 5) for s, n in zip(stresses, counts, strict=True))


def test_a_markov_matrix_meets_both_slopes_of_the_curve_at_every_height():
    for height in (0.0, 30.0, 60.0):
        expected = by_hand((1 - 0.75 * height / 60) * np.array([4e7, 2e7, 4e6]), [1e3, 1e5, 1e8])
        assert damage(MARKOV, height) == pytest.approx(expected, rel=1e-6)
    assert damage(MARKOV, cut_off=True) == pytest.approx(by_hand([4e7, 2e7], [1e3, 1e5]), rel=1e-6)


def test_bolts_get_the_means_between_the_heights():
    context, _ = context_of(case_of(MARKOV))
    (load_case,) = context.of_kind("fatigue")
    cycles = cycles_at(load_case, context.fatigue_curve, 20.0)
    assert np.array([cycles.mean, cycles.moment]) == pytest.approx(np.tile([[1.5e7, -3e6, 6e6], [3e7, 1.5e7, 3e6]], 2))
    assert cycles.counts == pytest.approx(np.outer([2 / 3, 1 / 3], [1e3, 1e5, 1e8]).ravel())
    assert cycles_at(load_case, context.fatigue_curve, 61.0) is None


@pytest.mark.parametrize("seed", range(3))
def test_no_pairing_of_two_heights_cycles_does_more_damage(seed):
    random = np.random.default_rng(seed)
    below, above = random.uniform(1e6, 1.4e7, (2, 6))  # under the knee, where damage is convex in the range
    table = {"kind": "fatigue", "elevation": [0] * 6 + [60] * 6, "moment": [*below, *above], "counts": [1e6] * 12}
    middle = damage(table, 30.0)
    assert middle == pytest.approx(by_hand((np.sort(below) + np.sort(above)) / 2, [1e6] * 6), rel=1e-6)
    assert all(by_hand((below + random.permutation(above)) / 2, [1e6] * 6) <= middle * 1.000001 for _ in range(20))


def test_axial_force_and_torsion_add_their_damage():
    normal = 1e7 / MODULUS + 1e6 / (2 * np.pi * RADIUS * WALL)
    expected = 2 * (normal / KNEE) ** 4 + 5 * (1.2e7 / (2 * MODULUS) / 80e6) ** 4
    assert damage(RANGES | {"axial": [1e6, 1e6], "torsion": [1.2e7, 1.2e7]}) == pytest.approx(expected, rel=1e-6)


def test_the_design_life_scales_a_table_that_states_its_own_or_says_that_it_does_not():
    once = damage(RANGES)
    assert damage(RANGES | {"life": 20}) == pytest.approx(once)
    assert damage(RANGES | {"life": 20}, design_life=30) == pytest.approx(1.5 * once)
    assert damage(RANGES | {"life": 1}) == pytest.approx(25 * once)
    assert any("does not scale" in text for text in simcore.design(case_of(RANGES, design_life=30)).warnings)


def test_the_cycles_of_ten_minutes_are_not_those_of_a_life():
    assert any("counts only" in text for text in simcore.design(case_of(MARKOV | {"counts": [300] * 6})).warnings)


def test_the_rows_at_a_height_add_whatever_their_names_and_order(tmp_path):
    rows = ["0,10", "0,8", "60,9", "60,10"]
    for names, order in (("abab", [0, 1, 2, 3]), ("aaaa", [3, 1, 2, 0]), ("abcd", [2, 0, 3, 1])):
        lines = [f"{name},{rows[at]}" for name, at in zip(names, order, strict=True)]
        (tmp_path / "del.csv").write_text("\n".join(["case,z,M [MNm]", *lines]))
        table = {"file": str(tmp_path / "del.csv"), "kind": "fatigue", "slope": 4, "cycles": 1e7}
        assert damage(table, 30.0) == pytest.approx(damage(RANGES) * (1 + 0.85**4), rel=1e-6)


def test_the_known_markov_matrix(shared):
    arrays = simcore.design(shared / "faults" / "verdict" / "markov" / "case.toml").arrays
    assert arrays["envelope_fatigue"].values[0] == pytest.approx(0.075, rel=0.02)
