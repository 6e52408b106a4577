"""The formula random-vibration in the earthquake and storm studies, with and without their references."""

import numpy as np
import pytest

import simcore
from simcore.simulation import ensemble, motions

MEAN, DESIGN, HAND = "random-vibration", "random-vibration-design", "random-vibration-hand"
DAMPER = {"dampers": [{"elevation": 60.0, "mass": 4000.0}]}
RUNNING = {"operation": {"wind_speed": 11.4, "rpm": 12.1}}
BRIEF = {"earthquake.envelope": {"rise": 3.0, "hold": 18.0, "decay": 0.08, "duration": 50.0}}
LINEAR_SOIL = {"soil.properties": "small-strain"}
SPIKED = {"spectrum": "table", "periods": [0.05, 0.5, 0.52, 0.54, 5.0], "accelerations": [3.0, 5.0, 9.0, 5.0, 0.5]}
LIFTING = {"foundation.uplift": True, "foundation.width": 16.0}


def values(result, formula=MEAN):
    return {name: estimate.value for name, estimate in result.formulas[formula].items()}


def alone(study, model, changes=None, **options):
    return getattr(simcore, study)(simcore.load_case(model, changes), reference=False, **options)


def assert_within(result, formula, tolerance):
    errors = {name: (one.error, one.standard_error) for name, one in result.formulas[formula].items()}
    assert {name: pair for name, pair in errors.items() if abs(pair[0]) > tolerance + 2 * pair[1]} == {}


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        ("onshore-2mw", DAMPER | {"earthquake.direction": "both", "earthquake.second_component": 0.7}),
        ("nrel-5mw", {"turbine.rotor.flexible": True}),
        ("nrel-5mw", RUNNING),
        ("monopile-3mw", LINEAR_SOIL),
    ],
    ids=["damper, both ways", "flexible", "running", "pile"],
)
def test_an_earthquake_agrees_with_its_time_histories(model, changes):
    result = simcore.seismic(simcore.load_case(model, changes | BRIEF), waves=72, formulas=[MEAN], workers=1)
    assert set(result.reference) - set(result.formulas[MEAN]) == {"normal_stress", "shear_stress"}
    assert_within(result, MEAN, 0.04)
    assert_within(result, DESIGN, 0.06)
    for name in ("moment", "shear", "displacement", "acceleration", "normal_stress"):
        table = result.tables[f"profile_{name}"]
        if MEAN in table.columns or name != "normal_stress":
            assert table[MEAN] == pytest.approx(table["mean"], rel=0.09, abs=0.02 * table["mean"].max())


@pytest.mark.parametrize(("model", "yaw"), [("stall-400kw", 50.0), ("onshore-2mw", 10.0)])
def test_a_storm_agrees_with_its_time_histories(model, yaw):
    result = simcore.wind(model, samples=48, yaw_degrees=yaw, formulas=[MEAN], workers=1)
    del result.formulas[MEAN]["torsion"], result.formulas[DESIGN]["torsion"]  # of a point mass, which is the worst
    assert_within(result, MEAN, 0.03)
    assert_within(result, DESIGN, 0.05)
    for name in ("moment", "across_shear", "resultant_moment"):
        simulated = result.tables["heights"][f"simulated_{name}"]
        assert result.tables["vibration_heights"][name] == pytest.approx(simulated, rel=0.08, abs=0.02 * simulated[0])


def test_an_envelope_without_a_tail_gains_nothing_from_the_matching():
    """With the gain of the default envelope, this displacement was 11% too high."""
    box = {"rise": 1.5, "hold": 30.0, "decay": 0.0, "duration": 30.0}
    result = simcore.seismic(simcore.load_case("onshore-2mw", {"earthquake.envelope": box}), waves=200, workers=1)
    assert abs(result.formulas[MEAN]["top_displacement"].error) < 0.05


def test_the_soil_softens_as_under_the_waves_and_the_formula_takes_nothing_from_them():
    simulated, estimated = simcore.seismic("onshore-2mw-on-soil", waves=12), alone("seismic", "onshore-2mw-on-soil")
    small = alone("seismic", "onshore-2mw-on-soil", LINEAR_SOIL).modes.periods[:5]
    assert estimated.modes.periods[:5] - small == pytest.approx(simulated.modes.periods[:5] - small, rel=0.1)
    assert values(simulated) == pytest.approx(values(estimated), rel=1e-6)


@pytest.mark.parametrize(("study", "model"), [("seismic", "monopile-3mw"), ("wind", "stall-400kw")])
def test_without_a_reference_nothing_is_simulated(study, model, cli, monkeypatch):
    monkeypatch.delattr(ensemble, "time_histories")
    monkeypatch.delattr(motions, "random_phase_wave")
    run = cli(study, model, "--no-reference", "--json", "--out", "out", "--seed", "2")
    assert run.status == 0, run.err
    assert run.json["reference"] == {}
    assert run.json["formulas"][MEAN]["base_moment"]["value"] == values(alone(study, model))["base_moment"]
    assert "--seed has no effect" in " ".join(run.json["warnings"])
    assert {"profile_moment", "vibration_heights"} & set(simcore.load_result("out").tables)
    grid = {"damping.ratios": [[0.02, 0.03], [0.004, 0.03]]}
    sweep = simcore.sweep(study, model, grid=grid, reference=False, workers=1).summary
    assert "0.004" in sweep["governing"]["case"]
    light = values(alone(study, model, {"damping.ratios": [0.004, 0.03]}))
    assert sweep["governing"]["value"] == pytest.approx(light[sweep["governing"]["quantity"]])


