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
