import json
import math

import pytest

import simcore
from simcore.arrays import GRAVITY

RINGS = [
    {"radius": radius, "bars": 900, "diameter": 0.016, "yield_strength": 500e6, "anchorage_length": 1.0}
    for radius in (1.8, 2.4)
]
PEDESTAL = {"tower_radius": 2.1, "embedment": 2.0, "edge_distance": 2.0, "concrete_strength": 30e6}


def on_footing(changes=None, moment=60e6, shear=0.9e6):
    loads = {"name": "Gust", "elevation": [0.0, 60.0], "moment": [moment, 6e6], "shear": [shear] * 2, "torsion": [0, 0]}
    springs = {"sway_stiffness": 2e9, "rocking_stiffness": 2e11, "sway_damping": 0.0, "rocking_damping": 0.0}
    tables = {
        "turbine": {"mass": 1e5},
        "tower": {
            "elevation": [0.0, 60.0],
            "diameter": [4.25] * 2,
            "thickness": [0.05] * 2,
            "elements": 10,
            "mass": 3e5,
        },
        "foundation": {"type": "sway-rocking", "diameter": 18.0, "mass": 1.6e6, **springs},
        "design": {"loads": [loads]},
    }
    return simcore.design(simcore.load_case(simcore.Case.from_dict(tables), changes)).summary


@pytest.mark.parametrize("index", range(3))
def test_the_bearing_check_matches_groundhog(shared, index):
    entry = json.loads((shared / "cases" / "expected-checks.json").read_text())["bearing"][index]
    given, values = entry["inputs"], entry["values"]
    soil = {name: given.get(name) for name in ("effective_unit_weight", "undrained_strength")}
    soil |= {"friction_degrees": given.get("friction_angle_degrees"), "overburden": given["overburden_at_base"]}
    changes = {"design.footing.soil": soil, "foundation.diameter": 2 * given["radius"]}
    changes["foundation.mass"] = given["vertical"] / GRAVITY - 4e5
    changes["design.factors"] = dict.fromkeys(("table", "gravity", "favourable", "soil_friction", "soil_strength"), 1.0)
    ours = on_footing(changes, given["moment_at_underside"], given["horizontal"])["checks"]["bearing"]["values"]
    capacity = values.get("capacity_net") or values["capacity_with_overburden"]
    assert (ours["demand"], ours["resistance"]) == pytest.approx((given["vertical"], capacity), rel=entry["tolerance"])


def test_bearing_takes_factored_loads_the_lighter_weight_and_the_weaker_soil():
    soil = {"friction_degrees": 30.0, "effective_unit_weight": 9e3, "undrained_strength": 200e3}
    changes = {"design.footing": {"soil": soil, "buoyancy": 1e6}, "foundation.height": 2.0}
    check = on_footing(changes)["checks"]["bearing"]
    assert check["detail"].endswith(", drained")
    assert check["values"]["demand"] == pytest.approx(0.9 * 2e6 * GRAVITY - 1e6)
    assert check["values"]["moment"] == pytest.approx(1.35 * (60e6 + 2 * 0.9e6))
    friction = math.atan(math.tan(math.pi / 6) / 1.15)
    assert check["values"]["N_q"] == pytest.approx(
        math.exp(math.pi * math.tan(friction)) * (1 + math.sin(friction)) / (1 - math.sin(friction))
    )


def test_a_far_eccentricity_gives_no_number_unless_it_fails_anyway():
    strong = on_footing({"design.footing.soil": {"undrained_strength": 2e6}}, moment=75e6)
    assert (strong["verdict"], strong["checks"]["bearing"]["utilisation"]) == ("incomplete", None)
    assert on_footing({"design.footing.soil": {"undrained_strength": 6e4}}, moment=75e6)["governing"] == "bearing"


