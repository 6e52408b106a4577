import numpy as np
import pytest
from hypothesis import given, strategies as st
from towers import AREA, EI, FOOTING, GA, HEIGHT, INERTIA, LINE_MASS, uniform

import simcore
from simcore.simulation.model import supported_structure
from simcore.structure.plane import buckling_factor

G = 9.80665
BARE_EULER = {"turbine.mass": 0.0, "tower.element": "euler"}
MASSLESS = {"tower.density": 1e-3}


def modes(changes=None, **options):
    return simcore.modes(uniform(changes), **options).modes


def test_bare_cantilever_converges_at_second_order_to_the_closed_form():
    exact = 2 * np.pi / (np.array([1.875104, 4.694091, 7.854757]) ** 2 * np.sqrt(EI / LINE_MASS / HEIGHT**4))
    coarse, fine = (modes(BARE_EULER | {"tower.elements": n}).periods[:3] / exact - 1 for n in (40, 80))
    assert np.abs(fine).max() < 5e-4
    assert coarse / fine == pytest.approx(4, rel=0.02)


def test_effective_masses_of_a_bare_cantilever():
    assert modes(BARE_EULER | {"tower.elements": 100}).effective_mass_ratios[:2] == pytest.approx(
        [0.6131, 0.1883], abs=3e-4
    )


@pytest.mark.parametrize("element", ["euler", "timoshenko"])
def test_offset_mass_on_springs_has_the_period_of_its_flexibility(element):
    found = modes(
        MASSLESS | {"tower.element": element, "turbine.hub_height": 54.0, "foundation": FOOTING | {"mass": 0.0}}
    )
    flexibility = (54**3 - 4**3) / (3 * EI) + HEIGHT / GA * (element == "timoshenko") + 1 / 5e9 + 54**2 / 1.4e11
    assert found.periods[0] == pytest.approx(2 * np.pi * np.sqrt(6e4 * flexibility), rel=1e-6)


def test_a_step_and_a_point_mass_get_their_own_nodes():
    steps = {
        "tower.elevation": [0, 21.3, 21.3, 50],
        "tower.diameter": [3.0] * 4,
        "tower.thickness": [0.04, 0.04, 0.02, 0.02],
    }
    result = simcore.modes(uniform(steps | {"tower.point_masses": [{"elevation": 33.3, "mass": 900.0}]}))
    assert {21.3, 33.3} <= set(result.modes.elevation)
    assert result.summary["tower_mass"] == pytest.approx(7850 * (21.3 * np.pi * 0.04 * 2.96 + 28.7 * AREA) + 900)


def test_mass_and_stiffness_per_length_equal_the_tube():
    table = {
        "elevation": [0, HEIGHT],
        "mass_per_length": [LINE_MASS] * 2,
        "bending_stiffness": [EI] * 2,
        "elements": 12,
    }
    assert modes({"tower": table}).periods == pytest.approx(modes({"tower.element": "euler"}).periods)


def test_the_sparse_solver_agrees_with_the_dense_one():
    fine = {"tower.elements": 300, "turbine.hub_height": 52.0}
    assert modes(fine).periods[:12] == pytest.approx(modes(fine, count=200).periods[:12], rel=1e-6)


def test_torsional_mode_counts_the_towers_polar_inertia():
    found = modes({"turbine.eccentricity": 1e-4, "tower.elements": 60})
    assert found.periods[found.torsional][0] == pytest.approx(4 * HEIGHT / np.sqrt(205e9 / 2.6 / 7850), rel=1e-3)


def test_rayleigh_damping_skips_a_torsional_mode():
    result = simcore.modes(uniform({"turbine.eccentricity": 1.0, "turbine.yaw_inertia": 3e6}))
    assert result.modes.torsional[:3].tolist() == [False, True, False]
    assert result.summary["damping_ratios"][:2] == pytest.approx([0.005, 0.025])
    spring = 205e9 / 2.6 * 2 * INERTIA / HEIGHT
    assert result.summary["torsional_modes"]["periods"][0] == pytest.approx(2 * np.pi * np.sqrt(3e6 / spring), rel=0.02)


def test_each_direction_takes_its_own_damping():
    found = modes({"earthquake.direction": "both", "damping.fore_aft": [0.02, 0.03], "damping.aerodynamic": 0.04})
    assert found.damping_ratios[0] == pytest.approx(0.06)
    assert found.other_plane.damping_ratios[:2] == pytest.approx([0.005, 0.025])


def test_greenhill_self_weight_buckling():
    plane = supported_structure(uniform(BARE_EULER | {"tower.elements": 60}), ("fore-aft",)).planes[0]
    factor = buckling_factor(plane.chain, plane.stiffness, plane.free)
    assert factor * LINE_MASS * G * HEIGHT**3 / EI == pytest.approx(7.8373, rel=5e-4)


@pytest.mark.parametrize("geometry", ["p-delta", "large-displacement"])
def test_a_tower_stands_just_below_eulers_load_and_is_refused_just_above(geometry):
    critical = np.pi**2 * EI / (4 * HEIGHT**2) / G
    changes = MASSLESS | {"tower.element": "euler", "tower.elements": 40, "analysis.geometry": geometry}
    assert modes(changes | {"turbine.mass": 0.99 * critical}).periods[0] > 100
    with pytest.raises(simcore.InputError, match=r"buckles at 0\.99 times"):
        modes(changes | {"turbine.mass": 1.01 * critical})


def test_a_linear_run_warns_only_when_gravity_matters():
    assert not simcore.modes(uniform()).warnings
    heavy = {"turbine.mass": 3e5}
    change = modes(heavy | {"analysis.geometry": "p-delta"}).periods[0] / modes(heavy).periods[0] - 1
    assert f"by {change:.1%}" in simcore.modes(uniform(heavy)).warnings[0]


@given(st.floats(1e3, 3e5), st.floats(0, 4), st.floats(0, 1e7), st.floats(-2, 2), st.integers(1, 12))
def test_effective_masses_of_all_modes_add_up(mass, rise, inertia, eccentricity, elements):
    top = {
        "mass": mass,
        "hub_height": HEIGHT + rise,
        "rotary_inertia": round(inertia),
        "eccentricity": round(eccentricity, 2),
    }
    changes = {"turbine": top, "tower.elements": elements, "foundation": FOOTING, "damping.ratios": [0.01, 0.01]}
    assert modes(changes, count=100).effective_mass_ratios.sum() == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("name", ["tower-500kw-fixed", "tower-2mw-sway-rocking"])
def test_shared_cases_have_the_periods_of_opensees(cli, shared, expected, name):
    found = cli("modes", shared / "cases" / f"{name}.toml", "--json").json
    assert found["periods"][:4] == pytest.approx(expected[name]["periods"], rel=1e-4)


def test_tables_5_and_6_of_ishihara_and_takei():
    footing = simcore.modes("onshore-500kw").summary
    assert footing["periods"][:4] == pytest.approx([1.947, 0.244, 0.082, 0.055], rel=0.06)
    assert footing["damping_ratios"][:4] == pytest.approx([0.005, 0.025, 0.074, 0.121], rel=0.06)
    assert footing["effective_mass_ratios"][3] == pytest.approx(0.857, abs=0.03)
    fixed = simcore.modes(simcore.load_case("onshore-500kw", {"foundation": {"type": "fixed"}})).summary
    assert fixed["periods"][:4] == pytest.approx([1.947, 0.244, 0.082, 0.039], rel=0.06)
    assert fixed["effective_mass_ratios"][0] == pytest.approx(0.629, abs=0.01)
