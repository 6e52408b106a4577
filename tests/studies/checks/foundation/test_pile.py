import json
import math

import numpy as np
import pytest

import simcore

SAND = {"type": "api-sand", "thickness": 40.0, "friction_angle_degrees": 35.0, "subgrade_modulus": 22e6}
SAND |= {"effective_unit_weight": 1e4, "loading": "cyclic"}
UNFACTORED = {"design.factors": {"table": 1.0, "gravity": 1.0, "soil_friction": 1.0, "soil_strength": 1.0}}


def monopile(force=1.2e6, height=112.5, changes=None):
    """A table that stops at the seabed, on a pile 16 m deep."""
    loads = {"name": "Gust", "elevation": [0.0, 112.5], "moment": [force * height, 0.0]}
    tables = {
        "turbine": {"mass": 3.5e5},
        "tower": {"elevation": [10.0, 112.5], "diameter": [6.5, 6.5], "thickness": [0.05, 0.05], "elements": 10},
        "foundation": {"type": "monopile", "embedment": 16.0, "diameter": 6.5, "thickness": 0.08, "springs": "p-y"}
        | {"dashpots": "none", "p_y": [SAND]},
        "design": {"loads": [loads | {"shear": [force] * 2, "torsion": [0.0, 0.0]}]},
    }
    return simcore.load_case(simcore.Case.from_dict(tables), changes)


def checks_of(case):
    return simcore.design(case).summary["checks"]


@pytest.mark.parametrize("index", range(3))
def test_the_capacity_and_the_embedded_moment_match_openpile(shared, index):
    entry = json.loads((shared / "cases" / "expected-checks.json").read_text())["pile"][index]
    given, step = entry["inputs"], entry["values"]["steps"][1]
    changes = {f"foundation.{n}": given[n] for n in ("diameter", "thickness", "embedment", "youngs_modulus", "p_y")}
    changes |= UNFACTORED | {"analysis.geometry": "linear", "turbine.mass": 1e3, "tower.density": 100.0}
    result = simcore.design(monopile(step["load"], given["load_height_above_seabed"], changes))
    capacity, deflection = (result.summary["checks"][f"pile_{name}"]["values"] for name in ("capacity", "deflection"))
    assert capacity["resistance"] == pytest.approx(entry["values"]["capacity"], rel=0.005)
    assert capacity["pivot_depth"] == pytest.approx(entry["values"]["pivot_depth"], abs=0.15)
    assert np.nanmax(result.arrays["envelope_moment"].values) == pytest.approx(step["pile_moment"], rel=0.005)
    assert deflection["demand"] == pytest.approx(step["seabed_displacement"], rel=0.07)
    assert deflection["rotation"] == pytest.approx(step["seabed_rotation"], rel=0.07)


def test_a_short_pile_fails_and_a_long_one_passes():
    short = simcore.design(monopile()).summary
    assert (short["verdict"], short["governing"]) == ("fail", "pile_capacity")
    assert short["checks"]["pile_capacity"]["values"]["demand"] == pytest.approx(1.35 * 1.2e6)
    assert simcore.design(monopile(changes={"foundation.embedment": 26.0})).ok


def test_second_order_moments_fail_a_pile_that_its_soil_alone_would_hold():
    checks = checks_of(monopile(1.33e6, changes=UNFACTORED))
    assert checks["pile_capacity"]["utilisation"] < 0.97
    assert "no equilibrium" in checks["pile_deflection"]["detail"]
    assert checks["pile_deflection"]["status"] == "fail"


def test_uniform_soil_has_the_closed_forms_capacity_with_and_without_scour():
    """H = p (√((2h + L)² + L²) − (2h + L)), where scour shortens L and adds to h."""
    table = {"type": "table", "thickness": 16.0, "y": [0.01], "p": [6e6]}
    for scour in (0.0, 3.3):
        values = checks_of(monopile(changes={"foundation.p_y": [table], "foundation.scour": scour}))["pile_capacity"]
        length, arm = 16 - scour, 2 * (112.5 + scour) + 16 - scour
        assert values["values"]["resistance"] == pytest.approx(6e6 / 1.25 * (math.hypot(arm, length) - arm), rel=1e-3)