def test_a_sweep_with_references_gives_it_only_on_request():
    def formulas(*asked):
        sweep = simcore.sweep("seismic", "onshore-500kw", grid={"turbine.mass": [3e4]}, waves=1, formulas=asked)
        return sweep.summary["cases"][0]["formulas"]

    assert MEAN not in formulas()
    assert MEAN in formulas(MEAN)
    assert MEAN in simcore.seismic("onshore-500kw", waves=1).formulas


def test_a_failure_of_the_formula_fails_only_a_run_without_a_reference(monkeypatch):
    from simcore.studies.seismic import vibration

    def diverge(*arguments, **options):
        raise simcore.ConvergenceError("it diverged")

    monkeypatch.setattr(vibration, "earthquake_peaks", diverge)
    result = simcore.seismic("onshore-500kw", waves=1)
    assert result.ok
    assert "it diverged" in " ".join(result.warnings)
    with pytest.raises(simcore.ConvergenceError):
        alone("seismic", "onshore-500kw")


def test_it_finds_the_governing_yaw():
    result = alone("wind", "nrel-5mw", yaw_degrees=[0, 90, 150])
    assert result.summary["governing"]["yaw_degrees"] == 90
    assert result.tables["conditions"]["resultant_moment"].max() == values(result)["resultant_moment"]
    assert values(result) == values(alone("wind", "nrel-5mw", yaw_degrees=90))


def test_a_round_structure_has_the_same_peaks_at_every_yaw():
    bare = {
        "turbine.rotor": {"radius": [1.5, 15.5], "chord": [1.0, 1.0], "drag": 0.0},
        "turbine.nacelle": {"area": 4.0, "drag": 1.2},
    }
    ahead, oblique = (values(alone("wind", "stall-400kw", bare, yaw_degrees=yaw)) for yaw in (0, 37))
    assert oblique == pytest.approx(ahead, rel=0.002)


def test_peaks_scale_with_the_spectrum_and_rise_with_a_second_direction():
    one = values(alone("seismic", "nrel-5mw", {"earthquake.direction": "fore-aft"}))
    doubled = alone("seismic", "nrel-5mw", {"earthquake.direction": "fore-aft", "earthquake.zone_factor": 2.0})
    assert values(doubled) == pytest.approx({name: 2 * value for name, value in one.items()}, rel=1e-3)
    both = [{"earthquake.direction": "both", "earthquake.second_component": scale} for scale in (0.0, 0.5, 0.8, 1.0)]
    moments = [values(alone("seismic", "nrel-5mw", changes))["base_moment"] for changes in both]
    assert moments[0] == pytest.approx(one["base_moment"], rel=0.005)
    assert (np.diff(moments) > 0).all()


@pytest.mark.parametrize(("study", "table"), [("seismic", "earthquake"), ("wind", "wind")])
def test_any_quantile_can_be_had(study, table):
    result = alone(study, "onshore-2mw", {f"{table}.quantile": 0.95})
    moments = result.tables["quantiles"]["base_moment"]
    assert result.formulas[DESIGN]["base_moment"].quantile == 0.95
    assert values(result, DESIGN)["base_moment"] == moments[-1]
    assert (np.diff(moments) > 0).all()
    assert moments[2] < values(result)["base_moment"] < moments[3]
    assert "not for 99.9%" in " ".join(alone(study, "onshore-2mw", {f"{table}.quantile": 0.999}).warnings)


@pytest.mark.parametrize(
    ("study", "model", "changes", "reason"),
    [
        ("seismic", "monopile-3mw-p-y", {}, "p-y springs yield"),
        ("seismic", "onshore-2mw", LIFTING, "the footing may lift"),
        ("seismic", "onshore-2mw", {"analysis.geometry": "large-displacement"}, "large displacements"),
        ("seismic", "onshore-2mw", {"earthquake.with_wind": True}, "the storm acts"),
        ("seismic", "monopile-3mw", {"earthquake.with_sea": True}, "the sea acts"),
        (
            "seismic",
            "onshore-2mw",
            {"forces": [{"elevation": 67.0, "dt": 0.1, "force": [0, 1e4, 0]}]},
            "force histories",
        ),
        ("seismic", "onshore-2mw", {"earthquake.records": [simcore.Record("r", 0.01, np.ones(9))]}, "given records"),
        ("seismic", "nrel-5mw", {"operation": {"wind_speed": 11.4, "turbulence": 0.1}}, "a controlled rotor"),
        ("wind", "onshore-2mw", LIFTING, "the footing may lift"),
    ],
)
def test_where_it_does_not_apply_a_run_without_a_reference_is_refused(study, model, changes, reason):
    with pytest.raises(simcore.InputError, match=f"does not apply, because {reason}.*leave out --no-reference"):
        alone(study, model, changes)


