"""The sea beside the other loads and attachments, its formulas, and its refusals."""

import numpy as np
import pytest

import simcore
from simcore.formulas.weather.sea import built_in
from simcore.loads.sea_state import sea_state

ROTOR = {
    "turbine.rotor": {"radius": [2.0, 50.0], "chord": [3.5, 1.0], "drag": 1.3},
    "turbine.nacelle": {"area": 16.0, "drag": 1.2},
}
STORM = ROTOR | {"wind": {"terrain": "I", "hub_speed": 25.0, "tower_points": 4, "blade_points": 2, "duration": 300.0}}
RUNNING = ROTOR | {"operation": {"wind_speed": 10.0, "thrust_curve": {"wind_speed": [5.0, 10.0], "thrust": [1e5, 4e5]}}}


def regular(amplitude, period=9.0, **keys):
    return {"sea": {"components": {"repeat_period": period, "harmonic": [1], "amplitude": [amplitude]}, **keys}}


def values(result, name="seabed_moment"):
    return result.reference[name].values


@pytest.mark.parametrize("spectrum", ["jonswap", "pierson-moskowitz"])
def test_a_spectrum_has_its_height_and_period(pile, spectrum):
    state = sea_state(pile({"sea.spectrum": spectrum}), 0.3)
    assert 4 * state.history(seed=3).std() == pytest.approx(3.0, rel=0.01)
    assert 1 / state.frequencies[state.amplitudes.argmax()] == pytest.approx(7.0, rel=0.02)


def test_a_current_alone_gives_its_steady_drag(pile):
    result, per_metre = simcore.sea(pile(regular(0.0, current=-1.5))), 1025 / 2 * 6.0 * 1.5**2
    assert values(result, "seabed_moment_mean") == pytest.approx(-per_metre * 20**2 / 2, rel=1e-4)
    assert result.tables["heights"]["shear"][0] == pytest.approx(per_metre * 20, rel=1e-4)


def test_a_current_damps_the_pile_by_the_relative_flow(pile):
    """At resonance, the amplitude falls as the dashpot ρ Cd D U adds to the damping."""
    case = pile({"damping.ratios": [0.001, 0.001]})
    modes = simcore.modes(case).modes
    heights = np.linspace(0, 20, 400)
    dashpot = 1025 * 5 * 6.0 * 4.0 * 20 * np.mean(np.interp(heights, modes.elevation, modes.shapes[0]) ** 2)
    added = dashpot / (4 * np.pi * modes.frequencies[0] * modes.effective_mass_ratios[0] * modes.total_mass)
    added *= modes.participation[0] ** 2
    waves = regular(1e-3, float(modes.periods[0]), drag=5.0, current=4.0) | {"analysis.time_step": 0.005}
    damped = simcore.sea(case.replace(waves), histories=True)
    more = simcore.sea(case.replace(waves | {"damping.ratios": [0.002, 0.002]}), histories=True)
    swings = [np.ptp(result.arrays["history_top_displacement"].values) for result in (damped, more)]
    assert swings[0] / swings[1] == pytest.approx((0.002 + added) / (0.001 + added), rel=0.01)


def test_records_nest_and_ignore_threads(pile):
    few, more = simcore.sea(pile(), samples=2, workers=1), simcore.sea(pile(), samples=9, workers=2)
    assert np.array_equal(values(few), values(more)[:2])
    assert more.arrays["peak_moment"].values[:, 0] == pytest.approx(values(more))
    assert not np.isin(values(simcore.sea(pile(), seed=2)), values(more)).any()


def test_a_round_pile_does_not_feel_the_heading(pile):
    head_on, oblique = (
        simcore.sea(pile({"sea.wave_heading_degrees": angle, "sea.current": 1.0})) for angle in (0, 130)
    )
    for name in ("seabed_moment", "seabed_shear", "seabed_moment_del", "seabed_moment_mean"):
        assert values(oblique, name) == pytest.approx(values(head_on, name), rel=1e-6)
    peaks = [result.formulas["spectral"]["seabed_moment"].value for result in (head_on, oblique)]
    assert peaks[1] == pytest.approx(peaks[0], rel=1e-6)


def test_a_storm_over_calm_water_is_the_wind_study(pile):
    case = pile(STORM | regular(0.0, drag=0.0, samples=4, lead_in=100.0))
    sea, wind = simcore.sea(case), simcore.wind(case.replace({"wind.lead_in": 100.0}), samples=4)
    assert values(sea) == pytest.approx(values(wind, "seabed_resultant_moment"), rel=1e-6)


