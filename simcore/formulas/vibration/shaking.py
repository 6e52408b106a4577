"""The response to stationary noise under an envelope a(t), by evolutionary spectra.

A harmonic a(t) exp(iωt) gives the response y(t, ω) exp(iωt), in closed form. Its variance is ∫ G |y|² dω.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.formulas.vibration.clumps import LEVELS, SIDES, branch_sizes, log_chances
from simcore.formulas.vibration.envelope import Course
from simcore.formulas.vibration.frequencies import lagged

BAND = (2 * np.pi / 24, 2 * np.pi * 45)  # rad/s, outside which matched waves hold nothing
_ANCHORS = np.array([1, 3, 5]) / 6
# A tree has no correlation between neighbouring branches, so with a power of 1 it puts the few clumps of an earthquake
# up to 11% too high. With this one, single modes and pairs have on average the peaks of simulated Gaussian noise.
_JOINING_POWER = 0.75
_RINGING_BAND = 0.2  # of a mode's frequency
_ENVELOPE_BAND = 2.0  # rad/s


@dataclass(frozen=True, eq=False)
class Shaken:
    """The outputs under one component of the ground motion. Near its `poles`, a gain is residue × drive/(iω − λ)."""

    course: Course
    edges: Array  # of the cells of frequency, in rad/s
    omegas: Array
    power: Array  # the variance of the ground's acceleration in each cell, where a = 1
    gains: Array  # [column, frequency], for a steady harmonic
    poles: Array  # those that ring or are slow to follow the envelope
    residues: Array  # [column, pole]
    drives: Array  # [pole, frequency]

    @cached_property
    def parts(self) -> tuple[Array, Array]:
        """y = Σ residue × ringing [time, pole, frequency] + a × smooth [column, frequency].

        The first part rings on at its pole, and holds the response within a band about it. The second follows its
        harmonic, and has no resonance left in it. That gives the correlation at any lag from few frequencies.
        """
        rates = self.poles[:, None] - 1j * self.omegas
        band = (_RINGING_BAND * np.abs(self.poles) - 2 * self.poles.real)[:, None]
        # Far from its resonance a mode follows the envelope at once, and may cancel against others.
        drives = self.drives / (1 + (rates.imag / (band + _ENVELOPE_BAND)) ** 6)
        ahead = drives / (rates + band)
        ringing = self.course.gathered(self.poles, self.omegas) * drives.astype(np.complex64)
        ringing += self._strength * ahead.astype(np.complex64)
        return ringing, (self.gains - self.residues @ (ahead - drives / rates)).astype(np.complex64)

    @cached_property
    def _strength(self) -> Array:
        return self.course.strength.astype(np.float32)[:, None, None]

    def response(self, residues: Array, smooth: Array) -> Array:
        """y [time, row, frequency] of the outputs with these rows of `residues` and of the smooth part."""
        return residues.astype(np.complex64) @ self.parts[0] + self._strength * smooth

    def of_columns(self, columns: Array | slice) -> Array:
        return self.response(self.residues[columns], self.parts[1][columns])

    def statistics(self, points: Array, weights: Array) -> tuple[Array, Array, Array]:
        """Of the sums of `points` with `weights` [point, probe, component], each as [time, sum, ...]:

        the spectral moments λ₀ and λ₂, the covariance with the sum at each later lag, and each pole's variance.
        """
        residues, smooth = (
            np.concatenate(weights @ values[points], dtype=np.complex64) for values in (self.residues, self.parts[1])
        )
        response = self.response(residues, smooth)
        weighted = response.conj() * self.power.astype(np.float32)
        moments = (weighted * response).real @ np.column_stack((self.omegas**0, self.omegas**2)).astype(np.float32)
        by_pole = weighted @ self.parts[0].transpose(0, 2, 1) * residues
        rung, followed = self._lagged
        later = by_pole @ rung
        background = (weighted * smooth).reshape(-1, len(self.omegas)) @ followed
        later[..., : followed.shape[1]] += self._strength * background.reshape(*later.shape[:2], -1)
        return moments, later, by_pole.real

    @cached_property
    def _lagged(self) -> tuple[Array, Array]:
        lags = self.course.lags
        rung = np.exp(np.outer(self.poles, lags))
        # What follows its harmonic is forgotten within a few of the longest periods.
        return np.where(np.abs(rung) < 1e-9, 0, rung).astype(np.complex64), lagged(
            self.edges, self.omegas, lags[lags < 16]
        )


class Shaking:
    """The `Process` of outputs under independent components of the ground motion."""

    reach = 6.0

    def __init__(self, components: Sequence[Shaken], mean: Array) -> None:
        self.components, self.mean, self.course = components, mean, components[0].course
        self.poles = np.concatenate([one.poles for one in components])
        # The largest variance of each column that `chances` has met, and of each pole's part in it.
        self.variance, self.ringing = np.zeros(len(mean)), np.zeros((len(mean), len(self.poles)))

    def covariance(self, points: Array) -> Array:
        """Each output's largest variance, with the correlations of the time at which the point is strongest."""
        size = points.shape[1]
        total = np.zeros((len(self.course.times), len(points), size, size), complex)
        for one in self.components:
            response = one.of_columns(points.ravel()).reshape(*total.shape[:3], -1)
            weighted = response.conj() * one.power.astype(np.float32)
            total += np.einsum("tpcf,tpef->tpce", response, weighted) if size < 3 else response @ weighted.mT
        variances = np.einsum("tpcc->tpc", total.real)
        strongest = variances.sum(axis=2).argmax(axis=0), np.arange(len(points))
        scale = np.sqrt(variances.max(axis=0) / np.maximum(variances[strongest], 1e-300))
        return total[strongest] * scale[:, :, None] * scale[:, None]

    def chances(self, points: Array, weights: Array, sides: slice) -> Array:
        moments, later, by_pole = zip(*(one.statistics(points, weights) for one in self.components), strict=True)
        variances, slopes = np.sum(moments, axis=0).T
        ringing = np.concatenate(by_pole, axis=-1).max(axis=0).reshape(*weights.shape[:2], len(self.poles))
        for probe, component in ((0, 0), (-1, -1)):  # These probes are the components themselves.
            columns, squares = points[:, component], weights[:, probe, component] ** 2
            self.variance[columns] = variances.max(axis=1).reshape(weights.shape[:2])[:, probe] / squares
            self.ringing[columns] = ringing[:, probe] / squares[:, None]
        sizes = self._branch_sizes(variances + 1e-30, slopes + 1e-30, np.abs(sum(later)).swapaxes(0, 1), SIDES[sides])
        return log_chances(sizes).reshape(*weights.shape[:2], -1, len(LEVELS))

    def gaussian_levels(self, points: Array, directions: Array, standardised: Array) -> Array:
        return standardised

    def _branch_sizes(self, variances: Array, slopes: Array, later: Array, sides: Array) -> Array:
        """Nₗ [row, side, level, rank]: the harmonic mean over three anchors in the strong part of the response.

        Each point counts with the weight exp(−u² (σ̂²/σ² − 1)/2), where σ̂ is the largest σ.
        """
        course, rows = self.course, np.arange(len(variances))[:, None, None, None]
        times, lags, edges = course.times, course.lags, course.lag_edges
        logs, rates = np.log(variances).astype(np.float32), (np.sqrt(slopes / variances) / np.pi).astype(np.float32)
        correlation = later * np.exp(-(logs[..., None] + course.between(logs, (times[:, None] + lags)[None])) / 2)
        weakness = np.minimum(logs.max(axis=1, keepdims=True) - logs, 20)  # ln σ̂²/σ²

        fine = np.linspace(times[0], times[-1], 200)[None]
        passed = np.cumsum(course.between(rates, fine) * np.exp(-2 * np.exp(course.between(weakness, fine))), axis=1)
        anchors = fine[0, np.sum(passed[:, None] < _ANCHORS[:, None] * passed[:, -1:, None], axis=-1)]
        others = anchors[..., None, None] + np.outer([-1, 1], lags)  # [row, anchor, earlier or later, lag]
        place = np.interp(np.minimum(others, anchors[..., None, None]), times, np.arange(len(times)) * (1 - 1e-9))
        lower, upper = (correlation[rows, place.astype(int) + step, np.arange(len(lags))] for step in (0, 1))
        with_anchor = (lower + place % 1 * (upper - lower)).reshape(*anchors.shape, 1, -1)

        density = course.between(rates, others) * ((others > times[0]) & (others < times[-1]))
        excess = np.expm1(course.between(weakness, others)).reshape(*anchors.shape, 1, 1, -1)
        weights = np.exp(np.maximum(excess * (-(LEVELS**2) / 2).astype(np.float32)[:, None], -40))
        own = 1 / (course.between(rates, anchors)[..., None] * sides)  # the lags that the anchor itself stands for
        spans = np.clip(edges[1:] - own[..., None], 0, np.diff(edges)) * sides[:, None] / 2
        points = (density[:, :, None] * spans[..., None, :]).reshape(*own.shape, 1, -1).astype(np.float32) * weights
        return 1 / np.mean(1 / branch_sizes(with_anchor, points, _JOINING_POWER), axis=1)
