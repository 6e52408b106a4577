from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore.dynamics.rainflow import equivalent_range
from simcore.formulas.weather.wind import built_in

QUICK = {"wind.duration": 60, "wind.samples": 3, "wind.tower_points": 4, "wind.blade_points": 2, "tower.elements": 8}
QUICK_FLAGS = [word for name, value in QUICK.items() for word in ("--set", f"{name}={value}")]


def quick(name="stall-400kw", changes=(), **arguments):
    return simcore.wind(simcore.load_case(name, QUICK | dict(changes)), **{"workers": 1} | arguments)


def test_the_shared_case_matches_another_program(cli, shared, expected):
    run = cli("wind", shared / "cases/wind-400kw.toml", "--samples", 48, "--json", "--workers", 1)
    assert (run.status, run.json["warnings"]) == (0, [])
    for name, tolerance in (("base_moment_mean", 0.02), ("base_moment_std", 0.05), ("base_moment", 0.05)):
        assert run.json["reference"][name]["value"] == pytest.approx(expected["wind-400kw"][name], rel=tolerance)
    assert len(run.json["reference"]["base_moment"]["values"]) == 48
    assert {"gaussian", "non-gaussian", "gust-table", "building-law"} <= set(run.json["formulas"])


def test_rainflow_on_request_counts_each_record_and_dirlik_is_near():
    changes = {"wind.fatigue_slope": 4, "wind.duration": 600, "wind.samples": 8}
    result = quick(changes=changes, histories=True)
    counted = [equivalent_range(record[:, 0], 4, 600) for record in result.arrays["history_moment"].values]
    assert result.reference["base_moment_del"].values == pytest.approx(counted, rel=1e-4)
    assert abs(result.formulas["dirlik"]["base_moment_del"].error) < 0.15
    assert result.formulas["narrow-band"]["base_moment_del"].error > result.formulas["dirlik"]["base_moment_del"].error
    assert "damage_equivalent_moments" in simcore.figures(result)
    assert "base_moment_del" not in quick().reference


def test_skewness_halves_the_error_in_rough_terrain():
    changes = {"wind.terrain": "IV", "wind.samples": 200, "wind.duration": 600, "wind.blade_points": 3}
    formulas = quick(changes=changes).formulas
    error = formulas["non-gaussian"]["base_moment"].error
    assert -0.07 < error < 0.02
    assert abs(error) < abs(formulas["gaussian"]["base_moment"].error) / 2


def test_in_weak_turbulence_the_formulas_give_the_simulated_variance_both_ways():
    """There the load is linear. A short rotor keeps the formulas' rigid translation of it accurate."""
    rotor = {"blades": 1, "radius": [0, 3], "chord": [12, 12], "drag": 1.0, "lift": 0.6}
    changes = {"wind.intensity": 0.02, "wind.duration": 600, "wind.samples": 64, "turbine.rotor": rotor}
    terms = quick(changes=changes).summary["terms"]
    for way in terms.values():
        assert way["mean"] == pytest.approx(way["simulated_mean"], rel=2e-3)
        assert np.hypot(way["background"], way["resonant"]) == pytest.approx(way["simulated_std"], rel=0.05)


def test_records_nest_and_do_not_depend_on_threads():
    few, many, other = quick(), quick(samples=19, workers=2), quick(seed=2)
    values = few.reference["base_moment"].values
    assert np.array_equal(values, many.reference["base_moment"].values[:3])
    assert not np.isin(other.reference["base_moment"].values, values).any()


@pytest.mark.filterwarnings("ignore:gust-table")
def test_a_sweep_names_the_governing_case_and_is_stored_whole(cli):
    run = cli("wind", "stall-400kw", *QUICK_FLAGS, "--yaw", "90:0:-45", "--terrain", "IV,I", "--json", "--out", "run")
    assert run.json["governing"] == {"terrain": "I", "yaw_degrees": 0}
    assert len(run.json["conditions"]) == 6
    alone = quick(terrain="IV", yaw_degrees=45)
    assert run.json["conditions"][1]["resultant_moment"] == alone.reference["resultant_moment"].value
    stored = simcore.load_result("run/results.h5")
    for formula in built_in(stored.case):
        assert formula(stored.case, stored.modes)["base_moment"] == stored.formulas[formula.name]["base_moment"].value
    simcore.write_report(stored, "again.html")
    assert "Load against terrain" in Path("again.html").read_text(encoding="utf-8")


def test_galloping_is_never_a_load(cli):
    flags = ("wind", "onshore-2mw", *QUICK_FLAGS, "--set", "wind.basic_speed=50", "--json")
    alone, swept = cli(*flags, "--yaw", "-30"), cli(*flags, "--yaw", "-30,90")
    for run in (alone, swept):
        assert (run.status, run.json["galloping"]) == (1, True)
        assert "Galloping at terrain II, yaw -30°" in run.err
        assert run.json["conditions"][0]["least_damping"] < 0
        assert not any("moment" in name for name in run.json["conditions"][0])
    assert not alone.json.get("reference")
    assert not alone.json.get("formulas")
    assert swept.json["governing"]["yaw_degrees"] == 90


@pytest.mark.parametrize("name", ["onshore-500kw", "onshore-2mw", "nrel-5mw", "iea-15mw"])
def test_bundled_turbines_run_and_their_mean_is_in_equilibrium(name):
    result = quick(name, {"wind.duration": 200})
    assert result.ok
    assert abs(result.formulas["gust-table"]["base_moment_mean"].error) < 0.02
    assert any("wind" in sentence for sentence in result.case.assumed)


