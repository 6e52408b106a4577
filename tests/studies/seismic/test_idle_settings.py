"""A setting that changes nothing, or that looks like another unit, is named in a warning."""

import numpy as np
import pytest
from towers import FOOTING, noise, uniform

import simcore

MESHED = {"tower.elements": 40, "analysis.geometry": "p-delta"}
ACROSS = {"turbine.eccentricity": 0.5}
RECORDS = [noise(0), noise(1)]


def shaken(changes):
    return simcore.seismic(uniform(MESHED | changes), records=RECORDS)


@pytest.mark.parametrize(
    ("base", "name", "value"),
    [
        (ACROSS, "damping.aerodynamic", 0.05),
        (ACROSS, "damping.fore_aft", [0.05, 0.05]),
        ({}, "damping.side_to_side", [0.05, 0.05]),
        ({}, "turbine.yaw_inertia", 1e6),
        ({"tower.element": "euler"}, "tower.shear_stiffness", [1e8, 1e8]),
        ({"earthquake.direction": "both"}, "earthquake.second_component", 0.3),
        ({"earthquake": {}}, "earthquake.effective_mass", 0.95),
        ({"earthquake": {}}, "earthquake.envelope", {"duration": 60}),
    ],
)
def test_a_setting_without_effect_is_named(base, name, value):
    plain, changed = shaken(base), shaken(base | {name: value})
    assert np.array_equal(plain.reference["base_moment"].values, changed.reference["base_moment"].values)
    assert plain.warnings == []
    (warning,) = changed.warnings
    assert f"{name.split('.')[1]} has no effect" in warning


@pytest.mark.parametrize("way", [{"damping.aerodynamic": 0.05}, {"damping.side_to_side": [0.05, 0.05]}])
def test_both_directions_use_all_damping(way):
    both = ACROSS | {"earthquake.direction": "both"}
    damped = shaken(both | way)
    assert damped.warnings == []
    assert damped.reference["base_moment"].value != shaken(both).reference["base_moment"].value


def test_a_phase_takes_no_scale():
    case = uniform({"earthquake.phases": [{"file": "a.AT2", "scale": 2}]})
    assert any("scale has no effect" in caution for caution in case.all_cautions())


@pytest.mark.parametrize(
    ("model", "changes", "words"),
    [
        ("monopile-3mw", {"foundation.density": 7.85}, "foundation.density 7.85 looks like tonnes"),
        ("monopile-3mw", {"foundation.youngs_modulus": 205e3}, "looks like GPa or MPa"),
        ("monopile-3mw", {"foundation.diameter": 5800}, "looks like millimetres"),
        ("monopile-3mw", {"foundation.point_masses": [{"elevation": 20, "mass": 30}]}, "looks like tonnes"),
        ("monopile-3mw", {"turbine.rotary_inertia": 1.75e4}, "looks like t·m²"),
        ("onshore-500kw", {"foundation": FOOTING | {"sway_stiffness": 5e6}}, "looks like kN/m"),
    ],
)
def test_other_units_are_noticed(model, changes, words):
    assert list(simcore.load_case(model).all_cautions()) == []
    (caution,) = simcore.load_case(model, changes).all_cautions()
    assert words in caution


def test_a_coarse_mesh_is_named():
    (warning,) = shaken({"tower.elements": 5}).warnings
    assert "5 beam elements" in warning
