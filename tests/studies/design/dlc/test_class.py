"""A class's load cases in small, against the studies that run one condition, and against sums by hand."""

import json

import numpy as np
import pytest

import simcore
from simcore.cli.run import Run
from simcore.dynamics.cycles import count_cycles
from simcore.loads.sn_curves import YEAR, curve_of, thickness_factor
from simcore.runtime.threads import listening
from simcore.studies.design.dlc import plan

NUMBERS = ["1.1", "1.2", "1.3", "2.3", "5.1", "6.1", "6.2", "6.3", "6.4"]
SMALL = {"tower.elements": 6, "design.load_cases": {"speeds": [8.0, 16.0], "seeds": 2, "duration": 60.0}}
WAIVED = {"design.waiver": {"load_cases": [n for n in NUMBERS if n not in ("2.3", "5.1")], "reason": "A test."}}


def small(changes=None, only=None):
    chosen = {"design.load_cases.only": only} if only else {}
    return simcore.load_case(simcore.load_case("design-class", SMALL), chosen | (changes or {}))


@pytest.fixture(scope="module", autouse=True)
def few_conditions():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "STORM_YAWS", {"6.1": (8.0,), "6.2": (0.0, 30.0, 90.0), "6.3": (-20.0,)})
        patch.setattr(plan, "_GRID_LOSS_TIMES", (5.25,))
        patch.setattr("simcore.studies.design.dlc.weather._IDLING_BIN", 15.0)
        yield


@pytest.fixture(scope="module")
def result():
    return simcore.design(small(WAIVED))


def row_of(table, name):
    (at,) = np.flatnonzero(table["load_case"] == name)
    return {column: values[at] for column, values in table.columns.items()}


def run_again(result, name, changes=None, **options):
    """As the table of conditions says."""
    row = row_of(result.tables["conditions"], name)
    case = simcore.load_case(
        "design-class", Run(settings=["tower.elements=6", *row["settings"].split("; ")]).changes | (changes or {})
    )
    return getattr(simcore, row["command"])(case, seed=int(row["seed"]), samples=int(row["records"]), **options)


def test_every_load_case_runs_with_its_factor(result):
    summary, table = result.summary, result.tables["class"]
    assert {name.split(",")[0] for name in summary["load_cases"]} >= {f"DLC {number}" for number in NUMBERS}
    factors = {"1.1": 1.25, "1.3": 1.35, "2.3": 1.1, "5.1": 1.35, "6.1": 1.35, "6.2": 1.1, "6.3": 1.35}
    assert dict(zip(table["DLC"], table["factor"], strict=True)) == factors
    assert (table["sampling_error"] > 0).all() and summary["checks"]["fatigue"]["sampling_error"] > 0
    assert summary["passes"] and "DLC 7.1" in " ".join(summary["conclusion"])
    assert {"load_case_shares", "damage_around", "power_curve"} <= set(simcore.figures(result))
    json.dumps(result.to_dict(), allow_nan=False)


def test_the_wind_models_by_hand(result):
    def settings(name):
        return row_of(result.tables["conditions"], name)["settings"]

    assert "turbulence = 0.154," in settings("DLC 1.2, 16 m/s")  # 0.14 (0.75 × 16 + 5.6)/16
    assert "turbulence = 0.21154," in settings("DLC 1.3, 16 m/s")  # 0.28 (0.072 × 7.25 × 4 + 10)/16
    assert "amplitude = 9.1924" in settings("DLC 2.3, 25 m/s, grid loss at 5.25 s")  # 3.3 × 3.409/(1 + 9.4/42)
    assert "hub_speed = 34.0" in settings("DLC 6.3, yaw -20°")


@pytest.mark.parametrize(
    ("name", "quantity", "statistic"),
    [
        ("DLC 1.3, 16 m/s", "base_moment", np.mean),
        ("DLC 2.3, 25 m/s, grid loss at 5.25 s", "base_moment", np.max),
        ("DLC 5.1, 25 m/s", "base_moment", lambda peaks: np.sort(peaks)[2:].mean()),
        ("DLC 6.2, yaw 90°", "resultant_moment", lambda peaks: peaks.mean() + 165e3 * 9.80665 * 0.8),
    ],
)
def test_a_load_case_equals_its_condition_run_alone(result, name, quantity, statistic):
    alone, row = run_again(result, name), row_of(result.tables["load_cases"], name)
    assert row["moment"] == pytest.approx(row["factor"] * statistic(alone.reference[quantity].values), rel=1e-5)


def test_a_check_has_the_sampling_error_of_its_own_height():
    result = simcore.design(small({"tower.thickness": [0.05] * 5 + [0.012]}, only=["1.3"]))
    check = result.summary["checks"]["buckling"]
    torsion = run_again(result, check["load_case"], changes={"tower.thickness": [0.05] * 5 + [0.012]}).reference[
        "torsion"
    ]
    assert check["elevation"] == 78 and check["sampling_error"] >= 0.9 * torsion.standard_error / torsion.value
    assert check["sampling_error"] != row_of(result.tables["load_cases"], check["load_case"])["sampling_error"]


