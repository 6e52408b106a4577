import math

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.stats import kurtosis, skew

import simcore
from simcore.formulas.weather import gust_tables, wind
from simcore.formulas.weather.gust_response import GallopingError, gust_response
from simcore.formulas.weather.peak_factors import davenport_peak, gaussian_peak, hermite_peak
from simcore.formulas.weather.sway import first_sway, rayleigh_sway
from simcore.loads.storm import ACROSS, ALONG, storm_of
from simcore.loads.turbulence import GustField
from simcore.notices import collect_warnings
from simcore.simulation.model import parked_structure

PURE_DRAG = {"turbine.rotor.polar": None, "turbine.rotor.drag": 1.3, "wind.lateral_ratio": 0}


def build(changes=(), name="stall-400kw"):
    with collect_warnings():
        case = simcore.load_case(name, dict(changes))
        return case, parked_structure(case).modes


@pytest.mark.parametrize(
    ("terrain", "mean", "std", "damping", "ratio", "rate", "rigid_skewness", "factors"),
    [  # from a separate one-mode program; moments in kN·m; factors by Eq. 17, Table 1 and the building law
        ("I", 3900, 1275, 0.0159, 0.98, 0.594, 0.35, (2.21, 2.24, 1.83)),
        ("II", 2898, 1080, 0.0137, 0.92, 0.574, 0.42, (2.41, 2.51, 2.03)),
        ("III", 2093, 893, 0.0116, 0.85, 0.548, 0.50, (2.65, 2.83, 2.15)),
        ("IV", 1338, 680, 0.0092, 0.75, 0.507, 0.63, (3.04, 3.33, 2.41)),
    ],
)
def test_worked_values(terrain, mean, std, damping, ratio, rate, rigid_skewness, factors):
    case, modes = build(PURE_DRAG | {"wind.terrain": terrain})
    response = gust_response(case, modes)
    load = response.load("moment", 0.0)
    found = (load.mean / 1e3, load.std / 1e3, response.aerodynamic_damping(ALONG), load.resonance_ratio)
    assert found == pytest.approx((mean, std, damping, ratio), rel=5e-3)
    assert (load.crossings / 600, load.rigid_moments()[0]) == pytest.approx((rate, rigid_skewness), abs=0.005)
    formulas = (wind.non_gaussian, gust_tables.gust_table, gust_tables.building_law)
    assert [f(case, modes)["base_moment"] / load.mean for f in formulas] == pytest.approx(factors, abs=0.006)


def test_background_cumulants_match_sampled_forces_on_a_rigid_tower():
    case, modes = build(PURE_DRAG | {"wind.terrain": "IV", "wind.sample_step": 0.5, "wind.tower_points": 4})
    storm, load = storm_of(case), gust_response(case, modes).load("moment", 0.0)
    (gusts,) = GustField(storm.turbulence[:1], storm.strips.position).records(1, range(400), 400)
    steady = np.sum(storm.strips.force(storm.speed[:, None] * storm.projections[ALONG]) * storm.projections[ALONG], 1)
    relative = 1 + (storm.sigma[ALONG] / storm.speed)[:, None] * gusts[::4]
    moment = np.einsum("s,tsr->tr", steady * storm.strips.position[:, 2], relative**2).ravel()
    assert (moment.mean(), moment.std()) == pytest.approx((load.mean, load.background), rel=0.015)
    assert skew(moment) == pytest.approx(load.rigid_moments()[0], abs=0.04)
    assert kurtosis(moment, fisher=False) == pytest.approx(load.rigid_moments()[1], abs=0.15)


@given(st.floats(10, 1e4), st.floats(0.01, 1))
def test_peak_factors(crossings, skewness):
    assert hermite_peak(crossings, 0.0) == pytest.approx(math.sqrt(2 * math.log(crossings)))
    assert hermite_peak(crossings, 0.0, mean_maximum=True) == pytest.approx(davenport_peak(crossings))
    assert (
        gaussian_peak(crossings)
        < hermite_peak(crossings, skewness)
        < hermite_peak(crossings, skewness, mean_maximum=True)
    )


def test_hermite_peak_by_hand():
    # α₄ = 5 gives q = 2, h₃ = 0.1, h₄ = 1/18, κ = 0.98128, ν′T = 292.09 and β = 3.36958.
    assert hermite_peak(300, 0.8, 5.0) == pytest.approx(0.98128 * (3.36958 + 1.03541 + 1.56387), rel=1e-4)


