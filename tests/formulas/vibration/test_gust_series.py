"""The strips' forces as Hermite series, and the tails that follow, against closed forms."""

import numpy as np
import pytest
from scipy.special import ndtri

import simcore
from simcore.formulas.vibration.gust_forces import POWERS, force_series, force_spectra, gust_spectra
from simcore.formulas.vibration.tails import gaussian_levels
from simcore.loads.storm import HUB, storm_of

STORM = storm_of(simcore.load_case("stall-400kw", {"wind.lateral_ratio": 0.0, "wind.terrain": "II"}))


def test_drag_is_quadratic_in_the_gust():
    mean, series = force_series(STORM)
    intensity = STORM.sigma[0, HUB] / STORM.speed[HUB]
    steady = STORM.strips.force(STORM.speed[:, None] * STORM.projections[0])[HUB, 0]
    expected = [{(1, 0): 2 * intensity, (2, 0): intensity**2}.get(tuple(powers), 0.0) for powers in POWERS]
    assert mean[2 * HUB] == pytest.approx(steady * (1 + intensity**2))
    assert series[2 * HUB] / steady == pytest.approx(expected, abs=1e-9)


def test_the_spectra_hold_the_covariance_of_quadratic_drag():
    series, part = force_series(STORM)[1], STORM.turbulence[0]
    firsts = part.bands() + 1
    spectra = force_spectra(STORM, series, firsts, gust_spectra(STORM, firsts, part.banded()[0]))
    correlation = np.tensordot(part.weights[:2000], part.coherence(part.frequencies[:2000], STORM.distances[HUB]), 1)
    correlation[HUB] = 1.0
    linear, square = (series[2 * HUB, term] * series[:, term] for term in (0, 2))
    expected = linear * correlation.repeat(2) + 2 * square * correlation.repeat(2) ** 2
    assert spectra.sum(axis=0)[2 * HUB] == pytest.approx(expected, rel=0.01, abs=1e-3)


def test_the_tails_are_those_of_their_model():
    levels = np.tile([1.5, 2.5, 3.5], (2, 1))
    assert gaussian_levels(np.array([0.8, 0, 0, 0, 0]), levels) == pytest.approx(levels, abs=1e-3)
    linear, rest = np.random.default_rng(1).standard_normal((2, 2_000_000))
    response = 0.9 * linear + 0.1 * (linear**2 - 1) + np.sqrt(0.13 + 0.04 * linear**2) * rest
    passed = [[np.mean(sign * response > level) for level in levels[0]] for sign in (1, -1)]
    assert gaussian_levels(np.array([0.9, 0.1, 0, 0, 0.2]), levels) == pytest.approx(-ndtri(passed), abs=0.05)