def test_a_monopile_carries_the_wind_into_the_soil(shared):
    rotor = {"radius": [1.5, 50], "chord": [4, 1], "drag": 1.3}
    changes = {"turbine.rotor": rotor, "wind.hub_speed": 50, "wind.terrain": "I", "wind.intensity": 0.001}
    result = quick(shared / "cases/monopile-3mw.toml", changes)
    heights = result.tables["heights"]
    seabed = int(np.argmin(np.abs(heights["elevation"])))
    assert result.reference["seabed_moment"].value == pytest.approx(heights["mean_moment"][seabed], rel=0.01)
    assert heights["mean_shear"][seabed] > 1.01 * np.interp(25.6, heights["elevation"], heights["mean_shear"])
    assert heights["simulated_moment"][0] < 0.1 * heights["simulated_moment"][seabed]


def test_imported_turbines(shared, tmp_path):
    def imported(name, **changes):
        (tmp_path / "case.toml").write_text('[wind]\nhub_speed = 50.0\nspectrum = "kaimal"')
        changes |= {"turbine.file": str(shared / "turbines" / name), "damping.ratios": [0.01, 0.01]}
        return quick(tmp_path / "case.toml", changes)

    names = ("windio1/IEA-3.4-130-RWT.yaml", "windio2/IEA-3p4-130-RWT.yaml")
    old, new = (imported(name, **{"turbine.mass": 1.9e5}).reference["base_moment"].value for name in names)
    assert old == pytest.approx(new, rel=0.005)
    generic = imported("nrel5mw_land/ElastoDyn.dat")
    assert any("generic airfoil" in warning for warning in generic.warnings)
    iec = {"wind.hub_speed": 50.0, "wind.spectrum": "kaimal", "wind.basic_speed": None, "wind.terrain": None}
    bundled = quick("nrel-5mw", iec | {"turbine.nacelle": None})
    means = [found.formulas["gaussian"]["base_moment_mean"].value for found in (generic, bundled)]
    assert means[0] == pytest.approx(means[1], rel=0.08)  # the bundled blades have a round root
    constant = imported("nrel5mw_land/ElastoDyn.dat", **{"turbine.rotor.drag": 1.3})
    result = imported(
        "nrel5mw_land/ElastoDyn.dat", **{"turbine.rotor.polar": shared / "turbines/airfoil/NACA64_A17.dat"}
    )
    assert any("5.8 to 3.74 m is assumed" in warning for warning in result.warnings)  # the real tower: 6 to 3.87 m
    assert not any("generic airfoil" in warning for warning in result.warnings + constant.warnings)


def test_the_static_moment_of_an_eccentric_nacelle_is_stated():
    assert any("static 68.5 MN·m" in text and "nose down" in text for text in quick("iea-15mw").warnings)
    slight = quick(changes={"turbine.eccentricity": 0.1})
    assert any("static 0.0196 MN·m" in note for note in slight.notes)
    assert not any("static" in text for text in slight.warnings + quick().notes)


def test_a_running_rotors_damping_is_not_counted():
    plain, running = quick(), quick(changes={"damping.aerodynamic": 0.05})
    assert running.reference["base_moment"].value == plain.reference["base_moment"].value
    assert any("damping.aerodynamic" in warning for warning in running.warnings)


def test_a_part_polar_serves_where_it_covers_the_angles_met():
    def peak(angles):
        polar = {"angle_degrees": angles, "lift": [0, 0], "drag": [1.3, 1.3]}
        return quick(changes={"turbine.rotor.polar": polar}).reference["base_moment"].value

    assert peak([10, 170]) == pytest.approx(peak([-180, 180]))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["wind.terrain=V"], "unknown terrain 'V'. Use one of: I, II, III, IV"),
        (["turbine.rotor={}"], "turbine.rotor.radius is missing"),
        (["turbine.rotor={radius=[1,9],chord=[1,1]}"], "no lift or drag"),
        (["turbine.rotor.polar={angle_degrees=[-20,20],lift=[-1,1],drag=[0.1,0.1]}"], "covers only -20° to 20°"),
        (["turbine.rotor.polar={angle_degrees=[80,100],lift=[0,0],drag=[1,1]}"], "gusts swing them further"),
        (["turbine.rotor.polar=absent.dat"], "absent.dat"),
        (["turbine.rotor.drag=1.3"], "Keep one"),
        (["turbine.rotor.radius=[2,40]"], "radii, not diameters"),
        (["wind.hub_speed=40", "wind.basic_speed=30"], "basic_speed and hub_speed"),
        (["wind={basic_speed=34}"], "wind.terrain is missing"),
        (["wind={terrain='I'}"], "wind.basic_speed is missing"),
        (["wind.intensity=15"], "write 0.15"),
        (["wind.yaw_degrees=[0,30]"], "sweep_yaw_degrees"),
        (["wind.sweep_terrains=['I','II']"], "would not run"),
        (["wind.samples=0"], "wind.samples"),
        (["wind.duration=10800", "wind.sample_step=0.002"], "limit of 2 GB"),
        (["turbine={mass=2e4,rotor={radius=[1,9],chord=[1,1],drag=0}}", "tower.drag=0"], "no load"),
        (["analysis.geometry=large-displacement"], "p-delta"),
    ],
)
def test_bad_input(cli, tmp_path, settings, message):
    run = cli("wind", "stall-400kw", *(word for setting in settings for word in ("--set", setting)))
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("text", ["north", "0:90", "0:90:0", "0:90:-5", "0:360:0.001", "nan", "0,,5"])
def test_bad_yaw(cli, text):
    run = cli("wind", "stall-400kw", "--yaw", text)
    assert run.status == 2
    assert "yaw" in run.err
