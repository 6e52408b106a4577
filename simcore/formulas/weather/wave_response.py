"""The spectrum and the mean peak of a load in waves, from the modes.

A load is its static value plus what each mode adds: R = ∫ f ψ dz + Σ (Hⱼ − 1) Rⱼ ∫ f φⱼ dz. Here f is the force per
metre, ψ the load per unit of force at z, Hⱼ the mode's amplification and Rⱼ the load per unit of its modal force.
The force is Morison's, with the drag in Hermite polynomials of the Gaussian flow and the stretching to first order.
Those nonlinear terms are small, but their sums of frequencies reach a mode that the waves themselves miss.
Source: derived for simcore.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from simcore.arrays import Array
from simcore.formulas.weather.peak_factors import EULER
from simcore.loads.morison import gauss_points
from simcore.loads.sea_state import SeaState
from simcore.results.modes import Modes
from simcore.structure.chain import WATER_DENSITY

Kind = Literal["shear", "moment", "displacement"]

ANGLES = np.radians(np.arange(0, 360, 5))  # from the waves' heading; a resultant is the largest load towards any
_PHASES = np.linspace(0, np.pi, 61)  # from the crest to the trough
_LEAST_DAMPING = 1e-6
_STATIC, _FORE_AFT, _SIDEWAYS = range(3)


@dataclass(frozen=True, eq=False)
class Factors:
    """Corrections to the peak; theory has 1 for each."""

    peak: float
    clustering: float  # on the rate at which the envelope crosses a level
    stretching: float
    drag: float


@dataclass(frozen=True, eq=False)
class RandomLoad:
    """One load towards each of `ANGLES`, in N, N·m or m."""

    state: SeaState
    mean: Array
    std: Array
    # These two are complex: the real part goes with the surface, and the imaginary part is independent of it.
    gaussian_std: Array  # without the static parts of drag and stretching
    stretched_std: Array  # of the static inertia load that a rise of the surface by the whole depth would add
    crossings: Array  # up-crossings of the mean in a record
    bandwidth: Array  # q = √(1 − m₁²/m₀m₂)
    drag_weights: Array  # [point]: the static load per unit of v|v|
    stretched_drag_weights: Array
    flow_std: Array  # [point], m/s
    given_peak: Array | None  # the linear peak of given components

    def peak(self, other_mean: Array | float, other_std: Array | float, factors: Factors) -> Array:
        """The mean peak, the largest load on the circle of radius g in the plane of the surface and its slope.

        g = β + 0.5772/β, where β = √(2 ln N) and N counts the crossings of that level that start a cluster, by
        Vanmarcke's theory. Another load beside this one decides whether both signs can give the peak.
        """
        if self.given_peak is not None:
            return self.given_peak
        bias = np.abs(self.mean + other_mean) / np.maximum(np.hypot(self.std, other_std), 1e-300)
        sides, level = 1 + np.exp(-6 * bias), np.full_like(bias, 3.0)
        for _ in range(4):
            envelope = factors.clustering * math.sqrt(2 * math.pi) * self.bandwidth**1.2 * level
            level = np.sqrt(2 * np.log(np.maximum(-sides * self.crossings * np.expm1(-envelope / sides), math.e)))
        radius = factors.peak * (level + EULER / level)[:, None]
        crest, slope = radius * np.cos(_PHASES), radius * np.sin(_PHASES)
        rise = factors.stretching * crest * self.state.surface_std / self.state.depth
        linear = self.gaussian_std[:, None] + rise * self.stretched_std[:, None]
        inertia = crest * linear.real + slope * linear.imag
        levels = np.linspace(-1, 1, 41) * radius.max()
        flow = np.outer(levels, self.flow_std) + complex(*self.state.current)
        drag, added = (
            np.interp(crest, levels, flow * np.abs(flow) @ weights)
            for weights in (self.drag_weights, self.stretched_drag_weights)
        )
        return (inertia + factors.drag * ((drag + rise * added) * np.exp(-1j * ANGLES)[:, None]).real).max(axis=1)


class WaveResponse:
    """A sea state on the fore-aft and side-to-side modes, the first of which have this added damping."""

    def __init__(self, state: SeaState, modes: Modes, added_damping: Sequence[float] = (0.0, 0.0)) -> None:
        self.state, self.planes = state, (modes, modes.other_plane or modes)
        shares, weights = gauss_points(2 * state.point_count)
        self.z, lengths = shares * state.depth, weights * state.depth
        width, (velocity, inertia) = state.diameter(self.z), state.transfer(shares)
        variances = state.amplitudes**2 / 2
        self.flow_std = np.sqrt(variances @ velocity**2)
        self.drag = WATER_DENSITY * state.sea.drag / 2 * width * lengths
        self.inertia = WATER_DENSITY * np.pi / 4 * width**2 * lengths * inertia
        self.inertia_std = np.sqrt(variances @ np.abs(self.inertia) ** 2)
        self.hermite = _hermite_drag(self.flow_std, *state.current)
        self.linear = self.inertia + self.drag * self.hermite[1].real / np.maximum(self.flow_std, 1e-300) * velocity

        self.frequencies = np.arange(1, 3 * state.harmonics.max() + 1) / state.repeat_period
        self.products = _product_spectra(state, velocity @ (self.z * lengths), self.inertia @ self.z)
        self.used = [np.flatnonzero(plane.effective_mass_ratios > 1e-9) for plane in self.planes]
        self.shapes, self.amplification = [], []
        for plane, used, added in zip(self.planes, self.used, added_damping, strict=True):
            self.shapes.append(np.array([np.interp(self.z, plane.elevation, shape) for shape in plane.shapes[used]]))
            damping = plane.damping_ratios[used] + added * (used == np.argmin(plane.torsional))
            ratio = np.outer(self.frequencies, plane.periods[used])
            self.amplification.append(1 / (1 - ratio**2 + 2j * np.maximum(damping, _LEAST_DAMPING) * ratio) - 1)

    def lines(self, kind: Kind, elevation: float) -> tuple[Array, Array]:
        """Frequencies, and the variance at each of the load along the waves."""
        parts = self._parts(kind, elevation, self._influence(kind, elevation))
        return self.frequencies, np.sum(np.abs(self._shares(ANGLES[:1]) @ parts) ** 2, axis=(0, 1))

    def load(self, kind: Kind, elevation: float) -> RandomLoad:
        state, influence, shares = self.state, self._influence(kind, elevation), self._shares(ANGLES)
        parts, stretched = self._parts(kind, elevation, influence), self._stretched(influence)
        products = np.einsum("saf,sbf->abf", parts, parts.conj()).real
        moments = products @ self.frequencies[:, None] ** np.arange(3)
        m0, m1, m2 = np.maximum(np.einsum("ta,abn,tb->nt", shares, moments, shares), 1e-300)
        bandwidth = np.sqrt(1 - np.minimum(m1 / np.sqrt(m0) / np.sqrt(m2), 1.0) ** 2)

        along, rigid_inertia = np.cos(ANGLES), self.inertia @ influence
        rigid_variance = float(state.amplitudes**2 / 2 @ np.abs(rigid_inertia) ** 2)
        gaussian = np.maximum(m0 - along**2 * (moments[_STATIC, _STATIC, 0] - rigid_variance), 1e-300)
        rigid_share = np.minimum(along**2 * rigid_variance / gaussian, 1.0)
        mean = self.drag * (self.hermite[0] * influence + self.hermite[1] * stretched * state.surface_std / state.depth)
        means = (mean.sum() * np.exp(-1j * ANGLES)).real
        surface = state.amplitudes**2 / 2 / (state.surface_std or 1.0)
        dynamic = parts[0, :, state.harmonics - 1].real.T @ state.amplitudes / math.sqrt(2) / (state.surface_std or 1.0)
        with_surface = along * (surface @ rigid_inertia.real) + shares[:, _FORE_AFT:] @ dynamic[_FORE_AFT:]
        stretched_inertia = self.inertia @ stretched
        stretched_with_surface = along * (surface @ stretched_inertia.real)
        stretched_variance = along**2 * (state.amplitudes**2 / 2 @ np.abs(stretched_inertia) ** 2)
        given_peak = None
        if not state.is_random:
            transfer = parts[0][:, state.harmonics - 1] / np.where(state.amplitudes, state.amplitudes, 1.0) * 2**0.5
            histories = np.array([state.history(part) for part in transfer])
            given_peak = means + [(share @ histories).max() for share in shares]
        return RandomLoad(
            state, means, np.sqrt(m0), _split(gaussian, with_surface),
            _split(stretched_variance, stretched_with_surface) * np.sqrt(rigid_share),
            np.sqrt(m2 / m0) * state.duration, bandwidth,
            self.drag * influence, self.drag * stretched, self.flow_std, given_peak,
        )  # fmt: skip

    def _shares(self, angles: Array) -> Array:
        """[angle, static or fore-aft or sideways]: each part's share in the load towards an angle from the waves."""
        heading = math.radians(self.state.heading_degrees)
        towards = heading + angles
        return np.column_stack(
            (np.cos(angles), np.cos(towards) * math.cos(heading), np.sin(towards) * math.sin(heading))
        )

    def _per_modal_force(self, kind: Kind, elevation: float, plane: int) -> Array:
        modes, used = self.planes[plane], self.used[plane]
        response = modes.responses[kind][used, np.argmin(np.abs(modes.elevation - elevation))]
        return response * modes.participation[used] / (modes.effective_mass_ratios[used] * modes.total_mass)

    def _influence(self, kind: Kind, elevation: float) -> Array:
        if kind == "displacement":
            return self._per_modal_force(kind, elevation, 0) @ self.shapes[0]
        return np.maximum(self.z - elevation, 0.0) if kind == "moment" else 1.0 * (self.z > elevation)

    def _stretched(self, influence: Array) -> Array:
        """d(zψ)/dz: what a point gains as it rises and lengthens with the surface, per unit of η/d."""
        return influence + self.z * np.gradient(influence, self.z, axis=-1)

    def _nonlinear_forces(self, influence: Array) -> Array:
        """[term, ...]: the standard deviation of each term of `_product_spectra`, in loads of these influences."""
        stretched = self._stretched(influence) * self.state.surface_std / self.state.depth
        _, first, second, third = self.drag * self.hermite.real
        return np.array([stretched @ self.inertia_std, influence @ second + stretched @ first, influence @ third])

    def _parts(self, kind: Kind, elevation: float, influence: Array) -> Array:
        """[independent term, static or fore-aft or sideways, frequency]: complex amplitudes, as standard deviations."""
        state, waves = self.state, self.state.harmonics - 1
        parts = np.zeros((4, 3, len(self.frequencies)), complex)
        parts[0, _STATIC, waves] = self.linear @ influence
        parts[1:, _STATIC] = self._nonlinear_forces(influence)[:, None]
        for plane, part in enumerate((_FORE_AFT, _SIDEWAYS)):
            added = self.amplification[plane] * self._per_modal_force(kind, elevation, plane)
            parts[0, part, waves] = np.sum(added[waves] * (self.linear @ self.shapes[plane].T), axis=1)
            parts[1:, part] = self._nonlinear_forces(self.shapes[plane]) @ added.T
        parts[0][:, waves] *= state.amplitudes / math.sqrt(2)
        parts[1:] *= np.sqrt(self.products)[:, None]
        return parts


