"""Relations that must hold whichever two features a case has.

A seeded share runs by default, and `scripts/test tests/simulation/test_pairs.py --all-pairs` runs them all.
A new feature is one entry in FEATURES.
"""

import random
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.io.cases import load_case
from simcore.notices import collect_warnings
from simcore.simulation.conditions import Condition, in_earthquake, only
from simcore.simulation.ensemble import Simulation
from simcore.structure.blade_modes import MODE_COUNT

QUICK = 2  # pairs for each relation

BLADE = {"length": 38.0, "mass": 6e3, "flap_frequency": 1.0, "edge_frequency": 1.6, "damping": 0.02}
BASE = {
    "turbine.control": "stall",
    "turbine.yaw_inertia": 1e7,
    "turbine.roll_inertia": 1.5e7,
    "turbine.rotor.blade": BLADE,
    "earthquake.direction": "fore-aft",
    "earthquake.ring_down": 20.0,
    "wind.yaw_degrees": 30.0,
    "wind.lead_in": 30.0,
    "wind.duration": 60.0,
    "wind.samples": 1,
    "sea.duration": 60.0,
    "sea.lead_in": 30.0,
    "sea.samples": 1,
    "analysis.geometry": "linear",
}
SPRINGS = {"sway_stiffness": 6e9, "rocking_stiffness": 2e11, "sway_damping": 2e7, "rocking_damping": 3e8}
FOOTING = {"type": "sway-rocking", "mass": 1e6, "width": 14.0, "water_depth": 20.0} | SPRINGS
PILE = {"type": "monopile", "diameter": 6.0, "thickness": 0.06, "embedment": 24.0, "elements": 8, "water_depth": 20.0}
SAND = {
    "type": "api-sand",
    "thickness": 24.0,
    "friction_angle_degrees": 36.0,
    "effective_unit_weight": 1e4,
    "subgrade_modulus": 2e7,
}
SOIL = {
    "layers": [{"thickness": 30.0, "density": 1900.0, "vs": 250.0, "poisson": 0.45, "damping": 0.04}],
    "bedrock": {"density": 2100.0, "vs": 800.0, "poisson": 0.4},
    "max_sublayer": 3.0,
}
THRUST = {"wind_speed": [4.0, 25.0], "thrust": [1e5, 3e5]}
CONTROLLED = {
    "operation": {"wind_speed": 15.0, "turbulence": 0.0, "stop": {"time": 5.0}},
    "turbine.controller": {"rated_power": 1.5e6},
    "turbine.rotor": {"radius": [2.0, 12.0, 40.0], "chord": [2.4, 3.0, 0.9], "twist_degrees": [14.0, 9.0, 0.0]}
    | {"polar": {"max_drag": 1.4}, "blade": BLADE, "rpm_range": [9.0, 18.0], "generator_inertia": 5e5},
}
PUSH = {"elevation": 70.0, "dt": 0.5, "force": [0.0, 2e5, -1e5, 0.0]}

# By name: the group of features that exclude each other, and the keys.
FEATURES = {
    "footing": ("foundation", {"foundation": FOOTING}),
    "uplift": ("foundation", {"foundation": FOOTING | {"uplift": True, "width": 20.0}}),
    "pile in soil": ("foundation", {"foundation": PILE, "soil": SOIL}),
    "p-y springs": ("foundation", {"foundation": PILE | {"springs": "p-y", "p_y": [SAND], "dashpots": "none"}}),
    "damper": ("", {"dampers": [{"elevation": 100.0, "mass": 4e3}]}),
    "flexible blades": ("", {"turbine.rotor.flexible": True}),
    "running rotor": ("air", {"operation": {"wind_speed": 12.0, "rpm": 16.0, "thrust_curve": THRUST}}),
    "controlled rotor": ("air", CONTROLLED),
    "storm": ("air", {"earthquake.with_wind": True}),
    "sea": ("", {"earthquake.with_sea": True}),
    "p-delta": ("", {"analysis.geometry": "p-delta"}),
    "overhang": ("", {"turbine.eccentricity": -2.0}),
    "damped segment": ("", {"tower.segments": [{"top": 66.0, "damping": 0.05}]}),
    "two directions": ("", {"earthquake.direction": "both"}),
    "forces": ("", {"forces": [PUSH]}),
}


def with_record(case, record, changes=None):
    case = load_case(case, changes or {})
    return load_case(case, {"earthquake.records": [record] * case.earthquake.components})


def shaken(case, record, changes=None):
    """The peaks of the case's earthquake, with whatever acts beside it."""
    with collect_warnings():
        return Simulation(Condition("", in_earthquake(with_record(case, record, changes)))).run().peaks


def assert_alike(one, other, tolerance):
    for name in ("moment", "shear", "torque"):
        scale = other.resultants["shear" if name == "shear" else "moment"].max()
        floor = tolerance * scale * (0.02 if name == "torque" else 0.3)
        found, wanted = (
            np.broadcast_to(peaks.resultants.get(name, 0.0), one.resultants["moment"].shape) for peaks in (one, other)
        )
        assert found == approx(wanted, rel=tolerance, abs=floor), name


