"""The tabulated rotor at rest, its control law and its steady curves."""

import numpy as np
import pytest

import simcore
from simcore.loads.rotor.law import demanded_torque
from simcore.loads.rotor.statics import in_uniform_wind
from simcore.loads.rotor.steady import control_law, steady_curves
from simcore.loads.running_rotor import rotor_air


@pytest.fixture(scope="module")
def case():
    return simcore.load_case("nrel-5mw")


@pytest.mark.parametrize(
    ("wind", "rpm", "pitch"), [(5.0, 7.4, 0.0), (11.0, 11.9, 0.0), (18.0, 12.1, 14.3), (24.0, 12.1, 21.5)]
)
def test_the_tables_give_the_root_of_blade_element_momentum(case, wind, rpm, pitch):
    stiff = {f"blade.{way}_stiffness": [1e14] * 15 for way in ("flap", "edge")}
    rotor = case.turbine.rotor.replace(stiff)
    air = rotor_air(rotor, simcore.Operation(wind_speed=wind, rpm=rpm, pitch_degrees=pitch), 90.0)
    in_plane, axial = 3 * np.cos(np.radians(2.5)) * air.force.mean(axis=0).T
    loads = in_uniform_wind(rotor, 1.225, 90.0).loads(wind, rpm * np.pi / 30, np.radians(pitch))
    assert (loads.thrust, loads.torque) == pytest.approx((axial.sum(), -in_plane @ air.radius), rel=0.006)


def test_the_curves_respect_betz_the_rating_and_the_speed_range(case):
    curves = steady_curves(case)
    above = curves.wind > curves.rated_wind + 0.1
    assert (curves.power / 0.944 < 16 / 27 * 1.225 / 2 * np.pi * 63**2 * curves.wind**3).all()
    assert curves.power[above] == pytest.approx(5e6) and curves.rpm[above] == pytest.approx(12.1)
    assert (np.diff(curves.pitch_degrees[above]) > 0).all() and (np.diff(curves.rpm) >= 0).all() and curves.rpm[0] > 6.9
    assert curves.wind[curves.thrust.argmax()] == pytest.approx(curves.rated_wind, abs=0.01)


def test_the_torque_has_no_jump_from_rest_to_overspeed(case):
    law = control_law(case, 0.32)
    torques = np.array([demanded_torque(law, speed, False) for speed in np.linspace(0, 1.6, 3000)])
    assert np.abs(np.diff(torques)).max() < 0.01 * torques.max()


def test_peak_shaving_caps_the_thrust_for_a_little_power(case):
    plain, shaved = steady_curves(case), steady_curves(case.replace({"turbine.controller.peak_shaving": 0.8}))
    assert shaved.thrust.max() == pytest.approx(0.8 * plain.thrust.max(), rel=0.01)
    kept = np.interp(np.arange(3, 26), shaved.wind, shaved.power) / np.interp(np.arange(3, 26), plain.wind, plain.power)
    assert 0.9 < kept.min() < 0.99 and kept[[0, -1]] == pytest.approx(1.0)


def test_a_softer_tower_gets_a_slower_controller(case):
    stiff, soft = control_law(case, 0.3), control_law(case, 0.15)
    assert (soft.kp / stiff.kp, soft.ki / stiff.ki) == pytest.approx((0.5, 0.25))
