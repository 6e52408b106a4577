"""Every case of expected-rotor.json, from OpenSeesPy and OpenFAST, at the tolerance that it states."""

import json

import numpy as np
import pytest

import simcore
from simcore.arrays import GRAVITY
from simcore.dynamics.forces.wind_coupling import strip_levers
from simcore.loads.storm import storm_of
from simcore.simulation.model import parked_structure
from simcore.structure.steady import static_response

RECORDS = {
    "elcentro": {"file": "../records/elcentro_1940_ns.dat", "unit": "g"},
    "kobe": {"file": "../records/RSN1106_KOBE_KJM000.AT2", "duration": 60.0},
}


@pytest.fixture
def cases(shared):
    """Those of one kind, each as (its entry, a function that loads it with further changes)."""

    def of_kind(kind):
        entries = [
            c for c in json.loads((shared / "cases/expected-rotor.json").read_text())["cases"] if c["kind"] == kind
        ]
        assert entries
        for entry in entries:
            keys = {
                "turbine.file": f"../turbines/{entry['turbine'].split('_')[0]}_rotor/main.fst",
                "turbine.rotor.flexible": entry.get("blades", "flexible") == "flexible",
                "analysis.geometry": "p-delta" if entry.get("gravity") else "linear",
                "earthquake.direction": entry.get("direction", "fore-aft"),
            }
            if "rpm" in entry:
                keys["operation"] = {"wind_speed": entry["wind"], "rpm": entry["rpm"], "pitch_degrees": entry["pitch"]}
            else:
                keys["turbine.rotor.pitch_degrees"] = entry["pitch"]
            if entry["program"] == "openfast":
                keys["damping.ratios"] = [0.003, 0.021]
            path = shared / f"cases/rotor-5mw-{'operating' if 'rpm' in entry else 'parked'}.toml"
            yield entry, lambda changes=(), path=path, keys=keys: simcore.load_case(path, keys | dict(changes))

    return of_kind


def weight_moment(case):
    """OpenFAST's moments hold that of the eccentric weight, which ours state apart."""
    return case.turbine.mass * GRAVITY * case.turbine.eccentricity * (case.analysis.geometry == "p-delta")


def uniform_wind(entry):
    wind = {"hub_speed": entry["wind"], "shear_exponent": 0.0, "intensity": 0.001, "air_density": 1.225}
    return {"wind": wind | {"yaw_degrees": entry["yaw"]}}


def test_the_two_case_files_run_unchanged(cli, shared):
    parked, running = (shared / f"cases/rotor-5mw-{name}.toml" for name in ("parked", "operating"))
    modes = cli("modes", parked, "--json").json
    assert modes["system_frequencies"] == sorted(modes["system_frequencies"])
    assert modes["system_modes"][:8] == ["tower side-to-side", "tower fore-aft", *["flap"] * 3, *["edge"] * 3]
    assert 1 / modes["periods"][1] == pytest.approx(2.78918, rel=0.01)
    assert cli("modes", running, "--json").json["operation"]["thrust"] == pytest.approx(724177, rel=0.04)
    shaken = cli("seismic", running, "--json").json
    assert shaken["reference"]["base_moment"]["value"] == pytest.approx(99641800, rel=0.07)


def test_parked_frequencies(cases):
    for entry, load in cases("parked frequencies"):
        ours = simcore.modes(load()).summary["system_frequencies"][:14]
        assert ours == pytest.approx(entry["expected"]["frequencies"], rel=entry["tolerance"]["relative"])


def test_parked_earthquakes(cases):
    for entry, load in cases("parked earthquake"):
        result = simcore.seismic(load({"earthquake.records": [RECORDS[entry["record"]]]}))
        ours = {name: quantity.value for name, quantity in result.reference.items()}
        ours["moment_three_quarters"] = result.arrays["profile_moment"].values[0, 30]
        for name, value in entry["expected"].items():
            tolerance = entry["tolerance"].get(name, entry["tolerance"]["relative"])
            assert ours[name] == pytest.approx(value, rel=tolerance), (name, entry)


