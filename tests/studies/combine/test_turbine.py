"""The Morison load, and effects derived from a turbine."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import integrate, optimize

import simcore
from simcore.formulas.weather.sea import spectral
from simcore.formulas.weather.wind import peak_moment
from simcore.loads.morison import LinearWave, pile_load
from simcore.simulation.model import supported_structure

G, WATER = 9.80665, 1025.0
TURBINE = {
    "turbine": {
        "mass": 178e3,
        "nacelle": {"area": 16.0, "drag": 1.2},
        "rotor": {"radius": [2.0, 50.0], "chord": [3.5, 1.0], "drag": 1.3},
    },
    "substructure": {"elevation": [0.0, 45.0], "diameter": [6.0, 6.0], "thickness": [0.06, 0.06], "drag": 0.6},
    "tower": {"elevation": [45.0, 115.0], "diameter": [6.0, 3.5], "thickness": [0.04, 0.02], "drag": 0.6},
    "damping": {"ratios": [0.01, 0.01]},
    "foundation": {"type": "fixed", "water_depth": 30.0},
}


def derived(changes=None, **settings):
    turbine = simcore.Case.from_dict(TURBINE).replace(changes or {})
    case = simcore.load_case("genkai-sea", {f"combination.{name}": value for name, value in settings.items()})
    return simcore.combine(case, turbine=turbine, samples=1000)


def largest(drag, inertia):
    """The peak of drag·cos θ|cos θ| + inertia·sin θ."""
    return inertia if inertia >= 2 * drag else drag + inertia**2 / (4 * drag)


@given(st.floats(0.5, 15), st.floats(4, 18), st.floats(5, 80), st.floats(0.3, 10))
def test_morison_has_its_closed_form(height, period, depth, diameter):
    wave = LinearWave(height, period, depth)
    k, kd = wave.number, wave.number * depth
    assert G * k * math.tanh(kd) == pytest.approx((2 * math.pi / period) ** 2)
    inertia = WATER * G * 1.8 * math.pi * diameter**2 / 8 * height * math.tanh(kd)
    drag = WATER * G * 0.9 * diameter * height**2 / 16 * (1 + 2 * kd / math.sinh(2 * kd))
    inertia_arm = depth - (math.cosh(kd) - 1) / (k * math.sinh(kd))
    drag_arm = (2 * kd**2 + 2 * kd * math.sinh(2 * kd) + 1 - math.cosh(2 * kd)) / (2 * k * (2 * kd + math.sinh(2 * kd)))
    load = pile_load(wave, lambda z: np.full_like(z, diameter), drag=0.9, inertia=1.8, density=WATER, stretched=False)
    assert load.shear == pytest.approx(largest(drag, inertia), rel=1e-5)
    assert load.moment == pytest.approx(largest(drag * drag_arm, inertia * inertia_arm), rel=1e-5)


def stretched_moment(height, period, depth, diameter):
    omega = 2 * math.pi / period
    k = optimize.brentq(lambda k: G * k * math.tanh(k * depth) - omega**2, 1e-4, 5)

    def moment(phase):
        surface = depth + height / 2 * math.cos(phase)

        def load(z):
            speed = omega * height / 2 * math.cosh(k * z * depth / surface) / math.sinh(k * depth)
            u, rate = speed * math.cos(phase), -omega * speed * math.sin(phase)
            return z * WATER * (2 * math.pi * diameter(z) ** 2 / 4 * rate + diameter(z) * u * abs(u) / 2)

        return integrate.quad(load, 0, surface)[0]

    return max(map(moment, np.linspace(0, 2 * math.pi, 1441)))


def test_a_tapered_pile_is_loaded_to_the_moving_surface():
    load = pile_load(LinearWave(10, 11, 25), lambda z: 7 - 0.1 * z, drag=1, inertia=2, density=WATER)
    assert load.moment == pytest.approx(stretched_moment(10, 11, 25, lambda z: 7 - 0.1 * z), rel=1e-5)


def test_the_derived_effects_are_the_seabed_moments(tmp_path):
    result = derived(morison={"period": 12.0})
    pair = result.summary["rules"]["iec"]
    wave = stretched_moment(1.86 * pair["wave_height"], 12, 30, lambda z: 6.0)
    assert pair["wave_effect"] == pytest.approx(wave, rel=1e-4)
    modes = supported_structure(result.case, ("fore-aft", "side-to-side")).modes
    assert pair["wind_effect"] == pytest.approx(peak_moment(result.case, modes, 0.0, pair["wind_speed"] * 8.5**0.1))
    assert 1.0 < result.case.combination.wave.exponent < 1.5
    assert 2.0 < result.case.combination.wind.exponent < 2.3
    assert result.reference["total"].unit == "N·m"
    assert not any("breaks" in message for message in result.warnings)

    again = simcore.combine(simcore.load_result(result.save(tmp_path / "run.h5")).case)
    assert again.reference["total"].value == pytest.approx(result.reference["total"].value)
    assert again.warnings == result.warnings


def test_speeds_at_the_hub_are_not_raised_again():
    low, hub = derived(), derived(wind_height=85.0)
    ratio = low.tables["turbine"]["wind_moment"][-1] / hub.tables["turbine"]["wind_moment"][-1]
    assert ratio == pytest.approx(8.5**0.2, rel=0.04)


def test_a_missing_nacelle_warns():
    assert any("turbine.nacelle" in message for message in derived({"turbine.nacelle": None}).warnings)


def test_breaking_waves_warn():
    assert any("breaks" in message for message in derived({"foundation.water_depth": 12.0}).warnings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"foundation.water_depth": 0.0}, "water_depth"), ({"turbine.rotor": None}, "turbine.rotor")],
)
def test_an_unsuitable_turbine_is_refused(changes, message):
    with pytest.raises(simcore.InputError, match=message):
        derived(changes)


def test_a_monopile_in_soil():
    case = simcore.load_case("genkai-sea", {"combination.morison.period": 10.0})
    pair = simcore.combine(case, turbine="monopile-3mw", samples=1000).summary["rules"]["iec"]
    wave = stretched_moment(1.86 * pair["wave_height"], 10, 12.8, lambda z: 5.8)
    assert pair["wave_effect"] == pytest.approx(wave, rel=1e-4)


def test_loads_that_the_wind_moment_leaves_out_are_warned_of():
    assert not any("Across-wind" in text or "the static" in text for text in derived().warnings)
    assert any("static 8.73 MN·m" in text for text in derived({"turbine.eccentricity": -5.0}).warnings)
    feathered = {"turbine.control": "pitch", "turbine.rotor.drag": None, "turbine.rotor.polar": {"max_drag": 1.4}}
    storm = {"wind": {"terrain": "I", "hub_speed": 50.0, "yaw_degrees": 15.0}}
    assert any("Across-wind load is left out" in text for text in derived(feathered | storm).warnings)


def test_the_static_wave_says_how_far_off_it_is():
    result = simcore.combine("genkai-sea", turbine="iea-15mw", samples=1000)
    errors = result.summary["static_wave_error"]
    table = result.tables["turbine"]
    height = float(table["wave_height"][-1])
    sea = {"significant_height": height, "peak_period": 11.1 * math.sqrt(height / G), "duration": 10_800.0}
    case = simcore.load_case("iea-15mw", {"wind": None, "sea": sea | {"wave_heading_degrees": 90.0}})
    dynamic = spectral(case, supported_structure(case, ("fore-aft", "side-to-side")).modes)["seabed_moment"]
    assert errors["lowest"][-1] == pytest.approx(table["wave_moment"][-1] / dynamic - 1, abs=0.005)
    # A separate prototype simulated −35% in the 50-year sea and −54% in the 2-year sea, with γ = 3.3.
    assert [errors["lowest"][-1], errors["lowest"][0]] == pytest.approx([-0.35, -0.54], abs=0.05)
    assert any("static wave's moment is off by" in text for text in result.warnings)


def test_dynamic_effects_are_those_of_the_sea_study():
    sea = {"significant_height": 1.0, "peak_period": 5.0, "duration": 120.0, "samples": 4, "current": 0.5}
    wind = {"terrain": "I", "hub_speed": 1.0, "duration": 120.0, "tower_points": 4, "blade_points": 2}
    result = derived({"sea": sea, "wind": wind, "damping.ratios": [0.05, 0.05]}, dynamic=True, morison={"period": 10.0})
    table, pair = result.tables["turbine"], result.summary["most_probable"]

    def simulated(height, speed=None):
        changes = {"sea.significant_height": height, "sea.peak_period": 10.0, "wind.hub_speed": (speed or 1) * 8.5**0.1}
        return simcore.sea(result.case.replace(changes), wind=bool(speed)).reference["seabed_moment"].value

    assert table["wave_moment"][-1] == pytest.approx(simulated(float(table["wave_height"][-1])), rel=1e-6)
    assert result.reference["total"].value == pytest.approx(
        simulated(pair["wave_height"], pair["wind_speed"]), rel=0.02
    )
    assert 0.7 < result.summary["coincidence"] < 0.97
