"""What passes, what fails, and what may not pass because it was not checked."""

import math

import pytest

import simcore
from simcore.arrays import GRAVITY
from simcore.errors import InputError
from simcore.report.drawing import drawings

WEIGHT = GRAVITY * (1e5 + 7850 * math.pi * 3.975 * 0.025 * 60)
SPRINGS = {"sway_stiffness": 9e9, "rocking_stiffness": 6e11, "sway_damping": 2e7, "rocking_damping": 6e8}
CONCRETE = {"elevation": [-20.0, 0.0], "diameter": [8.0, 8.0], "thickness": [0.24, 0.24], "youngs_modulus": 3.7e10}


def summary(case):
    result = simcore.design(case)
    assert result.ok == result.summary["passes"] == (result.summary["verdict"] == "pass")
    return result.summary


def test_the_reference_case_through_the_command(cli, shared, reference):
    run = cli("design", shared / "cases" / "design-cylinder-medium.toml", "--json")
    checks, expected = run.json["checks"], reference["cylinder-medium"]["expected"]
    assert (run.status, run.json["passes"], run.json["governing"]) == (0, True, "buckling")
    for name in ("yield", "buckling"):
        assert checks[name]["utilisation"] == pytest.approx(expected[f"{name}_utilisation"], rel=1e-4)
        assert checks[name]["load_case"] == "Maker's extreme"
    assert {"flanges", "doors", "fatigue"} <= {gap["subject"] for gap in run.json["not_checked"]}
    thin = cli("design", shared / "cases" / "design-cylinder-medium.toml", "--set", "tower.thickness=[0.018,0.018]")
    assert thin.status == 1 and "buckling" in thin.err


def test_a_table_without_axial_force_or_factor_gets_the_weight_and_the_default(tower):
    case = tower({"design.loads.0.axial": None, "design.loads.0.factor": None, "design.factors.gravity": 1.1})
    loads = simcore.design(case).tables["load_cases"]
    assert (loads["axial"][0], loads["moment"][0]) == pytest.approx((1.1 * WEIGHT, 1.35 * 5e7), rel=1e-6)


def test_a_peak_between_nodes_is_found(tower):
    loads = {"elevation": [0.0, 31.234, 60.0], "moment": [1e7, 9e7, 1e7]}
    assert summary(tower({"design.loads.0": loads}))["checks"]["yield"]["elevation"] == 31.234


@pytest.mark.parametrize(
    "changes",
    [
        {"tower.youngs_modulus": 3.7e10},
        {"tower": {"elevation": [0.0, 60.0], "mass_per_length": [2e3, 2e3], "bending_stiffness": [1e11, 1e11]}},
        {"design.loads.0.elevation": [0.0, 40.0]},
        {"tower.youngs_modulus": 3.7e10, "design.checked_elsewhere": ["tower"]},
        {"design.loads": [], "design.rotor_rpm": [6.0]},
        {"design.checks": ["yield", "frequency"]},
        {"design.checks": ["sliding"]},
        {"turbine.mass": 2e7},
        {"design.loads.0": {"kind": "fatigue", "slope": 4, "cycles": 1e7, "elevation": [0, 60], "moment": [1e7, 1e7]}},
    ],
)
def test_no_pass_rests_on_what_was_not_checked(tower, changes):
    assert summary(tower(changes))["verdict"] == "incomplete"


def test_a_case_without_any_load_is_refused(tower):
    with pytest.raises(InputError, match="no load to check"):
        simcore.design(tower({"design": None}))


def test_a_missing_input_and_a_concrete_segment_are_never_shown_as_passed(tower):
    found = summary(tower({"substructure": CONCRETE}))
    assert found["checks"]["frequency"]["status"] == "not checked"
    assert (found["verdict"], found["checks"]["yield"]["status"]) == ("incomplete", "partly checked")
    found = summary(tower({"substructure": CONCRETE, "design.checked_elsewhere": ["substructure"]}))
    assert found["passes"] and "substructure from -20 to 0 m" in " ".join(found["conclusion"])


def test_a_check_that_is_left_out_is_named_and_warns_if_it_would_fail(tower):
    result = simcore.design(tower({"design.checks": ["yield"], "design.factors.buckling": 3.0}))
    assert result.ok and result.summary["checks"]["buckling"]["status"] == "not checked"
    assert any("leaves out buckling, which would fail" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("over_3p", "utilisation"), [((1.25, 1.5), 0.5), ((1 / 0.9, 1.5), 1.0), ((1.0, 1.5), 2.0), ((0.5, 1 / 1.2), 0.5)]
)
def test_frequency_clearance(tower, over_3p, utilisation):
    frequency = simcore.modes(tower()).modes.frequencies[0]
    check = summary(tower({"design.rotor_rpm": [20 * frequency * ratio for ratio in over_3p]}))["checks"]["frequency"]
    assert (check["utilisation"], check["load_case"]) == (pytest.approx(utilisation), "3P")


