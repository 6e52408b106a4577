"""Mean, background and resonant parts of a shear or moment in a storm.

Source: "風力発電設備の風応答評価式の提案", Eqs. 2–12, 16 and 18.
Range: quasi-steady forces on a parked turbine with a rigid rotor, whose tower sways in its first mode.

The paper names its correlation factors without giving them. Here they are sums over the strips, from the Gaussian
moments of a load that is linear in both gusts and quadratic in the along-wind one:

    R − R̄ = Σ tᵢ uᵢ + Σ t′ᵢ vᵢ + Σ sᵢ (uᵢ² − 1),    u and v of unit variance, correlated by c and c′.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.errors import ConvergenceError, InputError
from simcore.formulas.weather.sway import SwayMode, first_sway
from simcore.loads.galloping import Stability, stability
from simcore.loads.storm import ACROSS, ALONG, HUB, Storm, storm_of
from simcore.results.modes import Modes

SKEWNESS_CONSTANT = 1.3

Kind = Literal["shear", "moment"]


@dataclass(frozen=True, eq=False)
class Fluctuation:
    """One load in one direction, in N or N·m."""

    mean: float
    linear_variance: float  # of the background
    resonant: float  # standard deviation
    crossings: float  # up-crossings of the mean in a record, without the wind's non-linearity
    gust_covariance: Array  # c t
    quadratic: Array  # s
    correlation: Array  # c
    quadratic_variance: float

    @property
    def background(self) -> float:
        """σ_B = 2 M̄ I √(K + K′) in N or N·m (Eq. 5)."""
        return math.sqrt(self.linear_variance + self.quadratic_variance)

    @property
    def std(self) -> float:
        return math.hypot(self.background, self.resonant)

    @property
    def resonance_ratio(self) -> float:
        """R_D, a ratio of standard deviations."""
        return self.resonant / self.background if self.background else 0.0

    def skewness(self, constant: float = SKEWNESS_CONSTANT) -> float:
        """α₃ = 3 I a_r1/(K^1.5 (1.3 R_D² + 1)), dimensionless (Eq. 18). It suits R_D up to 2."""
        if not self.linear_variance:
            return 0.0
        third = 6 * float(self.quadratic @ self.gust_covariance**2)
        return third / self.linear_variance**1.5 / (constant * self.resonance_ratio**2 + 1)

    def rigid_moments(self) -> tuple[float, float]:
        """Skewness (Eq. 16) and kurtosis without resonance, from the cumulants of a quadratic form."""
        if not self.background:
            return 0.0, 3.0
        mixed, weighted = self.quadratic[:, None] * self.correlation, self.quadratic * self.gust_covariance
        squared = mixed @ mixed
        third = 6 * weighted @ self.gust_covariance + 8 * np.sum(squared * mixed.T)
        fourth = 48 * weighted @ self.correlation @ weighted + 48 * np.sum(squared * squared.T)
        return float(third / self.background**3), float(3 + fourth / self.background**4)


class GustResponse:
    """A storm on a tower that sways in one mode each way, under a rotor that moves with the hub."""

    def __init__(self, storm: Storm, fore_aft: SwayMode, side_to_side: SwayMode) -> None:
        self.storm = storm
        strips = storm.strips
        # A strip of the rotor or nacelle moves with the hub.
        self._attached_at = np.where(strips.on_tube, strips.position[:, 2], strips.position[HUB, 2])
        self._refuse_galloping((fore_aft, side_to_side))
        head_on = abs(storm.directions[ALONG, 0]) >= math.sqrt(0.5)
        self.sways = (fore_aft, side_to_side) if head_on else (side_to_side, fore_aft)
        # [gust, strip, p or q]: the force per unit of each gust
        self._per_gust = np.einsum("sab,gsb->gsa", storm.linearised.slopes, storm.projections)
        self._bands = [part.banded() for part in storm.turbulence]
        self._spectra = [
            weights[:, None, None] * part.coherence(frequencies, storm.distances)
            for part, (frequencies, weights) in zip(storm.turbulence, self._bands, strict=True)
        ]
        self._correlation = self._spectra[ALONG].sum(axis=0)
        self._accelerations = [self._resonant_acceleration(direction) for direction in (ALONG, ACROSS)]

    def aerodynamic_damping(self, direction: int) -> float:
        """The damping ratio ξ_a = Σ cᵢ μᵢ²/(4π f₁ m₁), with c = 2DU along the wind and (D + dL/dθ) U across it."""
        sway = self.sways[direction]
        dashpots = np.sum(self._per_gust[direction] * self.storm.projections[direction], axis=1)
        return float(dashpots @ sway.at(self._attached_at) ** 2 / (4 * np.pi * sway.frequency * sway.mass))

    def load(self, kind: Kind, elevation: float, direction: int = ALONG) -> Fluctuation:
        """The shear or moment at an elevation, from the strips above it."""
        storm, sway = self.storm, self.sways[direction]
        if not min(0.0, sway.elevation[0]) <= elevation <= sway.elevation[-1] + 1e-6:
            raise InputError(f"elevation {elevation:g} m is off the structure. Give 0 to {sway.elevation[-1]:g} m.")
        influence = self._influence(kind, elevation, direction)
        linear = np.sum(self._per_gust * influence, axis=2) * storm.sigma
        quadratic = linear[ALONG] * storm.sigma[ALONG] / (2 * storm.speed)
        variances = np.concatenate([spectra @ t @ t for spectra, t in zip(self._spectra, linear, strict=True)])
        quadratic_variance = max(2 * float(quadratic @ self._correlation**2 @ quadratic), 0.0)
        resonant = abs(sway.inertia(kind, elevation)) * self._accelerations[direction]
        rate = self._crossing_rate(variances, variances.sum() + quadratic_variance, resonant**2, sway.frequency)
        return Fluctuation(
            mean=float(np.sum(storm.linearised.mean * influence)),
            linear_variance=max(float(variances.sum()), 0.0),
            resonant=resonant,
            crossings=rate * storm.turbulence[ALONG].duration,
            gust_covariance=self._correlation @ linear[ALONG],
            quadratic=quadratic,
            correlation=self._correlation,
            quadratic_variance=quadratic_variance,
        )

    def _influence(self, kind: Kind, elevation: float, direction: int) -> Array:
        """[strip, p or q]: the load per unit of force. A blade's vertical force overturns too."""
        strips = self.storm.strips
        low, high = strips.span.T
        cut = np.clip(elevation, low, high)
        share = np.where(strips.on_tube, (high - cut) / (high - low), 1.0)
        horizontal = share[:, None] * self.storm.projections[direction]
        if kind == "shear":
            return horizontal
        arm = np.where(strips.on_tube, (cut + high) / 2, strips.position[:, 2]) - elevation
        offset = strips.position @ self.storm.directions[direction]
        return arm[:, None] * horizontal - offset[:, None] * strips.axes[:, :, 2]

    def _resonant_acceleration(self, direction: int) -> float:
        """σ = √(π f₁ S_Q(f₁)/(4ξ))/m₁ in m/s² for the modal force Q, which is Eq. 4 without the lever L₁."""
        storm, sway, power = self.storm, self.sways[direction], 0.0
        if sway.frequency > storm.turbulence[ALONG].frequencies[-1]:
            return 0.0
        damping = sway.damping_ratio + self.aerodynamic_damping(direction)
        if damping <= 0:
            raise _galloping(storm, Stability(damping, sway.frequency, 0.0).describe())
        modal = np.sum(self._per_gust * storm.projections[direction], axis=2) * storm.sigma * sway.at(self._attached_at)
        for part, force in zip(storm.turbulence, modal, strict=True):
            coherence = part.coherence(sway.frequency, storm.distances)
            power += float(part.reduced_spectrum(sway.frequency) * (force @ coherence @ force))
        return math.sqrt(np.pi * max(power, 0.0) / (4 * damping)) / sway.mass

    def _crossing_rate(self, variances: Array, background: float, resonant: float, frequency: float) -> float:
        """ν = √((n₀² + f₁² R_D²)/(1 + R_D²)) in Hz, with n₀ from the background below f₁."""
        frequencies = np.concatenate([centres for centres, _ in self._bands])
        below_resonance = variances * (frequencies <= frequency)
        if below_resonance.sum() <= 0:
            return frequency
        background_rate_squared = below_resonance @ frequencies**2 / below_resonance.sum()
        return math.sqrt((background_rate_squared * background + frequency**2 * resonant) / (background + resonant))

    def _refuse_galloping(self, planes: tuple[SwayMode, SwayMode]) -> None:
        sways = np.array([sway.at(self._attached_at) / math.sqrt(sway.mass) for sway in planes])
        shapes = sways[..., None] * np.moveaxis(self.storm.strips.axes[..., :2], -1, 0)
        omegas = 2 * np.pi * np.array([sway.frequency for sway in planes])
        damping = np.diag(2 * omegas * [sway.damping_ratio for sway in planes])
        least_damped = stability(self.storm, omegas, damping, shapes, shapes)
        if least_damped.gallops:
            raise _galloping(self.storm, least_damped.describe())


def gust_response(case: Case, modes: Modes) -> GustResponse:
    """The response on the beam model's first modes. One plane serves for both where `modes` has no other."""
    return _response(storm_of(case), modes)


@lru_cache(maxsize=4)
def _response(storm: Storm, modes: Modes) -> GustResponse:
    return GustResponse(storm, first_sway(modes), first_sway(modes.other_plane or modes))


def base_elevation(case: Case) -> float:
    return needed(case.tower, "[tower]").resolved.elevation[0]


class GallopingError(ConvergenceError):
    """The total damping is not positive, so there is no steady response and no load."""

    cause = ""


def _galloping(storm: Storm, cause: str) -> GallopingError:
    where = f"a yaw of {storm.yaw_degrees:g}° and {storm.speed[HUB]:.3g} m/s"
    error = GallopingError(f"Galloping at {where}: {cause}, so no gust factor applies.")
    error.cause = cause
    return error