def test_the_life_is_a_sum_by_hand_over_its_bins(result):
    """From each record's own history, at the base, with no matrix in between."""
    life, bins, fatigue = result.summary["lifetime"], result.tables["life_bins"], result.case.design.fatigue
    stress = thickness_factor(0.038) / (np.pi * 2.231**2 * 0.038)
    angle, damage, fourth_powers, power = np.radians(life["direction_degrees"]), 0.0, 0.0, 0.0
    for name, share in zip(bins["load_case"], bins["share_of_time"], strict=True):
        alone = run_again(result, name, histories=True)
        fore_aft, sideways = (alone.arrays[f"history_moment{way}"].values[:, 1:, 0] for way in ("", "_across"))
        for cycles in map(count_cycles, np.cos(angle) * fore_aft + np.sin(angle) * sideways):
            damage += share * 20 * YEAR / 120 * curve_of(fatigue).damage(stress * cycles.ranges, cycles.counts)
        fourth_powers += share * np.mean(alone.reference["base_moment_del"].values ** 4)
        power += share * alone.reference["power"].value
    assert (bins["share_of_time"].sum(), life["elevation"]) == (pytest.approx(1), 0)
    assert result.summary["checks"]["fatigue"]["values"]["table_damage"] == pytest.approx(damage, rel=0.005)
    assert bins["damage"].sum() == pytest.approx(damage, rel=0.005)
    assert life["base_moment_del"] == pytest.approx(fourth_powers**0.25, rel=1e-3)
    assert (life["mean_power"], life["annual_energy"]) == pytest.approx((power, power * YEAR))


def test_the_exports_read_back_as_a_maker_s_tables(result, tmp_path):
    simcore.write_outputs(result, tmp_path)
    extremes = {"file": str(tmp_path / "extreme_matrix.csv"), "factor": "column"}
    without_class = {f"design.{key}": None for key in ("turbine_class", "load_cases", "waiver")}
    # One slope through the curve's knee errs on the safe side.
    for file, keys, most in (("markov.csv", {}, 1.001), ("equivalent_loads.csv", {"slope": 5}, 1.5)):
        loads = [extremes, {"file": str(tmp_path / file), "kind": "fatigue", "life": 20.0} | keys]
        again = simcore.design(simcore.load_case(result.case, without_class | {"design.loads": loads}))
        assert again.summary["verdict"] == result.summary["verdict"] and not again.case.notices
        ratios = {
            n: again.summary["checks"][n]["utilisation"] / c["utilisation"] for n, c in result.summary["checks"].items()
        }
        assert (ratios["yield"], ratios["buckling"]) == pytest.approx((1, 1), abs=0.02)
        assert 0.999 < ratios["fatigue"] < most


def test_the_matrix_is_in_gl_s_axes(result):
    matrix = result.tables["extreme_matrix"]
    assert {0, 24, 50, 78} <= set(matrix["elevation"])
    base = {label: at for at, label in enumerate(matrix["extreme"]) if matrix["elevation"][at] == 0}
    assert matrix["load_case"][base["Mx min"]] == "DLC 6.2, yaw 90°"  # A wind towards +y bends the tower about −x.
    assert matrix["Fy"][base["Mx min"]] > 0 < matrix["Fx"][base["My max"]]
    assert matrix["Fz"][0] == pytest.approx(-9.80665 * (165e3 + result.summary["steel_mass"]), rel=1e-3)


def test_a_thinned_class_does_not_pass_by_itself():
    summary = simcore.design(small(only=["DLC 1.3"])).summary
    barring = [gap["subject"] for gap in summary["not_checked"] if gap["bars_pass"]]
    assert (summary["verdict"], summary["load_cases"]) == ("incomplete", ["DLC 1.3, 8 m/s", "DLC 1.3, 16 m/s"])
    assert barring == ["DLC 1.1, 2.3, 5.1, 6.1, 6.2, 6.3 in full", "DLC 1.3 in full", "DLC 1.2, 6.4 in full"]


def test_a_generic_airfoil_cannot_hide_a_failure(result):
    weaker = 1.15 * (0.6 / result.summary["checks"]["fatigue"]["utilisation"]) ** 0.2
    changes = {
        "design.checks": ["fatigue"],
        "design.fatigue.partial_factor": weaker,
        "design.waiver": {"load_cases": NUMBERS, "reason": "A test."},
    }
    summary = simcore.design(small(changes | {"analysis.geometry": "linear"}, only=["1.2"])).summary
    assert summary["checks"]["fatigue"]["utilisation"] < 1 and summary["verdict"] == "incomplete"
    assert "generic airfoil" in summary["not_checked"][0]["reason"]
    assert "Second-order moments" in summary["not_checked"][0]["reason"]