def test_the_other_plane_and_the_middle_of_the_speed_range_count(tower):
    case = tower({"design.rotor_rpm": [4.0, 9.0]})
    soft = case.replace({"tower.side_bending_stiffness": [4e10, 4e10]})
    assert summary(case)["passes"] and "side-to-side" in (check := summary(soft)["checks"]["frequency"])["detail"]
    assert check["status"] == "fail" and "inside 3P" in check["detail"]


def on_footing(tower, inputs, changes=None):
    """The loads of a reference footing, 2 m below the tower."""
    size = {"diameter" if inputs["shape"] == "circle" else "width": inputs["width_or_diameter"]}
    footing = {"type": "sway-rocking", "mass": (18e6 - WEIGHT) / GRAVITY, "height": 2.0, **size, **SPRINGS}
    limits = {"friction_degrees": 30.0, "allowable_pressure": 4e5}
    keys = {"design.loads.0.moment": [inputs["moment_at_underside"] - 3e6, 0.0], "design.loads.0.axial": None}
    return simcore.design(tower({"foundation": footing, "design.footing": limits} | keys | (changes or {})))


def test_reference_footings(tower, reference):
    for name, worst in (("circle-e-4.50", "circle-e-4.50"), ("square-e-4.50", "square-diagonal-e-4.50")):
        result = on_footing(tower, reference[f"footing-{name}"]["inputs"])
        expected, checks = reference[f"footing-{name}"]["expected"], result.summary["checks"]
        assert result.tables["footing"]["contact"][0] == pytest.approx(expected["contact_area_ratio"], 1e-4)
        for check in ("overturning", "sliding"):
            assert checks[check]["utilisation"] == pytest.approx(1.5 / expected[f"{check}_factor"], 1e-4)
        pressure = reference[f"footing-{worst}"]["expected"]["peak_pressure"]
        assert checks["pressure"]["utilisation"] == pytest.approx(pressure / 4e5, 1e-4)
    assert checks["contact"]["utilisation"] == pytest.approx(4.5 / (16 / 3))


def test_a_footing_takes_unfactored_loads_and_no_credit_for_a_factored_weight(tower, reference):
    inputs = reference["footing-square-e-4.50"]["inputs"]
    keys = {"design.loads.0.included_factor": 1.5, "design.loads.0.axial": [9e6, 9e6], "design.loads.0.kind": "service"}
    result = on_footing(tower, inputs, keys | {"design.footing.buoyancy": 3e6, "design.footing.backfill_mass": 1e5})
    vertical = 15e6 + 1e5 * GRAVITY
    assert result.tables["load_cases"]["moment"][0] == pytest.approx(78e6)
    assert result.summary["checks"]["lift_off"]["utilisation"] == pytest.approx(54e6 / vertical / (16 * 2**0.5 / 12))


def test_a_floating_footing_fails_with_finite_numbers(tower, reference):
    result = on_footing(tower, reference["footing-square-e-2.00"]["inputs"], {"design.footing.buoyancy": 3e7})
    checks = result.to_dict()["checks"]
    assert {checks[name]["utilisation"] for name in ("contact", "overturning", "sliding", "pressure")} == {999}


def test_the_pedestal_takes_its_own_study_s_capacity(tower):
    pedestal = simcore.load_case("pedestal-2mw").pedestal.replace({"demand": None})
    capacity = simcore.pedestal("pedestal-2mw", reference=False).formulas["sano-ishihara"]["moment_capacity"].value
    check = summary(tower({"pedestal": pedestal, "design.loads.0.factor": 1.2}))["checks"]["pedestal"]
    assert check["utilisation"] == pytest.approx(1.2 * 5e7 * 1.5 / capacity)


def test_fatigue_of_an_equivalent_range(tower, reference):
    moment = 42e6 * math.pi * 1.99**2 * 0.02
    ranges = {"kind": "fatigue", "slope": 4, "cycles": 1e7, "elevation": [0, 60], "moment": [moment, 0]}
    curve = {"curve": "eurocode", "detail_category": 80e6, "partial_factor": 1.15}
    case = tower({"tower.thickness": [0.02, 0.02], "design.fatigue": curve})
    check = summary(case.replace({"design.loads": [*case.design.loads, ranges]}))["checks"]["fatigue"]
    assert check["utilisation"] == pytest.approx(reference["equivalent-range-single-slope"]["expected"]["damage"], 1e-4)


def test_a_sweep_gives_a_table_of_verdicts(cli, shared):
    case = shared / "cases" / "design-cylinder-medium.toml"
    run = cli("sweep", "design", case, "--grid", "design.loads.0.factor=1,1.5", "--json")
    assert [one["verdict"]["verdict"] for one in run.json["cases"]] == ["pass", "fail"]
    assert run.status == 1 and run.json["governing"]["value"] == pytest.approx(1.5 * 0.823666, 1e-4)


def test_the_report_draws_the_pedestal_with_the_tower_s_radius(tower):
    pedestal = {"embedment": 2.0, "edge_distance": 2.0, "concrete_strength": 40e6}
    taken, given = (drawings(tower({"pedestal": pedestal | keys}))[1] for keys in ({}, {"tower_radius": 1.9875}))
    assert taken == given
