"""The peak's distribution against closed forms, and against Gaussian noise that is filtered here."""

import numpy as np
import pytest
from scipy.integrate import trapezoid
from scipy.signal import cont2discrete, lfilter

import simcore
from simcore.case.loads.earthquake import Envelope
from simcore.formulas.vibration.clumps import LEVELS, RANKS, log_chances
from simcore.formulas.vibration.envelope import Course, effective_duration
from simcore.formulas.vibration.frequencies import frequency_cells
from simcore.formulas.vibration.ground import ground_spectrum
from simcore.formulas.vibration.peaks import peaks_of
from simcore.formulas.vibration.shaking import BAND, Shaken, Shaking

EARTHQUAKE = simcore.load_case("onshore-2mw").earthquake
STEP, SAMPLES, RECORDS = 0.02, 4096, 600


def shape(envelope, time):
    return np.minimum(time / envelope.rise, 1) ** 2 * np.exp(-envelope.decay * np.maximum(time - envelope.hold, 0))


def test_independent_points_and_one_clump_are_exact():
    independent = np.tile(np.append(np.ones(RANKS), 50.0), (len(LEVELS), 1))
    clump = np.tile(np.append(1.0, np.full(RANKS, 50.0)), (len(LEVELS), 1))
    assert np.exp(log_chances(independent))[:6] == pytest.approx(50, rel=0.03)
    assert np.exp(log_chances(np.ones_like(clump)))[:6] == pytest.approx(1, abs=0.03)
    assert (log_chances(clump)[:6] < 0.6).all()  # their correlation is 0.995


class OneClump:
    """Each column is one complex amplitude, with this covariance."""

    reach = 6.0

    def __init__(self, covariance, mean=(0.0, 0.0)):
        self.matrix, self.mean = np.array(covariance, complex), np.array(mean)

    def covariance(self, points):
        return self.matrix[points[:, :, None], points[:, None]]

    def chances(self, points, weights, sides):
        return np.zeros((*weights.shape[:2], len(range(2)[sides]), len(LEVELS)))

    def gaussian_levels(self, points, directions, standardised):
        return standardised


RAYLEIGH = np.sqrt(np.pi / 2)


@pytest.mark.parametrize(
    ("covariance", "mean"),
    [
        ([[1, 0], [0, 0]], RAYLEIGH),
        ([[0.36, 0.48], [0.48, 0.64]], RAYLEIGH),  # the same line, turned
        ([[1, 1j], [-1j, 1]], RAYLEIGH),  # a circle
    ],
)
def test_the_resultant_of_one_clump(covariance, mean):
    assert peaks_of(OneClump(covariance), {"": np.array([[0, 1]])})[""].mean == pytest.approx(mean, rel=0.02)


def test_the_long_axis_of_a_random_ellipse():
    first, second = np.random.default_rng(1).standard_normal((2, 200_000, 2)) @ [1, 1j]
    axes = (np.abs(first + 1j * second) + np.abs(first - 1j * second)) / 2
    peak = peaks_of(OneClump(np.eye(2)), {"": np.array([[0, 1]])})[""]
    assert [peak.quantile(share) for share in (0.5, 0.95)] == pytest.approx(np.quantile(axes, (0.5, 0.95)), rel=0.01)


def test_a_rayleigh_peak_has_its_scatter_and_quantiles_above_a_steady_load():
    peak = peaks_of(OneClump([[4]], [-30.0]), {"": np.array([[0]])})[""]
    assert peak.mean == pytest.approx(30 + 2 * RAYLEIGH, rel=1e-4)
    assert peak.std == pytest.approx(2 * np.sqrt(2 - np.pi / 2), rel=0.01)
    assert peak.quantile(0.85) == pytest.approx(30 + 2 * np.sqrt(-2 * np.log(0.15)), rel=1e-3)


def test_places_that_move_alike_count_once_and_others_nearly_twice():
    places = {"": np.array([[0], [1]])}
    assert peaks_of(OneClump([[1, 1], [1, 1]]), places)[""].mean == pytest.approx(RAYLEIGH, rel=0.01)
    assert peaks_of(OneClump(np.eye(2)), places)[""].mean == pytest.approx(RAYLEIGH * (2 - 0.5**0.5), rel=0.04)


