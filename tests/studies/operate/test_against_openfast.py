"""The controlled rotor against OpenFAST's runs, on the same wind and on its own."""

import numpy as np
import pytest

from verification import operation


@pytest.fixture(scope="module")
def runs(shared):
    return operation.Runs(shared)


@pytest.mark.parametrize("lags", [True, False], ids=["dynamic inflow", "equilibrium"])
@pytest.mark.parametrize("name", operation.SAME_WIND)
def test_the_base_moments_and_the_power_on_the_same_wind(runs, name, lags):
    errors = runs.errors(name, lags)
    assert {key: error for key, error in errors.items() if abs(error) > operation.TOLERANCES[key]} == {}


@pytest.mark.parametrize("turbine", ["nrel5mw", "iea15mw_on_land"])
def test_the_steady_curves(runs, turbine):
    errors = runs.curve_errors(turbine)
    assert max(errors[name] for name in ("power", "thrust", "rpm")) < 0.015 and errors["pitch_degrees"] < 0.3


def test_the_means_in_its_own_turbulence(runs):
    for name, (error, standard_error) in runs.ensemble_errors(12).items():
        assert abs(error) < 3 * standard_error, name


def test_the_tuned_constants_are_near_the_baseline_s(runs):
    assert np.abs(list(runs.tuning_errors().values())).max() < 0.15


@pytest.mark.parametrize("name", ["turbulence", "stop"])
def test_the_shared_cases_run_from_the_command(cli, shared, name):
    run = cli("operate", shared / "cases" / f"operate-5mw-{name}.toml", "--json", "--workers", 1)
    peak = {"turbulence": 76.4e6, "stop": 98.2e6}[name]  # OpenFAST's
    assert run.status == 0 and run.json["reference"]["base_moment_fore_aft"]["value"] == pytest.approx(peak, rel=0.05)
