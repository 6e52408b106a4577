"""The simulated load cases are the other studies' own results, with weight and factors."""

import math

import numpy as np
import pytest

import simcore
from simcore.arrays import GRAVITY

STATIC = 112_000 * GRAVITY * 0.5
SHORT = {"wind.duration": 60.0, "wind.samples": 3}


def row(result, name):
    table = result.tables["load_cases"]
    return {column: values[list(table["load_case"]).index(name)] for column, values in table.columns.items()}


def test_the_parked_earthquake_in_each_direction():
    case = simcore.load_case("onshore-2mw", {"wind": None, "earthquake.waves": 7, "foundation.width": 16.0})
    for direction, join in (("fore-aft", np.add), ("side-to-side", np.hypot)):
        case = case.replace({"earthquake.direction": direction, "analysis.geometry": "linear"})
        result, study = simcore.design(case.replace({"damping.aerodynamic": 0.04})), simcore.seismic(case)
        assert {"second horizontal component", "vertical shaking"} <= set(result.tables["not_checked"]["subject"])
        loads, peaks = row(result, f"Earthquake, parked, {direction}"), study.reference
        assert loads["moment"] == pytest.approx(join(peaks["base_moment"].quantile(0.85)[0], STATIC))
        assert loads["axial"] == pytest.approx(study.summary["base_axial_force"])
        assert result.tables["footing"]["horizontal"][0] == pytest.approx(peaks["footing_shear"].quantile(0.85)[0])
    assert loads["torsion"] == pytest.approx(peaks["torsion"].quantile(0.85)[0])


def test_the_storm_at_each_yaw():
    case = simcore.load_case("onshore-2mw", SHORT | {"earthquake": None, "design.statistics.storm": "largest"})
    result = simcore.design(case.replace({"wind.sweep_yaw_degrees": [0, 90]}))
    study = simcore.wind(case, yaw_degrees=90).reference
    peaks = study["resultant_moment"].values
    torsion = study["torsion"].values.max()
    assert row(result, "Storm, yaw 90°")["torsion"] == pytest.approx(1.35 * torsion)
    assert row(result, "Storm, yaw 90°")["moment"] == pytest.approx(1.35 * (peaks.max() + STATIC))
    assert result.summary["checks"]["yield"]["load_case"] == "Storm, yaw 90°"
    assert "storm at other yaws" in result.tables["not_checked"]["subject"]


def test_galloping_bars_a_pass_although_no_check_fails():
    changes = SHORT | {"earthquake": None, "wind.sweep_yaw_degrees": [15, 180], "design.yield_strength": 690e6}
    result = simcore.design(simcore.load_case("onshore-2mw", changes))
    assert result.summary["utilisation"] < 1 and result.summary["verdict"] == "incomplete" and not result.ok
    assert result.summary["checks"]["yield"]["status"] == "partly checked" and "Galloping" in result.failures[0]


def test_an_earthquake_that_did_not_converge_gives_no_load():
    changes = {"wind": None, "earthquake.waves": 1, "soil.max_iterations": 1}
    result = simcore.design(simcore.load_case("onshore-2mw-on-soil", changes))
    assert result.summary["verdict"] == "incomplete" and result.summary["checks"]["yield"]["utilisation"] is None


def test_force_histories_alone_are_a_load_case(tower):
    ramp = (1e5 * np.sin(np.linspace(0, math.pi, 200)) ** 2).tolist()
    result = simcore.design(
        tower({"forces": [{"elevation": 60.0, "dt": 0.5, "force": ramp}], "analysis.geometry": "linear"})
    )
    assert row(result, "Force histories")["moment"] == pytest.approx(1.35 * 6e6, rel=2e-3)


SCATTER = {"significant_height": [1.5, 3.0], "peak_period": [5.0, 7.0], "probability": [0.8, 0.2], "samples": 2}
SEA = {"significant_height": 4.0, "peak_period": 8.0, "samples": 3, "duration": 120.0, "lead_in": 60.0}