def test_the_rotational_stiffness_is_held_against_the_makers_minimum():
    def check(soil):
        changes = {"foundation.diameter": 20.0, "design.footing": {"least_rotational_stiffness": 3e11, "soil": soil}}
        return on_footing(changes)["checks"]["rotational_stiffness"]

    soil = {"shear_modulus": 50e6, "poisson": 0.3, "side_contact": 3.0, "stiff_layer_depth": 30.0}
    assert check(None)["utilisation"] == pytest.approx(1.5)
    assert check(soil)["values"]["resistance"] == pytest.approx(344e9, rel=0.003)
    assert check(soil | {"stiff_layer_depth": 5.0})["utilisation"] is None


def with_bars(rings, **keys):
    changes = {"pedestal": PEDESTAL, "foundation.diameter": 26.0, "foundation.mass": 3e6, "design.factors.table": 1.0}
    return on_footing(changes | {"design.reinforcement": rings and {"rings": rings, **keys}}, 120e6, 1.9e6)


def test_bars_hold_a_pedestal_that_plain_concrete_cannot():
    assert with_bars(None)["governing"] == "pedestal"
    summary = with_bars(
        [ring | {"bars": 350} for ring in RINGS]
        + [RINGS[0] | {"bars": 300, "radius": 1.7}, RINGS[1] | {"bars": 300, "radius": 2.5}]
    )
    tension = 120e6 / (math.pi * 2.1**2) - 0.9 * 4e5 * GRAVITY / (2 * math.pi * 2.1)
    needed_area = tension * 2 * math.pi * 2.1 / (500e6 / 1.15)
    assert summary["passes"]
    assert summary["checks"]["reinforcement"]["utilisation"] == pytest.approx(needed_area / (1300 * math.pi * 0.008**2))


def test_strong_outer_bars_do_not_make_up_for_weak_inner_ones():
    rings = [RINGS[0] | {"bars": 60, "diameter": 0.032}, RINGS[1] | {"bars": 180, "diameter": 0.04}]
    check = with_bars(rings, extrapolate=True)["checks"]["reinforcement"]
    assert (check["status"], check["values"]["ring_radius"]) == ("fail", 1.8)
    assert check["values"]["share"] == pytest.approx(0.5)


@pytest.mark.parametrize("change", [{"diameter": 0.02}, {"cover": 1.7}, {"radius": 3.9}])
def test_bars_outside_the_rules_range_give_no_number(change):
    summary = with_bars([ring | {"bars": 200} | change for ring in RINGS])
    assert (summary["verdict"], summary["checks"]["reinforcement"]["utilisation"]) == ("incomplete", None)


def test_a_pedestal_that_is_checked_elsewhere_stays_listed():
    summary = on_footing({"pedestal": PEDESTAL, "design.checked_elsewhere": ["pedestal"]})
    assert summary["passes"] and not on_footing({"pedestal": PEDESTAL})["passes"]
    assert "pedestal" in [gap["subject"] for gap in summary["not_checked"]]


def test_plain_concrete_outside_its_formulas_range_cannot_pass():
    changes = [{"pedestal": PEDESTAL | keys} for keys in ({}, {"edge_distance": 2.5}, {"concrete_strength": 70e6})]
    assert [on_footing(one, 30e6, 0.4e6)["verdict"] for one in changes] == ["pass", "pass", "incomplete"]


def test_a_spring_far_stiffer_than_the_footings_soil_does_not_clear_the_frequency():
    tables = {
        "turbine": {"mass": 1e5},
        "tower": {"elevation": [0.0, 60.0], "diameter": [4.25] * 2, "thickness": [0.05] * 2, "elements": 10},
        "foundation": {"type": "sway-rocking", "diameter": 18.0, "mass": 1.6e6, "rocking_stiffness": 2e11}
        | {"sway_stiffness": 2e9, "sway_damping": 0.0, "rocking_damping": 0.0},
        "design": {"rotor_rpm": [9.0, 12.5], "checks": ["frequency"], "footing": {"least_rotational_stiffness": 1e9}},
    }
    for modulus, verdict in ((40e6, "pass"), (1.5e6, "incomplete")):
        soil = {"design.footing.soil": {"shear_modulus": modulus, "poisson": 0.3}}
        assert simcore.design(simcore.Case.from_dict(tables).replace(soil)).summary["verdict"] == verdict
