"""Values that are valid alone, and absurd beside the rest of the case."""

import numpy as np
import pytest

import simcore
from simcore.case.base import nested_sections

TUBE = {"elevation": [0.0, 67.0], "diameter": [4.3, 2.8], "mass_per_length": [3200.0, 1100.0], "elements": 8}
TUBE |= {"bending_stiffness": [1.9e11, 2.8e10], "side_bending_stiffness": [1.9e11, 2.8e10]}
TUBE |= {"torsional_stiffness": [1.4e11, 2e10], "axial_stiffness": [8e10, 3e10], "shear_stiffness": [1.6e10, 5e9]}
SOUND = {
    "earthquake": None,
    "tower": TUBE | {"drag": 0.6, "point_masses": [{"elevation": 30.0, "mass": 2e3, "rotary_inertia": 5e3}]},
    "turbine.rotary_inertia": 5e6,
    "turbine.nacelle": {"area": 15.0, "drag": 1.2},
    "turbine.rotor": {"radius": [1.2, 40.0], "chord": [3.0, 0.6], "rpm_range": [12.0, 17.0]},
    "operation": {"wind_speed": 12.0, "thrust_curve": {"wind_speed": [4.0, 12.0, 25.0], "thrust": [45e3, 3e5, 13e4]}},
    "foundation.width": 15.0,
    "foundation.rotary_inertia": 2e7,
    "forces": [{"elevation": 60.0, "dt": 0.5, "force": [0, 3e5, 0], "moment": [0, 1e6, 0], "torque": [0, 1e6, 0]}],
    "design.footing": {"backfill_mass": 4e5, "allowable_pressure": 4e5},
}


@pytest.fixture(scope="module")
def sound():
    return simcore.load_case("onshore-2mw", SOUND)


def implied(case):
    return [
        warning for warning in simcore.modes(case).warnings if " implies " in warning or "below the ground" in warning
    ]


def scaled(case, key, factor):
    value = case.as_dict()
    for name in key.split("."):
        value = value[int(name) if name.isdigit() else name]
    return case.replace({key: np.multiply(value, factor).tolist()})


def test_a_sound_case_implies_nothing_absurd(sound):
    assert implied(sound) == []


@pytest.mark.parametrize(
    ("key", "factor"),
    [
        *((f"turbine.{key}", 1e3) for key in ("nacelle.area", "rotary_inertia", "rotor.rpm_range")),
        *((f"turbine.{key}", 1e-3) for key in ("nacelle.area", "rotor.chord", "rotor.rpm_range")),
        *((f"tower.{way}_stiffness", 1e-3) for way in ("side_bending", "axial", "shear")),
        *((f"foundation.{key}", 1e3) for key in ("rotary_inertia", "sway_damping", "rocking_damping", "mass")),
        *((f"forces.0.{key}", 1e3) for key in ("force", "moment", "torque")),
        *((f"design.footing.{key}", 1e3) for key in ("backfill_mass", "allowable_pressure")),
        ("tower.torsional_stiffness", 0.01),
        ("tower.drag", 100),
        ("tower.point_masses.0.rotary_inertia", 1e3),
        ("turbine.rotor.radius", 2),
        ("foundation.width", 1e-3),
        ("operation.thrust_curve.thrust", 0.01),
        ("operation.thrust_curve.thrust", 3),
    ],
)
def test_a_slip_of_units_is_named_by_its_key(sound, key, factor):
    name = key.replace("forces.0", "forces[0]").replace(".0", "").removesuffix(".thrust")
    assert any(warning.startswith(name) for warning in implied(scaled(sound, key, factor)))


def test_a_slip_that_spoils_the_damping_is_named_in_the_refusal(sound):
    with pytest.raises(simcore.InputError, match=r"negative damping.*tower\.torsional_stiffness implies"):
        simcore.modes(scaled(sound, "tower.torsional_stiffness", 1e-3))


@pytest.mark.parametrize("changes", [{}, {"turbine.rotor": None}])
def test_a_thrust_that_no_wind_can_give_is_refused(sound, changes):
    with pytest.raises(simcore.InputError, match="thrust coefficient of"):
        simcore.modes(scaled(sound, "operation.thrust_curve.thrust", 1e3).replace(changes))


def test_a_damper_that_would_never_come_to_rest_is_refused():
    with pytest.raises(simcore.InputError, match=r"dampers\[0\].frequency"):
        simcore.seismic(
            simcore.load_case("onshore-2mw", {"dampers": [{"elevation": 60, "mass": 3e3, "frequency": 1e-9}]})
        )


@pytest.mark.parametrize(("base", "is_named"), [(-55.0, True), (-1.0, False)])
def test_a_tube_that_starts_deep_in_the_ground_is_named(base, is_named):
    tower = {"elevation": [base, 100.0], "diameter": [7.0, 4.5], "thickness": [0.07, 0.025]}
    assert bool(implied(simcore.Case.from_dict({"turbine": {"mass": 4e5}, "tower": tower}))) == is_named


def test_long_blades_are_said_not_to_twist():
    rotor = {"radius": [4.2, 142.0], "chord": [7.0, 1.0], "twist_degrees": [12.0, -2.0], "polar": {"max_drag": 1.4}}
    tower = {"elevation": [0.0, 170.0], "diameter": [10.0, 6.0], "thickness": [0.08, 0.03], "elements": 8}
    tables = {"turbine": {"mass": 1.2e6, "rotor": rotor}, "tower": tower, "damping": {"ratios": [0.01, 0.01]}}
    case = simcore.Case.from_dict(tables | {"operation": {"wind_speed": 11.0, "rpm": 7.0}})
    assert any("do not twist" in warning for warning in simcore.modes(case).warnings)


def test_no_key_loses_a_bound_to_that_of_its_type():
    """Of two bounds of one kind only the last counts, which once let strain_50 be 0."""
    sections = [simcore.Case]
    for section in sections:
        for name, field in section.model_fields.items():
            sections += [inner for inner in nested_sections(field.annotation) if inner not in sections]
            for kind, strictest in (("ge", max), ("gt", max), ("le", min), ("lt", min)):
                bounds = [getattr(rule, kind) for rule in field.metadata if hasattr(rule, kind)]
                assert not bounds or bounds[-1] == strictest(bounds), f"{section.__name__}.{name}"
