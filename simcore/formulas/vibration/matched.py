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

OF_THE_MEAN = {"gain": 0.208, "gain_memory": 0.174, "loss": 0.0793, "loss_damping": 0.0053, "spread_loss": 0.242}
OF_THE_SCATTER = {
    "matched_scatter": 0.2,
    "damped_scatter": 0.329,
    "light_scatter": 0.318,
    "light_damping": 0.0171,
    "light_cycles": 12.8,
    "mixed_scatter": 0.588,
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
        )

    def matched(self, quantile: float | None, **changed: float) -> float:
        """The mean peak under matched waves, or a quantile of a gamma distribution, in the unit of the load.

        With yⱼ = ζⱼ ωⱼ D, the added part is multiplied by
        1 + Σ wⱼ [gain/(1 + yⱼ/gain_memory) − loss exp(−ζⱼ/loss_damping)] − spread_loss × spread × v.
        Source: simcore's fit, from `simcore calibrate random-vibration vibration-family`.
        Range: damping from 0.1%, periods up to 10 s, and an effective duration D of 20 to 100 s.
        """
        c = OF_THE_MEAN | OF_THE_SCATTER | changed
        by_mode = c["gain"] / (1 + self.damping * self.turns / c["gain_memory"])
        by_mode -= c["loss"] * np.exp(-self.damping / c["loss_damping"])
        added = self.added * (1 + self.shares @ by_mode - c["spread_loss"] * self.spread * self.scatter)
        if quantile is not None and added:
            variance = self._squared_scatter(c)
            added *= variance * gammaincinv(1 / variance, quantile)
        return float(self.steady + added)

    def _squared_scatter(self, c: dict[str, float]) -> float:
        """Σ wⱼ² vⱼ² + (1 − Σ wⱼ²) (mixed_scatter v)². The matching fixes a mode's peak at 5% damping, and frees it
        as the damping departs from that; it never fixes whether the peaks of two modes meet."""
        beyond = np.maximum(1 - MATCHED_DAMPING / self.damping, 0)
        near = self.scatter * (c["matched_scatter"] + c["damped_scatter"] * beyond)
        light = c["light_scatter"] * np.exp(-self.damping / c["light_damping"]) / (1 + c["light_cycles"] / self.turns)
        squares = self.shares**2
        return float(squares @ (near**2 + light**2) + (1 - squares.sum()) * (c["mixed_scatter"] * self.scatter) ** 2)