def test_a_scoured_pile_in_sand_is_a_shorter_one_loaded_higher_up():
    scoured = checks_of(monopile(1e6, 100.0, {"foundation.embedment": 24.0, "foundation.scour": 4.0}))
    shorter = checks_of(monopile(1e6, 104.0, {"foundation.embedment": 20.0}))
    assert scoured["pile_capacity"]["utilisation"] == pytest.approx(shorter["pile_capacity"]["utilisation"], rel=1e-3)


def test_the_tilt_is_what_a_pushover_leaves():
    case = monopile(1.1e6, changes={"analysis.geometry": "linear", "design.factors": UNFACTORED["design.factors"]})
    left = simcore.pushover(case, height=112.5, loads=[1.1e6, 0.0]).summary["seabed_rotation"][1]
    assert checks_of(case)["pile_tilt"]["values"]["demand"] == pytest.approx(left, rel=0.01)


def test_a_tables_straight_line_below_the_seabed_does_not_hide_the_peak():
    straight = {
        "elevation": [-26.0, 0.0, 112.5],
        "moment": [0.0, 135e6, 0.0],
        "shear": [1.2e6] * 3,
        "torsion": [0.0] * 3,
    }
    long = {"foundation.embedment": 26.0}
    moments = [
        np.nanmax(simcore.design(monopile(changes=changes)).arrays["envelope_moment"].values)
        for changes in (long, long | {"design.loads": [straight]})
    ]
    assert moments[1] == pytest.approx(moments[0]) and moments[1] > 1.02 * 1.35 * 135e6


def test_fatigue_ranges_below_the_seabed_come_from_the_springs_or_bar_the_pass():
    def summary(**ranges):
        table = {"name": "Life", "kind": "fatigue", "slope": 4, "cycles": 1e7} | ranges
        changes = {
            "foundation.embedment": 26.0,
            "foundation.thickness": 0.045,
            "design.fatigue": {"curve": "dnv-d-air"},
        }
        return simcore.design(monopile(changes=changes | {"design.loads": [*monopile().design.loads, table]})).summary

    above = {"elevation": [0.0, 112.5], "moment": [45e6, 0.0]}
    assert summary(**above)["verdict"] == "incomplete"
    with_shear = summary(**above, shear=[4e5, 4e5])
    straight = summary(elevation=[-26.0, 0.0, 112.5], moment=[0.0, 45e6, 0.0])
    assert with_shear["passes"] and -6 < with_shear["checks"]["fatigue"]["elevation"] < -1
    peak = with_shear["checks"]["fatigue"]["values"]["moment_range"]
    assert 45.4e6 < peak < 45e6 + 4e5 * 6 and straight["checks"]["fatigue"]["values"]["moment_range"] == pytest.approx(
        peak
    )


def test_a_pile_that_the_factored_weight_overturns_fails_and_is_no_bad_input():
    checks = checks_of(monopile(2e4, changes={"foundation.embedment": 5.5}))
    assert checks["pile_capacity"]["utilisation"] < 1 and "no equilibrium" in checks["pile_deflection"]["detail"]


def test_linear_springs_beside_p_y_curves_do_not_hide_the_moment_in_yielding_soil():
    layer = {"thickness": 45.0, "density": 1900.0, "vs": 250.0, "poisson": 0.4, "damping": 0.03}
    soil = {"bedrock": {"density": 2100.0, "vs": 760.0, "poisson": 0.35}, "layers": [layer]}
    long = {"foundation.embedment": 36.0}
    linear = long | {"soil": soil, "foundation.springs": None, "foundation.dashpots": None}
    results = (simcore.design(monopile(8e6, 25.0, changes)) for changes in (long, linear))
    on_p_y, beside = (np.nanmax(result.arrays["envelope_moment"].values) for result in results)
    assert beside == pytest.approx(on_p_y, rel=1e-3) and beside > 1.15 * 1.35 * 8e6 * 25


def test_a_frequency_that_only_the_scour_keeps_clear_bars_a_pass():
    def summary(scour, rpm):
        changes = {"foundation.embedment": 36.0, "foundation.scour": scour, "design.rotor_rpm": [rpm, 8.0]}
        return simcore.design(monopile(changes=changes)).summary

    rpm = 20 * summary(0.0, 7.0)["checks"]["frequency"]["values"]["frequency"] / 0.92
    assert [summary(scour, rpm)["verdict"] for scour in (0.0, 8.0)] == ["fail", "incomplete"]
