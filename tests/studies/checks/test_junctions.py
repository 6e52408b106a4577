"""The stress concentration where a cone meets a cylinder."""

import math

import numpy as np
import pytest

import simcore
from simcore.formulas.shell import junction_concentration


def fatigue(elevation, diameter, thickness, flanges=()):
    tube = {"elevation": elevation, "diameter": diameter, "thickness": thickness}
    loads = [{"kind": "fatigue", "slope": 4, "cycles": 1e7, "elevation": [0, 60], "moment": [2e7, 2e7]}]
    design = {"loads": loads, "flanges": flanges, "fatigue": {"curve": "dnv-d-air"}}
    case = simcore.Case.from_dict({"turbine": {"mass": 1e5}, "tower": tube, "design": design})
    return simcore.design(case).summary["checks"]["fatigue"]


def test_against_the_bending_of_a_cylinder_under_a_ring_load():
    radius, wall, kink = 3.0, 0.05, 0.1
    decay = (3 * (1 - 0.3**2) / (radius * wall) ** 2) ** 0.25
    bending = 6 * (wall * math.tan(kink) / (4 * decay)) / wall**2
    assert junction_concentration(2 * radius, wall, wall, kink) - 1 == pytest.approx(bending, rel=0.03)


@pytest.mark.parametrize("flanges", [(), (28.0,)])
def test_a_sharp_kink_raises_the_damage_in_its_thinner_wall(flanges):
    check = fatigue([0, 20, 28, 28, 60], [7, 7, 5, 5, 5], [0.06, 0.06, 0.06, 0.04, 0.04], flanges)
    factor = 1 + 0.6 * np.sqrt(5 * 0.1) * 0.125 / 0.04
    plain = fatigue([0, 60], [5, 5], [0.04, 0.04])["utilisation"]
    assert (check["elevation"], check["utilisation"]) == (28, pytest.approx(plain * factor**4, rel=1e-4))


def test_a_step_in_the_wall_and_a_slight_kink_at_a_flange_are_no_junctions():
    stepped = fatigue([0, 30, 30.001, 60], [5] * 4, [0.03, 0.03, 0.04, 0.04])
    tapered = [0, 30, 60], [5.0, 4.4, 4.4], [0.03] * 3
    factors = [one["values"]["junction_concentration"] for one in (stepped, fatigue(*tapered, [30]), fatigue(*tapered))]
    assert factors == pytest.approx([1, 1, 1 + 0.6 * math.sqrt(4.4 * 0.06) * 0.01 / 0.03], rel=1e-4)


@pytest.mark.parametrize(("upper", "flanges", "complete"), [(5.0, (), False), (5.0, (20.0,), True), (6.9, (), True)])
def test_a_jump_in_the_diameter_does_not_pass_where_a_cone_would_count(upper, flanges, complete):
    assert fatigue([0, 20, 20, 60], [7, 7, upper, upper], [0.06] * 4, flanges)["complete"] == complete