def test_where_it_does_not_apply_a_simulated_run_says_so():
    record = simcore.Record("pulse", 0.01, np.sin(np.linspace(0, 2 * np.pi, 50)))
    asked = simcore.seismic("onshore-500kw", records=[record], formulas=[MEAN])
    assert "does not apply, because given records" in " ".join(asked.warnings)
    mixed = simcore.seismic("onshore-500kw", records=[record], waves=1)
    assert MEAN not in mixed.formulas
    assert "does not apply, because given records" in " ".join(mixed.notes)


@pytest.mark.parametrize(
    ("study", "changes", "words"),
    [
        ("seismic", {"earthquake.envelope": {"rise": 2.0, "hold": 8.0, "decay": 0.2}}, "effective duration is 8.9 s"),
        ("seismic", {"damping.ratios": [0.0, 0.0], "foundation": {"type": "fixed"}}, "damping is 0.00%"),
        ("seismic", {"tower.youngs_modulus": 8e9}, "the first period is 11"),
        ("seismic", BRIEF | {"tower.youngs_modulus": 2e10}, "lasts only 3.1 first periods"),
        ("seismic", {"earthquake": SPIKED}, "so jagged or steep"),
        ("wind", {"wind.intensity": 0.4}, "turbulence intensity is 40%"),
        ("wind", {"wind.duration": 120.0}, "a record lasts 120 s"),
    ],
)
def test_it_warns_outside_its_range(study, changes, words):
    result = alone(study, "onshore-2mw", changes)
    assert result.ok
    assert [text for text in result.warnings if text.startswith(f"{MEAN} is outside") and words in text]
    assert not [text for text in alone(study, "onshore-2mw").warnings if MEAN in text]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("seismic", "onshore-2mw", "--no-reference", "--histories"), "Remove one"),
        (("seismic", "onshore-2mw", "--formula", "random_vibration"), "Did you mean 'random-vibration'"),
        (("sea", "iea-15mw", "--formula", MEAN), "of seismic and wind alone"),
    ],
)
def test_bad_requests_are_refused(cli, arguments, words):
    run = cli(*arguments)
    assert (run.status, words in run.err) == (2, True), run.err


def test_calibration_recovers_a_coefficient_from_stored_results(tmp_path):
    """The references are made to be what the formula gives with another gain."""
    from simcore.results.model import Quantity
    from simcore.studies.seismic.vibration import random_vibration

    for number, damping in enumerate((0.001, 0.003, 0.01)):
        result = alone("seismic", "onshore-2mw", {"damping.ratios": [damping, 0.025]})
        moment = random_vibration(result.case, result.modes, gain=0.3)["base_moment"]
        result.reference["base_moment"] = Quantity.of_ensemble(np.array([0.99, 1.01]) * moment, "N·m")
        result.save(tmp_path / f"{number}.h5")
    fitted = simcore.calibrate(MEAN, sorted(tmp_path.glob("*.h5")), fit="gain", resamples=100)
    assert fitted.summary["fits"][MEAN]["coefficients"]["gain"]["value"] == pytest.approx(0.3)


def test_the_manuals_worked_example():
    envelope = {"rise": 3, "hold": 18, "decay": 0.08, "duration": 60}
    result = alone("seismic", "onshore-2mw", {"foundation": {"type": "fixed"}, "earthquake.envelope": envelope})
    assert result.tables["hand_working"]["moment"][:3] == pytest.approx([63.17e6, 16.45e6, 2.04e6], rel=0.003)
    assert values(result, HAND)["base_moment"] == pytest.approx(67.1e6, rel=0.001)


def test_the_hand_variant_follows_from_its_table_as_in_a_spreadsheet():
    result = alone("seismic", "onshore-2mw", BRIEF)
    table, total = result.tables["hand_working"], 0.0
    rows = list(zip(table["period"], table["damping"], table["moment"], table["y"], strict=True))
    for period, zeta, moment, y in rows:
        for other_period, other_zeta, other_moment, other_y in rows:
            r = period / other_period
            rho = 8 * (zeta * other_zeta) ** 0.5 * (zeta + r * other_zeta) * r**1.5
            rho /= (1 - r**2) ** 2 + 4 * zeta * other_zeta * r * (1 + r**2) + 4 * (zeta**2 + other_zeta**2) * r**2
            overlap = 0.097 / (1 + 0.18 * min(y, other_y))
            total += rho * moment * other_moment + overlap * (1 - rho) * abs(moment * other_moment)
    assert values(result, HAND)["base_moment"] == pytest.approx(total**0.5)
    assert table["scaled_period"][0] == pytest.approx(table["period"][0] * 49 / 21.8, rel=0.003)
    assert values(result, HAND) == pytest.approx(values(result), rel=0.1)
