"""S-N curves against fatpack and qats."""

import json

import numpy as np
import pytest

from simcore.case.loads.fatigue import Fatigue
from simcore.errors import InputError
from simcore.loads.sn_curves import curve_of, thickness_factor

CURVES = [
    {"curve": "eurocode", "detail_category": 80e6, "cut_off": True, "partial_factor": 1.15},
    {"curve": "dnv-d-air"},
]


@pytest.fixture
def expected(shared):
    return json.loads((shared / "cases/expected-design.json").read_text())["fatigue"]


@pytest.mark.parametrize("index", [0, 1])
def test_endurance_and_damage_match_other_programs(expected, index):
    given, wanted, tolerance = (expected[index][name] for name in ("inputs", "expected", "rtol"))
    curve = curve_of(Fatigue(**CURVES[index])).weakened(thickness_factor(given["thickness"]))
    ranges = 1e6 * np.array(given["ranges_MPa"])
    assert curve.endurance(ranges) == pytest.approx([n or np.inf for n in wanted["endurance"]], rel=tolerance)
    assert curve.damage(ranges, given["cycles"]) == pytest.approx(wanted["damage"], rel=tolerance)


def test_an_equivalent_range_is_anchored_at_the_knee(expected):
    damage = curve_of(Fatigue(**CURVES[0])).equivalent_damage(42e6, 1e7, 4)
    assert damage == pytest.approx(expected[2]["expected"]["damage"], rel=1e-3)


def test_the_seawater_curve_joins_the_air_curve_at_low_ranges():
    assert np.log10(curve_of(Fatigue()).endurance(30e6)) == pytest.approx(15.606 - 5 * np.log10(30), abs=1e-3)


def test_a_category_in_megapascals_is_refused():
    with pytest.raises(InputError, match="in Pa"):
        Fatigue(curve="eurocode", detail_category=80)


# The range in MPa at 1e7 cycles, as fatpack's table has it, and at 1e6 cycles in free corrosion, from a second table.
DNV = {"b1": (106.97, 139.74), "b2": (93.59, 122.27), "c": (73.10, 109.23), "c1": (65.50, 97.87), "c2": (58.48, 87.36)}
DNV |= {"d": (52.63, 78.64), "e": (46.78, 69.88), "f": (41.52, 62.04), "f1": (36.84, 55.04), "f3": (32.75, 48.9)}
DNV |= {"g": (29.24, 43.69), "w1": (26.32, 39.32), "w2": (23.39, 34.94), "w3": (21.05, 31.45)}


@pytest.mark.parametrize("name", DNV)
def test_every_dnv_class_passes_through_its_tabulated_ranges(name):
    limit, corroding = (1e6 * stress for stress in DNV[name])
    ranges = {"air": limit, "cathodic": limit, "free-corrosion": corroding}
    cycles = [curve_of(Fatigue(curve=f"dnv-{name}-{where}")).endurance(stress) for where, stress in ranges.items()]
    assert cycles == pytest.approx([1e7, 1e7, 1e6], rel=0.005)


def test_each_class_has_its_own_thickness_exponent():
    factors = [thickness_factor(0.1, Fatigue(curve=f"dnv-{name}-air")) for name in ("b1", "c2", "e", "f")]
    assert factors == pytest.approx([1, 4**0.15, 4**0.2, 4**0.25])
