import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.integrate import quad

from simcore.case.loads.wind import Wind
from simcore.loads.turbulence import GustField, components
from simcore.loads.wind_profile import wind_at

POINTS = np.array([[0, 0, 40.0], [0, 3, 44.0], [0, -12, 24.0]])
SPEED, RECORDS = 30.0, 240


def target(spectrum, component, f, distance):
    """Spectrum (unscaled) and root coherence at a 40 m hub, written out from their definitions."""
    if spectrum == "kaimal":
        length = (8.1, 2.7)[component] * 28
        shape = (1 + 6 * f * length / SPEED) ** (-5 / 3)
        return shape, np.exp(-12 * np.sqrt((f * distance / SPEED) ** 2 + (0.12 * distance / length) ** 2))
    length = (1, 0.33)[component] * 100 * np.sqrt(40 / 30)
    return (1 + 70.8 * (f * length / SPEED) ** 2) ** (-5 / 6), np.exp(-8 * f * distance / SPEED)


@pytest.mark.parametrize("spectrum", ["von-karman", "kaimal"])
def test_variance_spectrum_and_coherence_lie_within_sampling_error(spectrum):
    parts = components(Wind(spectrum=spectrum, sample_step=0.25), 40.0, SPEED)
    gusts = GustField(parts, POINTS).records(3, range(RECORDS), RECORDS)
    f = np.arange(1, 1200) / 600
    for component, values in enumerate(gusts):
        variance = values.astype(float).var(axis=0)
        assert np.all(np.abs(variance.mean(axis=1) - 1) < 4 * variance.std(axis=1) / np.sqrt(RECORDS))
        coefficients = np.fft.rfft(values.astype(float), axis=0)[1:-1] / len(values)
        for point, distance in ((0, 0.0), (1, 5.0), (2, 20.0)):
            shape, coherence = target(spectrum, component, f, distance)
            for other, expected in ((0, coherence), (point, np.ones_like(f))):
                ratio = 2 * (coefficients[:, point] * coefficients[:, other].conj()).real.mean(axis=1)
                ratio /= shape / shape.sum()
                scores = (ratio - expected) / np.sqrt((1 + expected**2) / 2 / RECORDS)
                assert np.abs(scores).max() < 5
                assert abs(scores.mean()) < 4 / np.sqrt(len(f))
                assert scores.std() == pytest.approx(1, abs=0.1)
    between = (gusts[0][:, 0] * gusts[1][:, 0]).mean(axis=0)
    assert abs(between.mean()) < 4 * between.std() / np.sqrt(RECORDS)


@pytest.mark.parametrize("spectrum", ["von-karman", "kaimal"])
def test_spectra_have_unit_variance_before_scaling(spectrum):
    part, _ = components(Wind(spectrum=spectrum), 40.0, SPEED)
    assert quad(lambda log_f: part._shape(np.exp(log_f)), -25, 25)[0] == pytest.approx(1, abs=1e-3)


def test_a_record_depends_only_on_the_seed_and_its_number():
    field = GustField(components(Wind(duration=60), 40.0, SPEED), POINTS)
    few, many, other = (field.records(*args, 8)[0] for args in ((1, range(2)), (1, range(8)), (2, range(2))))
    assert np.array_equal(few[..., :2], many[..., :2])
    assert not few[..., 2:].any()
    assert not np.allclose(few[..., 0], other[..., 0], atol=0.1)


def test_coincident_points_see_the_same_wind():
    (gusts, _) = GustField(components(Wind(duration=60), 40.0, SPEED), POINTS[[0, 1, 0]]).records(1, [0], 1)
    assert gusts[:, 2] == pytest.approx(gusts[:, 0], abs=1e-3)


@pytest.mark.parametrize(
    ("terrain", "speed", "intensity"),
    [("I", 47.62, 0.134), (2, 41.09, 0.158), ("iii", 34.88, 0.188), ("Ⅳ", 27.68, 0.239)],
)
def test_terrain_profiles(terrain, speed, intensity):
    mean, sigma = wind_at(Wind(basic_speed=34, terrain=terrain), np.array([36.0, 1.0, 5.0]), 36.0)
    assert (mean[0], sigma[0] / mean[0]) == (pytest.approx(speed, abs=0.005), pytest.approx(intensity, abs=5e-4))
    assert mean[1] == mean[2]


def test_iec_extreme_wind():
    mean, sigma = wind_at(Wind(hub_speed=50, spectrum="Kaimal"), np.array([45.0, 90.0]), 90.0)
    assert mean == pytest.approx([50 * 0.5**0.11, 50])
    assert sigma == pytest.approx([5.5, 5.5])


@given(st.floats(0.01, 0.4), st.floats(0.05, 0.4), st.floats(10, 300))
def test_a_table_of_a_power_law_is_that_power_law(exponent, intensity, height):
    law, rows = Wind(hub_speed=40, shear_exponent=exponent, intensity=intensity), np.array([10.0, 30.0, 100.0])
    speed, sigma = wind_at(law, rows, 50.0)
    table = Wind(profile={"height": list(rows), "speed": list(speed), "intensity": list(sigma / speed)})
    at = np.array([height])
    assert np.ravel(wind_at(table, at, 50.0)) == pytest.approx(np.ravel(wind_at(law, at, 50.0)))


@pytest.mark.parametrize("spectrum", ["von-karman", "kaimal"])
def test_the_ladder_of_factors_keeps_the_variance_and_the_coherence_of_every_harmonic(spectrum):
    field = GustField(components(Wind(spectrum=spectrum), 40.0, SPEED), POINTS)
    for component, factors in enumerate(field.factors):
        hub = (factors @ factors.transpose(0, 2, 1))[field.parts[0].rungs, 0]
        assert np.square(factors).sum(axis=2) == pytest.approx(1, abs=1e-6)
        for point, distance in ((1, 5.0), (2, 20.0)):
            error = np.abs(hub[:, point] - target(spectrum, component, np.arange(1, 6000) / 600, distance)[1])
            assert (error[:100].max() < 1e-6, error.max() < 0.002) == (True, True)