def automatic_solver_against_the_loop(case, tremor):
    assert_alike(shaken(case, tremor()), shaken(case, tremor(), {"analysis.solver": "direct"}), 0.004)


def vanishing_sea(case, tremor):
    calm = {"earthquake.with_sea": True, "sea.significant_height": 1e-3, "sea.drag": 0.0}
    assert_alike(shaken(case, tremor(), calm), shaken(case, tremor(), {"earthquake.with_sea": False}), 0.004)


def vanishing_wind(case, tremor):
    """Still air resists the tower a little. A storm also lets it twist, so both cases have an overhang.

    Waves travel with any storm unless their heading is given.
    """
    case = case.replace({"turbine.eccentricity": -2.0, "sea.wave_heading_degrees": 0.0})
    calm = {"earthquake.with_wind": True, "wind.basic_speed": 0.1, "wind.air_density": 0.5}
    assert_alike(shaken(case, tremor(), calm), shaken(case, tremor(), {"earthquake.with_wind": False}), 0.01)


def vanishing_earthquake(case, tremor):
    """It leaves the sea of the sea study, with or without its storm, although the steps differ.

    Gusts ring the torsion mode at 2.3 Hz. A storm's own step is too coarse for that, as it warns, so it gets a finer.
    A controlled blade has ten modes in an earthquake, and gets them here too: its usual three move torsion by 5%.
    """
    case = case.replace({"earthquake.with_sea": True, "forces": [], "earthquake.ring_down": 40.02})
    steady = only(case, "sea", *(["wind"] if case.earthquake.with_wind else []))
    steady = steady.replace({"analysis.time_step": 0.01}) if steady.wind else steady
    with collect_warnings(), patch("simcore.simulation.loads.rotor.WIND_MODES", MODE_COUNT):
        assert_alike(shaken(case, tremor(1e-9)), Simulation(Condition("", steady)).run().peaks, 0.02)


def vanishing_damper(case, tremor):
    light = {"elevation": 100.0, "mass": 0.1, "frequency": 0.4, "damping": 0.1}
    dampers = [*(damper.as_dict() for damper in case.dampers), light]
    assert_alike(shaken(case, tremor(), {"dampers": dampers}), shaken(case, tremor()), 0.004)


def stiff_blades_against_rigid_ones(case, tremor):
    stiff = {
        "turbine.rotor.blade": BLADE | {"flap_frequency": 60.0, "edge_frequency": 90.0},
        "analysis.time_step": 0.002,
    }
    flexible, rigid = (shaken(case, tremor(), stiff | {"turbine.rotor.flexible": bends}) for bends in (True, False))
    assert_alike(rigid, flexible, 0.01)


def study_against_design(case, tremor):
    """A design adds self-weight's static moment, so the shears are compared.

    A force adds a node to the mesh even in a study that leaves it out, so the storm is run without it.
    """
    case = with_record(case, tremor(), {"wind.sweep_yaw_degrees": [30.0]})
    table = simcore.design(case).tables["load_cases"]
    shears = np.array(table["shear"]) / table["factor"]
    quake, storm = simcore.seismic(case), simcore.sea(case.replace({"forces": []}))
    for name, shear in (("earthquake", quake.reference["base_shear"]), ("storm", storm.reference["base_shear"])):
        is_in_one_plane = "cross_base_moment" in quake.reference and name == "earthquake"
        assert np.abs(shears / shear.value - 1).min() < (0.01 if is_in_one_plane else 1e-5), name


# Each relation, and the features that it cannot have.
RELATIONS = {
    automatic_solver_against_the_loop: (),
    vanishing_sea: ("sea",),
    vanishing_wind: ("storm", "running rotor", "controlled rotor"),
    vanishing_earthquake: ("forces",),
    vanishing_damper: (),
    stiff_blades_against_rigid_ones: ("flexible blades", "controlled rotor"),
    study_against_design: (),
}


def pytest_generate_tests(metafunc):
    trials, draw = [], random.Random(26)
    for relation, excluded in RELATIONS.items():
        names = [name for name in FEATURES if name not in excluded]
        pairs = [pair for pair in combinations(names, 2) if not FEATURES[pair[0]][0] == FEATURES[pair[1]][0] != ""]
        chosen = pairs if metafunc.config.getoption("--all-pairs") else draw.sample(pairs, QUICK)
        trials += [pytest.param(relation, pair, id=f"{relation.__name__}: {' + '.join(pair)}") for pair in chosen]
    metafunc.parametrize(("relation", "pair"), trials)


def test_the_relation_holds(relation, pair, in_weather, tremor):
    first, second = (FEATURES[name][1] for name in pair)
    relation(in_weather(BASE).replace(first).replace(second), tremor)
