"""The sea against OpenSeesPy, HydroDyn and Capytaine."""

import numpy as np
import pytest

import simcore
from simcore.loads.morison import LinearWave, diffraction_inertia

SEA_KEYS = ("inertia", "drag", "current", "wave_heading_degrees", "current_heading_degrees", "gamma", "band_hz")
COMPONENT_CASES = [
    "sea-3mw-regular",
    "sea-3mw-components-current",
    "sea-15mw-regular",
    "sea-15mw-components-diffraction",
]


def case_of(offshore, name, *, rigid=False):
    given = offshore["cases"][name]["inputs"]
    sea = {key: given[key] for key in (*SEA_KEYS, "significant_height", "peak_period") if key in given}
    changes = {"sea": sea | ({"components": given["waves"]} if "waves" in given else {})}
    if rigid:
        changes |= {"tower.youngs_modulus": 2e17, "substructure.youngs_modulus": 2e17}
    if given["structure"] == "15mw-clamped":  # in one plane
        return simcore.load_case("iea-15mw", changes | {"wind": None, "turbine.roll_yaw_inertia": None})
    return simcore.Case.from_dict(offshore["structures"][given["structure"]]).replace(changes)


def seabed_values(result):
    values = {"seabed_moment_std": result.reference["seabed_moment_std"].value}
    for name in ("seabed_shear", "seabed_moment"):
        history = result.arrays[f"history_{name}"].values
        values |= {f"{name}_max": history.max(), f"{name}_min": history.min()}
        assert result.reference[name].value == pytest.approx(np.abs(history).max(), rel=1e-6)
    return values


@pytest.mark.parametrize("name", COMPONENT_CASES)
def test_flexible_piles_match_opensees(offshore, name):
    result, wanted = simcore.sea(case_of(offshore, name), histories=True), offshore["cases"][name]["flexible"]["values"]
    values = seabed_values(result)
    assert values == pytest.approx({key: wanted[key] for key in values}, rel=0.01)
    assert result.modes.frequencies[:2] == pytest.approx(wanted["frequencies"], rel=0.005)
    for key in ("base_moment", "top_displacement"):
        assert result.reference[key].value == pytest.approx(wanted[key], rel=0.02)


@pytest.mark.parametrize("name", COMPONENT_CASES)
def test_rigid_piles_match_hydrodyn(offshore, name):
    result, entry = simcore.sea(case_of(offshore, name, rigid=True), histories=True), offshore["cases"][name]
    values, wanted = seabed_values(result), entry.get("rigid_with_delay", entry["rigid"])["values"]
    assert values == pytest.approx({key: wanted[key] for key in values}, rel=0.005)
    assert result.arrays["surface"].values.max() == pytest.approx(entry["rigid"]["values"]["elevation_max"], rel=0.005)
    if "regular" in name:  # where the static design wave is exact
        assert result.formulas["design-wave"]["seabed_moment"].error == pytest.approx(0, abs=1e-3)


def test_an_oblique_current_matches_hydrodyn(offshore):
    result = simcore.sea(case_of(offshore, "sea-3mw-oblique", rigid=True), histories=True)
    wanted, arrays = offshore["cases"]["sea-3mw-oblique"]["rigid"]["values"], result.arrays
    shear, moment = (
        (arrays[f"history_{name}"].values + 1j * arrays[f"history_{name}_across"].values) * np.exp(1j * np.radians(30))
        for name in ("seabed_shear", "seabed_moment")
    )
    peaks = [np.abs(part).max() for part in (shear.real, shear.imag, moment.real, moment.imag)]
    assert peaks == pytest.approx([wanted[f"{n}_{axis}"] for n in ("shear", "moment_from") for axis in "xy"], rel=0.005)
    assert result.reference["seabed_moment"].value == pytest.approx(wanted["moment_resultant"], rel=0.005)
    means = complex(wanted["moment_from_x_mean"], wanted["moment_from_y_mean"])
    assert moment.mean() == pytest.approx(means, rel=0.002)


def test_jonswap_statistics(offshore):
    result = simcore.sea(case_of(offshore, "sea-15mw-jonswap"), samples=48)
    wanted = offshore["cases"]["sea-15mw-jonswap"]["statistics"]["values"]
    for name, key in {
        "seabed_moment": "seabed_moment_abs_max",
        "seabed_shear": "seabed_shear_abs_max",
        "seabed_moment_std": "seabed_moment_std",
        "seabed_moment_mean": "seabed_moment_mean",
    }.items():
        ours, theirs = result.reference[name], wanted[key]
        allowed = 0.01 * theirs["mean"] + 3 * np.hypot(ours.standard_error, theirs["standard_error"])
        assert ours.value == pytest.approx(theirs["mean"], abs=allowed)
    assert result.formulas["spectral"]["seabed_moment"].value == pytest.approx(200.3e6, rel=0.05)


def test_a_low_sea_without_drag_has_the_linear_standard_deviation(offshore):
    case = case_of(offshore, "sea-15mw-jonswap").replace({"sea.significant_height": 0.072, "sea.drag": 0.0})
    result, wanted = simcore.sea(case, samples=4), offshore["cases"]["sea-15mw-jonswap"]["linear"]["values"]
    assert 100 * result.reference["seabed_moment_std"].value == pytest.approx(wanted["seabed_moment_std"], rel=0.005)
    assert result.formulas["spectral"]["seabed_moment_std"].error == pytest.approx(0, abs=0.005)


def test_diffraction_matches_capytaine(offshore):
    given, wanted = offshore["cases"]["maccamy-fuchs"]["inputs"], offshore["cases"]["maccamy-fuchs"]["panel_method"]
    numbers = np.array([LinearWave(1.0, period, given["water_depth"]).number for period in given["period"]])
    inertia = diffraction_inertia(numbers * given["diameter"] / 2)
    assert np.abs(inertia) == pytest.approx(wanted["values"]["inertia_coefficient"], rel=0.005)
    assert -np.angle(inertia, deg=True) == pytest.approx(wanted["values"]["delay_degrees"], abs=0.2)


def test_the_shared_case_runs_unchanged(cli, shared, offshore):
    run = cli("sea", shared / "cases" / "sea-3mw-components-current.toml", "--json")
    wanted = offshore["cases"]["sea-3mw-components-current"]["flexible"]["values"]
    assert run.json["reference"]["seabed_moment"]["value"] == pytest.approx(wanted["seabed_moment_max"], rel=0.01)
    assert list(run.json["formulas"]) == ["design-wave", "spectral", "narrow-band", "dirlik"]
