"""Peak factors: how many standard deviations the largest value of a record lies above its mean.

`crossings` is νT, the mean number of up-crossings of the mean in a record. All forms need it well above 1.
"""

import math

EULER = 0.5772


def gaussian_peak(crossings: float) -> float:
    """g = √(2 ln νT), dimensionless: the level that a Gaussian process crosses once in a record, on average.

    Source: Rice's rate of up-crossings.
    Range: νT well above 1. Below e it is held at e.
    """
    return math.sqrt(2 * math.log(max(crossings, math.e)))


def davenport_peak(crossings: float) -> float:
    """g = β + 0.5772/β with β = √(2 ln νT), dimensionless: the mean maximum of a Gaussian process.

    Source: Davenport's peak factor.
    Range: νT well above 1, and crossings that do not come in clusters.
    """
    return gaussian_peak(crossings) + EULER / gaussian_peak(crossings)


def hermite_peak(crossings: float, skewness: float, kurtosis: float = 3.0, *, mean_maximum: bool = False) -> float:
    """g = κ [β + h₃ (β² − 1) + h₄ (β³ − 3β)] with β = √(2 ln ν′T), dimensionless: the level crossed once in a record.

    h₃ = α₃/(4 + 2q), h₄ = (q − 1)/18 and q = √(1 + 1.5 (α₄ − 3)), for the skewness α₃ and the kurtosis α₄.
    κ = 1/√(1 + 2h₃² + 6h₄²) and ν′ = ν/(κ √(1 + 4h₃² + 18h₄²)).
    `mean_maximum` adds 0.5772/β times dg/dβ, which is not in the paper.
    Source: "風力発電設備の風応答評価式の提案", Eqs. 13–15, or Eq. 17 where α₄ = 3.
    Range: α₄ ≥ 3, and |α₃| up to about 1.
    """
    q = math.sqrt(1 + 1.5 * max(kurtosis - 3, 0.0))
    h3, h4 = skewness / (4 + 2 * q), (q - 1) / 18
    kappa = 1 / math.sqrt(1 + 2 * h3**2 + 6 * h4**2)
    beta = gaussian_peak(crossings / (kappa * math.sqrt(1 + 4 * h3**2 + 18 * h4**2)))
    level = beta + h3 * (beta**2 - 1) + h4 * (beta**3 - 3 * beta)
    slope = 1 + 2 * h3 * beta + 3 * h4 * (beta**2 - 1)
    return kappa * (level + mean_maximum * EULER * slope / beta)