@pytest.mark.parametrize("keys", [{}, {"rise": 2, "hold": 2}, {"decay": 0}, {"hold": 120}, {"rise": 120, "hold": 120}])
def test_the_closed_forms_of_the_envelope_match_quadrature(keys):
    envelope, pole, omegas = Envelope(**keys), np.array([-0.01 + 2j]), np.array([0.5, 2.001, 3.0])
    course = Course(envelope)
    for end, gathered in zip(course.times, course.gathered(pole, omegas), strict=True):
        time = np.linspace(0, end, 20001)
        kernel = np.exp(np.outer(pole - 1j * omegas, end - time))
        assert gathered[0] == pytest.approx(trapezoid(kernel * shape(envelope, time), time), rel=2e-3, abs=1e-3)
    time = np.linspace(0, envelope.duration, 20001)
    taper = np.sin(np.pi / 2 * np.minimum((envelope.duration - time) / 4, 1)) ** 2
    assert effective_duration(envelope) == pytest.approx(
        trapezoid((taper * shape(envelope, time)) ** 2, time), rel=0.01
    )


@pytest.fixture(scope="module")
def noise():
    """Gaussian records with the ground spectrum, under the envelope."""
    omegas = 2 * np.pi * np.fft.rfftfreq(SAMPLES, STEP)
    amplitudes = SAMPLES / 2 * np.sqrt(ground_spectrum(EARTHQUAKE).power(omegas, omegas[1:]))
    draws = np.random.default_rng(3).standard_normal((RECORDS, len(amplitudes), 2)) @ [1, 1j]
    return np.fft.irfft(np.pad(draws * amplitudes, ((0, 0), (1, 0)))) * shape(
        EARTHQUAKE.envelope, STEP * np.arange(SAMPLES)
    )


def filtered(noise, modes):
    total = 0.0
    for period, damping, share in modes:
        omega = 2 * np.pi / period
        numerator, denominator, _ = cont2discrete(([omega**2], [1, 2 * damping * omega, omega**2]), STEP, "foh")
        total += share * lfilter(numerator[0], denominator, noise)
    return total


def shaken(modes, planes):
    spectrum, (periods, damping, shares) = ground_spectrum(EARTHQUAKE), np.transpose(modes)
    natural = 2 * np.pi / periods
    poles = natural * (1j * np.sqrt(1 - damping**2) - damping)
    edges, omegas = frequency_cells(poles, BAND, 0.08, 0.04)
    gains = (natural**2 / (natural**2 - omegas[:, None] ** 2 + 2j * damping * natural * omegas[:, None])) @ shares
    residues, power = shares * natural**2 / (2j * poles.imag), spectrum.power(edges, omegas)
    gains, residues, drives = np.outer(planes, gains), np.outer(planes, residues), np.ones((len(poles), len(omegas)))
    return Shaken(spectrum.course, edges, omegas, power, gains, poles, residues, drives)


@pytest.mark.parametrize(
    "modes",
    [[(2.0, 0.002, 1)], [(0.6, 0.01, 1)], [(5.0, 0.1, 1)], [(3.0, 0.005, 1), (0.5, 0.02, -0.2)]],
    ids=["light", "short", "damped", "two modes"],
)
def test_peaks_match_filtered_gaussian_noise(noise, modes):
    first = filtered(noise, modes)
    second, steady = 0.8 * np.roll(first, 1, axis=0), 3 * first.std()
    process = Shaking([shaken(modes, [1, 0, 1]), shaken(modes, [0, 0.8, 0])], np.array([0, 0, steady]))
    wanted = {"one": np.array([[0]]), "resultant": np.array([[0, 1]]), "offset": np.array([[2, 1]])}
    simulated = (np.abs(first), np.hypot(first, second), np.hypot(first + steady, second))
    for peak, records in zip(peaks_of(process, wanted).values(), simulated, strict=True):
        assert peak.mean == pytest.approx(records.max(axis=1).mean(), rel=0.04)
        assert peak.quantile(0.85) == pytest.approx(np.quantile(records.max(axis=1), 0.85), rel=0.05)


@pytest.mark.parametrize("period", [0.5, 1.5, 4.0])
def test_the_ground_spectrum_gives_the_design_spectrum(noise, period):
    peaks = np.abs(filtered(noise, [(period, 0.05, 1)])).max(axis=1)
    assert peaks.mean() == pytest.approx(simcore.design_spectrum(EARTHQUAKE)(period), rel=0.035)