def test_rayleigh_frequency_of_a_uniform_cantilever():
    """Its own-weight shape gives ω² = 162/13 EI/mL⁴."""
    tube = {"elevation": [0, 50], "mass_per_length": [800] * 2, "bending_stiffness": [2e10] * 2, "elements": 200}
    case, modes = build({"tower": tube, "turbine.mass": 0})
    sway = rayleigh_sway(case, modes)
    assert 2 * np.pi * sway.frequency == pytest.approx(0.92 * math.sqrt(162 / 13 * 2e10 / 800 / 50**4), rel=1e-4)
    x = sway.elevation / 50
    assert sway.shape == pytest.approx(x**2 * (6 - 4 * x + x**2) / 3, abs=1e-4)


def test_rayleigh_mode_is_near_the_beams():
    case, modes = build({"tower.element": "euler"})
    exact, sway = first_sway(modes), rayleigh_sway(case, modes, 1.0)
    assert exact.frequency < sway.frequency < 1.003 * exact.frequency
    assert (sway.mass, sway.moment[0]) == pytest.approx((exact.mass, exact.moment[0]), rel=0.02)


def test_peak_moment_about_any_elevation_and_speed():
    case, modes = build(name="iea-15mw")
    hub_speed = storm_of(case).speed[0]
    assert wind.peak_moment(case, modes, 45.0, hub_speed) == pytest.approx(
        wind.non_gaussian(case, modes)["base_moment"]
    )
    response = gust_response(case, modes)
    seabed, surface, shear = response.load("moment", 0), response.load("moment", 30), response.load("shear", 30)
    assert seabed.mean == pytest.approx(surface.mean + 30 * shear.mean)
    assert 4 < wind.peak_moment(case, modes, 0.0, 50) / wind.peak_moment(case, modes, 0.0, 25) < 4.6
    with pytest.raises(simcore.InputError, match="in the ground"):
        wind.peak_moment(case, modes, -5.0)


def test_the_sea_surface_is_the_winds_ground():
    on_land, _ = build(name="nrel-5mw")
    at_sea = on_land.replace({"tower.elevation": [20, 107.6], "turbine.hub_height": 110, "foundation.water_depth": 20})
    assert storm_of(at_sea).speed == pytest.approx(storm_of(on_land).speed)


def test_den_hartogs_criterion_sets_the_onset_of_galloping():
    polar = {"angle_degrees": [-180, 0, 30, 150, 180], "lift": [0, 0, 4.5, -4.5, 0], "drag": [0.5] * 5}
    rotor = {"blades": 1, "radius": [1, 15], "chord": [2, 2], "polar": polar}
    changes = {"turbine.rotor": rotor, "turbine.nacelle": None, "tower.drag": 0}
    wind_table = {"shear_exponent": 0, "intensity": 0.01}
    _, modes = build(changes)
    sway = first_sway(modes)
    onset = 4 * np.pi * sway.frequency * sway.mass * 0.008 / (0.61 * 28 * (9 / np.radians(120) - 0.5))
    stable, _ = build(changes | {"wind": wind_table | {"hub_speed": 0.99 * onset}})
    assert gust_response(stable, modes).aerodynamic_damping(ACROSS) == pytest.approx(-0.99 * 0.008, rel=2e-3)
    with pytest.raises(GallopingError):
        wind.peak_moment(stable, modes, 0.0, 1.01 * onset)


def test_coefficients_can_be_refitted():
    case, modes = build()
    formulas = {formula.name: formula for formula in wind.built_in(case)}
    assert formulas["non-gaussian"].coefficients == {"skewness_constant": 1.3}
    ratio = gust_response(case, modes).load("moment", 0.0).resonance_ratio
    published, none = (formulas["non-gaussian"](case, modes, skewness_constant=c)["skewness"] for c in (1.3, 0.0))
    assert none / published == pytest.approx(1.3 * ratio**2 + 1)
    raised = formulas["gust-table"](case, modes, stall_low_iii=4.2, pitch_low_iii=9.0)
    assert raised["base_moment"] / raised["base_moment_mean"] == pytest.approx(4.1 + (2.1 - 4.1) * 16 / 60)


def test_the_table_is_not_extrapolated_to_high_damping():
    with collect_warnings() as warnings:
        usual, damped = (gust_tables.gust_table(*build({"damping.ratios": [ratio, 0.025]})) for ratio in (0.008, 0.02))
    assert damped == pytest.approx(usual)
    assert len(warnings) == 1