def offshore(changes):
    keys = {"earthquake": None, "sea": SEA, "soil.max_sublayer": 3.0, "analysis.geometry": "p-delta"}
    return simcore.load_case("monopile-3mw", keys | changes)


def test_the_sea_alone_and_with_the_storm():
    case = offshore({"wind.sweep_yaw_degrees": [90], "design.factors.sea": 1.5})
    result = simcore.design(case)
    for name, changes in (("Sea, parked", {"wind": None}), ("Storm and sea, yaw 90°", {})):
        study = simcore.sea(case.replace(changes))
        assert row(result, name)["moment"] == pytest.approx(1.5 * study.reference["base_moment"].value, rel=1e-5)
    assert result.tables["envelope"]["moment"].max() >= 1.5 * study.reference["pile_moment"].value * 0.99


def test_an_earthquake_through_the_three_dimensional_soil_is_a_load_case():
    keys = {"wind": None, "sea": None, "foundation.springs": "thin-layer-3d", "soil.max_sublayer": 6.0}
    case = simcore.load_case("monopile-3mw", keys | {"earthquake.waves": 1, "analysis.geometry": "p-delta"})
    both = simcore.seismic(case.replace({"earthquake.direction": "both"})).reference["base_moment"].value
    assert row(simcore.design(case), "Earthquake, parked, both directions")["moment"] == pytest.approx(both)


def test_fatigue_of_waves_alone_is_partly_checked_and_joins_the_wind_s():
    curve = {"curve": "eurocode", "detail_category": 125e6}
    case = offshore({"wind": None, "sea.scatter": SCATTER, "design.fatigue": curve})
    waves = simcore.sea(case.replace({"sea.fatigue": curve})).summary["fatigue"]
    check = simcore.design(case).summary["checks"]["fatigue"]
    assert (check["utilisation"], check["status"]) == (pytest.approx(waves["damage"], rel=1e-5), "partly checked")
    ranges = {"kind": "fatigue", "slope": 4, "cycles": 1e7, "elevation": [-27, 98.3], "moment": [3e7, 3e6]}
    case = case.replace({"design.loads": [ranges]})
    alone = simcore.design(case.replace({"sea": None})).summary["checks"]["fatigue"]["utilisation"]
    assert simcore.design(case).summary["checks"]["fatigue"]["utilisation"] > max(alone, waves["damage"])


def test_the_running_earthquake_keeps_its_thrust_when_shaken_across_it():
    operation = {"wind_speed": 12.0, "thrust_curve": {"wind_speed": [4.0, 20.0], "thrust": [4e5, 4e5]}}
    case = simcore.load_case("onshore-2mw", {"wind": None, "earthquake.waves": 1, "operation": operation})
    cases = [
        case.replace({"earthquake.direction": way, "analysis.geometry": "linear"})
        for way in ("fore-aft", "side-to-side")
    ]
    (along, across), (result, sideways) = map(simcore.seismic, cases), map(simcore.design, cases)
    assert len(result.tables["load_cases"]) == 3
    moment = along.reference["base_moment"].value + STATIC
    assert row(result, "Earthquake, running, fore-aft")["moment"] == pytest.approx(moment, rel=1e-3)
    loads = row(sideways, "Earthquake, running, side-to-side")
    assert loads["moment"] == pytest.approx(
        np.hypot(across.reference["base_moment"].value, 4e5 * 67 + STATIC), rel=1e-2
    )
    assert loads["shear"] == pytest.approx(np.hypot(across.reference["base_shear"].value, 4e5), rel=1e-2)


@pytest.mark.parametrize(("name", "checks"), [("design-onshore", 16), ("design-offshore", 8)])
def test_the_bundled_designs_pass_every_check(name, checks):
    case = simcore.load_case(name, {"wind.sweep_yaw_degrees": [90], "earthquake.direction": "fore-aft"})
    statuses = [check["status"] for check in simcore.design(case, waves=1, samples=2).summary["checks"].values()]
    assert statuses == ["pass"] * checks