def test_the_running_rotor_in_steady_wind(cases):
    for entry, load in cases("operating, steady wind"):
        ours, allowed = simcore.modes(case := load()).summary["operation"], entry["tolerance"]
        ours["base_moment"] += weight_moment(case)
        ours |= {"aerodynamic_thrust_along_shaft": ours["thrust"], "aerodynamic_torque": ours["torque"]}
        for name, value in entry["expected"].items():
            relative = allowed["frequency" if "frequency" in name else "relative"]
            assert abs(ours[name] - value) <= allowed.get(f"{name}_absolute", relative * value), (name, entry)


def test_earthquakes_on_the_running_turbine(cases):
    for entry, load in cases("operating earthquake"):
        record = RECORDS[entry["record"]] | {"duration": entry["record_length_used"]}
        result = simcore.seismic(load({"earthquake.records": [record]}), histories=True)
        moment, sway = (result.arrays[f"history_{name}"].values[0] for name in ("base_moment", "top_displacement"))
        ours = {
            "mean_base_moment": result.summary["operation"]["base_moment"],
            "peak_base_moment": result.reference["base_moment"].value,
            "peak_change_of_base_moment": np.abs(moment - moment[0]).max(),
            "peak_change_of_top_displacement": np.abs(sway - sway[0]).max(),
        }
        assert ours == pytest.approx(entry["expected"], rel=entry["tolerance"]["relative"])


def test_the_parked_rotor_in_steady_wind(cases):
    for entry, load in cases("parked, steady wind"):
        case, expected, allowed = load(uniform_wind(entry)), entry["expected"], entry["tolerance"]
        storm, system = storm_of(case), parked_structure(case).system
        u = static_response(system, np.tensordot(storm.linearised.mean, strip_levers(storm.strips, system).pushed))
        fore_aft, sideways = system.outputs(u, 0 * u, 0 * u).values()
        moments = storm.directions[:, :2] @ [fore_aft["moment"][0] + weight_moment(case), sideways["moment"][0]]
        theirs = expected["along_moment"], expected["across_moment"]
        assert moments == pytest.approx(theirs, abs=allowed["moments_as_fraction_of_resultant"] * np.hypot(*theirs))
        shear = storm.directions[0, :2] @ [fore_aft["shear"][0], sideways["shear"][0]]
        assert shear == pytest.approx(expected["along_shear"], rel=allowed["along_shear"])
        assert sideways["torque"][0] == pytest.approx(expected["torsion"], rel=allowed["torsion"])


def test_the_parked_rotor_in_turbulent_wind(cases):
    ((entry, load),) = cases("parked, turbulent wind (statistical)")
    wind, peaks = {"hub_speed": 50.0, "spectrum": "kaimal", "air_density": 1.225, "yaw_degrees": 90.0}, {}
    for blades, expected in entry["expected"].items():
        case = load({"wind": wind, "turbine.rotor.flexible": blades == "flexible"})
        ours = simcore.wind(case, samples=8).reference
        for name, quantity in (("mean", "base_moment_mean"), ("std", "base_moment_std"), ("peak", "base_moment")):
            assert ours[quantity].value == pytest.approx(np.mean(expected[name]), rel=entry["tolerance"][name])
        if blades == "flexible":
            assert ours["blade_root_moment"].value == pytest.approx(np.mean(expected["blade_root_peak"]), rel=0.12)
        peaks[blades] = np.array([ours["base_moment"].value, np.mean(expected["peak"])])
    assert np.ptp(peaks["flexible"] / peaks["rigid"]) < entry["tolerance"]["flexible_over_rigid_peak_absolute"]


def test_a_galloping_blade_gives_no_load(cases):
    ((entry, load),) = cases("parked stability")
    result = simcore.wind(load(uniform_wind(entry)), samples=1)
    assert not result.reference
    assert "Galloping" in result.failures[0]
    assert "0.697 Hz" in result.failures[0]