def test_unstable_yaws_are_reported_once_and_can_be_waived():
    waiver = {"load_cases": NUMBERS, "reason": "The yaw drive has backup power."}
    case = small({"turbine.rotor.flexible": True, "design.waiver": waiver}, only=["6.1", "6.2", "6.3", "6.4"])
    unstable = simcore.design(case)
    (failure,) = unstable.failures
    assert "the storm at a yaw of -20°, 30°" in failure and "yaw_degrees = [-20, 30]" in failure
    assert not any("gallop" in warning.lower() for warning in unstable.warnings)
    complete = {name: check["complete"] for name, check in unstable.summary["checks"].items()}
    assert (complete["yield"], complete["fatigue"], complete["frequency"]) == (False, True, True)
    waived = simcore.design(case.replace({"design.waiver.yaw_degrees": [340, 30]}))
    assert waived.ok and "(unstable, and waived)" in " ".join(waived.summary["conclusion"])
    assert waiver["reason"] in " ".join(waived.tables["not_checked"]["reason"])


def test_an_earthquake_meets_the_turbine_parked_producing_and_stopping():
    envelope = {"rise": 2.0, "hold": 8.0, "decay": 0.3, "duration": 20.0}
    earthquake = {"spectrum": "japan", "soil_type": 1, "waves": 1, "envelope": envelope, "ring_down": 0.0}
    table = simcore.design(small({"earthquake": earthquake}, only=["6.3"])).tables["load_cases"]
    shaken = {
        name.split(", ")[1].partition(" at ")[0]: at for at, name in enumerate(table["load_case"]) if "quake" in name
    }
    assert list(shaken) == ["parked", "in production", "emergency stop"]
    assert len({table["moment"][at].round(-4) for at in shaken.values()}) == 3


def test_wind_and_waves_act_together_beside_the_rule_that_joins_them():
    waves = {"wind_speed": [12.0, 12.0], "significant_height": [4.0, 4.0], "peak_period": [6.0, 6.0]}
    offshore = {"foundation": {"type": "fixed", "water_depth": 15.0}, "design.load_cases.speeds": None}
    dry = simcore.design(small(offshore, only=["2.3"]))
    assert "waves in operation" in " ".join(dry.failures)
    case = small(offshore | {"design.site.sea_states": waves | {"misalignment_degrees": [0.0, 90.0]}}, only=["1.2"])
    result = simcore.design(case)
    apart, together = result.tables["separate_damages"], result.reference["fatigue_damage"].value
    assert together == pytest.approx(result.summary["checks"]["fatigue"]["values"]["table_damage"], rel=0.01)
    by_rule = (apart["wind_alone"][0] ** 0.4 + apart["waves_alone"][0] ** 0.4) ** 2.5
    assert result.formulas["quadrature"]["fatigue_damage"].error == pytest.approx(by_rule / together - 1)
    assert together > max(apart["wind_alone"][0], apart["waves_alone"][0])
    # Waves from the side meet no damping from the rotor, and do their damage at the side of the tube.
    assert result.arrays["damage_around"].values[0, 6] > 10 * result.arrays["damage_around"].values[-2, 6]
    assert np.diff(result.tables["life_bins"]["base_moment_del"]) < 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"turbine.controller": None}, r"\[turbine.controller\] is missing"),
        ({"design.load_cases.speeds": [2.0]}, "holds 2 m/s, but the turbine produces from 3 to 25"),
        ({"design.load_cases.only": ["1.4"]}, "only"),
        ({"turbine.control": "stall"}, "need a rotor that pitches"),
        ({"design.turbine_class": None}, "load_cases are those of a class"),
        ({"design.waiver": {"yaw_degrees": [30.0]}}, "reason: is missing"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(simcore.InputError, match=message):
        simcore.design(small(changes))


def test_a_class_resumes_and_runs_on_a_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    case, progress = small(only=["1.2", "1.3"]), []

    def interrupt(label, done, total):
        if label.startswith("Load cases") and done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), listening(interrupt):
        simcore.design(case, workers=1, resume_in=tmp_path)
    with listening(lambda *step: progress.append(step)):
        resumed = simcore.design(case, workers=1, resume_in=tmp_path)
    assert ("Load cases (2 resumed)", 4, 4) in progress
    with distributed.LocalCluster(n_workers=1, processes=False, dashboard_address=None) as cluster:
        on_cluster = simcore.design(case, scheduler=cluster)
    assert on_cluster.summary["lifetime"] == resumed.summary["lifetime"]
    assert on_cluster.summary["utilisation"] == resumed.summary["utilisation"]


def test_a_wind_farm_is_a_sweep(tmp_path):
    table = simcore.sweep(
        "design", small(only=["1.2"]), grid={"design.site.mean_speed": [6.0, 9.0]}, out=tmp_path
    ).tables["summary"]
    assert table["fatigue"][0] < table["fatigue"][1] and table["mean_power"][0] < table["mean_power"][1]