def test_the_rules_bracket_wind_with_waves(pile, tmp_path):
    result = simcore.sea(pile(STORM | {"sea.significant_height": 5.0, "sea.peak_period": 9.0}), samples=24)
    errors = {name: one["seabed_moment"].error for name, one in result.formulas.items() if "seabed_moment" in one}
    assert errors["turkstra"] < errors["srss"] < 0.06 < errors["sum"]
    assert abs(errors["spectral"]) < 0.05
    assert abs(result.formulas["dirlik"]["seabed_moment_del"].error) < 0.08
    stored = simcore.load_result(result.save(tmp_path / "sea.h5"))
    for formula in built_in(stored.case):
        again = formula(stored.case, stored.modes)
        assert again == pytest.approx({name: one.value for name, one in result.formulas[formula.name].items()})
    across = simcore.sea(result.case.replace({"sea.wave_heading_degrees": 90.0}))
    assert values(across).mean() < 0.97 * values(result)[:4].mean()
    assert abs(values(across, "seabed_moment_mean").mean()) < 0.05 * result.reference["seabed_moment_mean"].value


def test_a_running_rotor_brings_thrust_and_damping(pile):
    short = {"sea.significant_height": 0.8, "sea.peak_period": 3.6, "damping.ratios": [0.01, 0.01]}
    parked, running = simcore.sea(pile(short)), simcore.sea(pile(short | STORM | RUNNING), wind=False)
    assert values(running, "seabed_moment_mean") == pytest.approx(4e5 * 100, rel=0.01)
    assert running.reference["seabed_moment_std"].value < 0.75 * parked.reference["seabed_moment_std"].value
    for name in ("seabed_moment", "seabed_moment_std"):
        assert abs(running.formulas["spectral"][name].error) < 0.05
    assert any("parks the rotor" in text for text in simcore.sea(pile(STORM | RUNNING)).warnings)


def test_a_damper_takes_the_resonance(pile):
    period = float(simcore.modes(pile()).modes.periods[0])
    resonant = regular(0.1, period) | {"damping.ratios": [0.01, 0.01]}
    bare, damped = (
        simcore.sea(pile(resonant | more)) for more in ({}, {"dampers": [{"mass": 10e3, "elevation": 100.0}]})
    )
    assert values(damped, "top_displacement") < 0.3 * values(bare, "top_displacement")
    assert values(damped, "damper_stroke") > 2 * values(damped, "top_displacement")


def test_p_y_springs_are_linear_in_ripples_and_yield_in_a_high_wave():
    def flexibility(amplitude):
        case = simcore.load_case("monopile-3mw-p-y", regular(amplitude, 10.0, drag=0.0, lead_in=600.0) | {"wind": None})
        result = simcore.sea(case)
        assert "permanent_tilt" in result.reference
        return values(result, "seabed_displacement")[0] / values(result, "seabed_shear")[0]

    assert flexibility(0.02) == pytest.approx(flexibility(0.01), rel=0.005)
    assert flexibility(4.0) > 1.02 * flexibility(0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sea": None}, r"\[sea\] is missing"),
        ({"foundation.water_depth": 0.0}, "no water"),
        ({"sea.peak_period": 95.0}, "out of the range"),
        ({"sea.peak_period": 2.0}, "peak_period is out of range"),
        (regular(1.0, 0.2), "out of range"),
        (regular(21.0), "bares the seabed"),
        ({"sea.significant_height": 21.0, "sea.peak_period": 16.0}, "cannot exist"),
        (ROTOR | {"turbine.rotor.radius": [2.0, 79.0]}, "reaches the rotor"),
        ({"sea.band_hz": [0.2, 0.5]}, "leaves out the spectrum's peak"),
        ({"sea.inertia": "morison"}, "maccamy-fuchs"),
        ({"sea.components": regular(1.0)["sea"]["components"]}, "cannot both"),
        ({"substructure.elevation": [5.0, 32.0]}, "from the seabed"),
    ],
)
def test_an_impossible_sea_is_refused(pile, changes, message):
    with pytest.raises(simcore.InputError, match=message):
        simcore.sea(pile(changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (regular(7.0), "breaks"),
        (regular(2.6, 6.0), "is steep"),
        (regular(3.5, 14.0), "Ursell"),
        (regular(0.2, 3.5), "diffraction"),
        ({"sea.lead_in": 10.0}, "not settled"),
        ({"damping.ratios": [0.001, 0.001], "sea.lead_in": 100.0}, "resonance is narrower"),
        ({"sea.fatigue.design_life": 30.0}, "no effect"),
    ],
)
def test_a_doubtful_sea_warns(pile, changes, message):
    assert not any(message in text for text in simcore.sea(pile({"sea.significant_height": 2.0}), samples=1).warnings)
    assert any(message in text for text in simcore.sea(pile(changes), samples=1).warnings)