def _split(variance: Array, with_surface: Array) -> Array:
    """A standard deviation as the part that goes with the surface, plus i times the rest."""
    return with_surface + 1j * np.sqrt(np.maximum(variance - with_surface**2, 0.0))


def _hermite_drag(flow_std: Array, along: float, across: float) -> Array:
    """[n, point]: cₙ of v|v| = Σ cₙ Heₙ(x) for the flow v = σx + current, as along + i × across."""
    x = np.linspace(-7, 7, 281)  # evenly spaced, because v|v| has a corner
    weights = np.exp(-(x**2) / 2)
    flow = np.outer(x, flow_std) + complex(along, across)
    polynomials = np.polynomial.hermite_e.hermevander(x, 3) / [1, 1, 2, 6]
    return polynomials.T * (weights / weights.sum()) @ (flow * np.abs(flow))


def _product_spectra(state: SeaState, velocity: Array, inertia: Array) -> Array:
    """[term, harmonic]: the variances of surface × inertia, He₂(velocity) and He₃(velocity), each of unit factors.

    The arguments are per unit of the surface. Given components are not Gaussian, and get none of these terms.
    """
    highest = 3 * int(state.harmonics.max())
    if not state.is_random:
        return np.zeros((3, highest))

    def unit(transfer: Array | float) -> Array:
        amplitudes = state.amplitudes * transfer
        return amplitudes / (np.linalg.norm(amplitudes) or 1.0)

    def correlation(first: Array, second: Array) -> Array:
        spectrum = np.zeros(highest + 2, complex)
        spectrum[state.harmonics] = first.conj() * second / 2
        return np.fft.irfft(spectrum, norm="forward")

    surface, force = unit(1.0), unit(inertia)
    flow = correlation(unit(velocity), unit(velocity))
    stretching = correlation(surface, surface) * correlation(force, force)
    stretching += correlation(surface, force) * correlation(force, surface)
    spectra = np.fft.rfft([stretching, 2 * flow**2, 6 * flow**3], norm="forward").real
    return np.maximum(2 * spectra[:, 1 : highest + 1], 0.0)
