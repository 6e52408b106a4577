"""From Gaussian shaking to matched waves, whose peaks scatter less near 5% damping and whose spectra are rougher.

The coefficients describe simcore's own wave matching, and no structure. Fit them again if the matching changes.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gammaincinv

from simcore.arrays import Array
from simcore.formulas.vibration.peaks import Peak
from simcore.formulas.vibration.shaking import Shaking
from simcore.loads.matching import MATCHED_DAMPING

OF_THE_MEAN = {"gain": 0.177, "gain_memory": 2.51, "gain_share": 0.15, "damped_loss": 0.0476, "spread_loss": 0.272}
OF_THE_SCATTER = {
    "light_scatter": 1.11,
    "light_damping": 0.0425,
    "light_turns": 36.2,
    "damped_scatter": 0.767,
    "mixed_scatter": 0.358,
}
_FORGETFUL = 30.0  # y of the part of a response that does not ring


@dataclass(frozen=True, eq=False)
class ShakenPeak:
    """A peak under Gaussian shaking, and the modes that ring in it."""

    steady: float  # the magnitude of the load that acts without the earthquake
    added: float  # by the earthquake, on average
    scatter: float  # v: the standard deviation over `added`
    spread: float  # 0 for one direction at one place, and towards 1 where many may give the peak
    shares: Array  # wⱼ
    damping: Array  # ζⱼ
    turns: Array  # ωⱼ D
    weak_share: float  # τ = 1 − ∫ a⁴ dt/∫ a² dt: the share of the energy that comes in the rise and the decay

    @classmethod
    def of(cls, peak: Peak, shaking: Shaking, columns: Array) -> Self:
        """A mode's share goes as its variance times ln(2 + 2.4y), which is about its squared peak factor."""
        variances, poles = np.maximum(shaking.ringing[columns], 0).sum(axis=(0, 1)), shaking.poles
        rest, added = max(shaking.variance[columns].sum() - variances.sum(), 1e-300), peak.mean - peak.steady
        weights = np.append(variances, rest) * np.log(
            2 + 2.4 * np.append(-poles.real * shaking.course.duration, _FORGETFUL)
        )
        return cls(
            peak.steady,
            added,
            peak.std / added if added else 0.0,
            1 - 1 / max(peak.widening, 1.0),
            weights[:-1] / weights.sum(),
            -poles.real / np.abs(poles),
            np.abs(poles) * shaking.course.duration,
            max(shaking.course.weak_share, 1e-6),
        )

    def matched(self, quantile: float | None, **changed: float) -> float:
        """The mean peak under matched waves, or a quantile of a gamma distribution, in the unit of the load.

        With yⱼ = ζⱼ ωⱼ D and eⱼ = max(1 − 0.05/ζⱼ, 0), the added part is multiplied by
        1 + Σ wⱼ [gain (1 − exp(−τ/gain_share))/(1 + yⱼ/(gain_memory τ)) − damped_loss eⱼ] − spread_loss × spread × v.
        The matching sees only the strong part of a wave, and raises its weak parts with it; a mode with a long memory
        gains from those.
        Source: simcore's fit, from `simcore calibrate random-vibration vibration-family`.
        Range: damping from 0.1%, periods up to 10 s, and an effective duration D of 20 to 100 s.
        """
        c = OF_THE_MEAN | OF_THE_SCATTER | changed
        by_mode = -c["gain"] * np.expm1(-self.weak_share / c["gain_share"])
        by_mode /= 1 + self.damping * self.turns / (c["gain_memory"] * self.weak_share)
        by_mode -= c["damped_loss"] * self._excess
        added = self.added * (1 + self.shares @ by_mode - c["spread_loss"] * self.spread * self.scatter)
        if quantile is not None and added:
            variance = self.scatter**2 * self._free_variance(c)
            added *= variance * gammaincinv(1 / variance, quantile)
        return float(self.steady + added)

    @property
    def _excess(self) -> Array:
        return np.maximum(1 - MATCHED_DAMPING / self.damping, 0)

    def _free_variance(self, c: dict[str, float]) -> float:
        """The share of the Gaussian peak's variance that the matching leaves.

        It nearly fixes a mode's peak at 5% damping, and frees it as the damping departs from that. It never fixes
        whether the peaks of two modes meet.
        """
        light = c["light_scatter"] * np.exp(-self.damping / c["light_damping"]) / (1 + c["light_turns"] / self.turns)
        by_mode = light**2 + (c["damped_scatter"] * self._excess) ** 2
        return float(self.shares @ by_mode + (1 - self.shares @ self.shares) * c["mixed_scatter"] ** 2)
