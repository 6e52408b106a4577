import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

from simcore import InputError
from simcore.case.structure.joint import Joint
from simcore.formulas import flange

M42 = {"elevation": 30.0, "bolts": 120, "bolt": "M42", "bolt_grade": "10.9", "thickness": 0.1}
M42 |= {"bolt_to_edge": 0.085, "bolt_to_wall": 0.07, "hole_diameter": 0.045, "washer_diameter": 0.078}


@pytest.mark.parametrize("index", range(3))
def test_the_modes_and_the_bolts_curve_match_pyflange(worked, index):
    given, values, tolerance = (worked["flange_ultimate"][index][name] for name in ("inputs", "values", "tolerance"))
    keys = {
        "thickness": "flange_thickness_t",
        "bolt_to_edge": "a",
        "bolt_to_wall": "b",
        "yield_strength": "flange_yield",
    }
    keys |= {"washer_diameter": "washer_outer_diameter"} | {n: n for n in ("bolts", "hole_diameter", "fillet_radius")}
    joint = Joint(**M42 | {key: given[name] for key, name in keys.items()} | {"bolt": given["bolt"].split()[0]})
    bolt, lever, wall = flange.bolt_resistance(joint, 1.25), flange.prying_lever(joint), given["shell_wall_s"]
    width = math.pi * (given["shell_outer_diameter"] - wall) / joint.bolts
    pulls = flange.ultimate_pulls(
        joint, lever, bolt, width, wall, given["shell_yield"] / 1.1, given["flange_yield"] / 1.1
    )
    cycles = flange.bolt_curve_50(joint.bolt_diameter).weakened(1.1).endurance(np.array([25e6, 70e6]))
    ours = {"bolt_resistance": bolt, "a_prime": lever}
    ours |= {f"Z_{mode}": pull for mode, pull in pulls.items()}
    ours |= {"cycles_at_range_25e6": cycles[0], "cycles_at_range_70e6": cycles[1]}
    assert min(pulls, key=pulls.get) == values["governing_mode"]
    assert ours == pytest.approx({name: values[name] for name in ours}, rel=tolerance)


@pytest.mark.parametrize("changes", [{"bolt_to_edge": 0.16}, {"bolt_to_edge": 0.12, "thickness": 0.05}])
def test_a_lever_outside_the_range_is_not_replaced_by_the_longer_one(changes):
    assert flange.prying_lever(Joint(**M42 | changes)) is None


@given(st.floats(0.05, 0.12), st.floats(0.07, 0.1), st.floats(2e5, 9e5))
def test_the_bolts_force_rises_from_its_preload_to_the_open_joints_lever_without_a_jump(edge, thickness, preload):
    joint = Joint(**M42 | {"bolt_to_edge": edge, "thickness": thickness, "preload": preload})
    law, pulls = flange.SchmidtNeuper.of(joint), np.linspace(0, 1e6, 2001)
    force, leverage = law.bolt_force(pulls), 1 + 0.07 / (0.7 * edge)
    assert force[[0, -1]] == pytest.approx([0.9 * preload, leverage * 1e6])
    slopes = np.diff(force) / np.diff(pulls)
    assert 0.1 < slopes[0] < 0.35
    assert (np.diff(slopes) > -1e-9).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hole_diameter": 0.04}, "M42 bolt does not fit"),
        ({"washer_diameter": 0.044}, "does not cover"),
        ({"bolt_to_edge": 0.03}, "overhang"),
        ({"thickness": 100.0}, "Give it in m"),
        ({"thickness": 0.15}, "Add yield_strength"),
        ({"bolt": "M43"}, "unknown bolt"),
        ({"preload": 2e6}, "yields the bolt"),
        ({"pull": [0.0, 1e5]}, "one curve"),
    ],
)
def test_bolts_that_do_not_fit_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Joint(**M42 | changes)
