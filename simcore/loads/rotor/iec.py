"""The wind models of IEC 61400-1, after its 2005 edition without the amendment. No compliance is claimed."""

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.operation import TURBULENCE_CLASSES, Operation

SIGMA_RATIOS = (1.0, 0.8, 0.5)  # of u, v and w
_LENGTH_RATIOS = (8.1, 2.7, 0.66)


def scale_parameter(hub_height: float) -> float:
    """Λ = 0.7 min(z, 60 m) in m, for a hub at z above the ground or sea."""
    return 0.7 * min(hub_height, 60.0)


def normal_sigma(reference_intensity: float, speed: float) -> float:
    """The normal turbulence model, σ = I (0.75 U + 5.6), with σ and the hub's mean speed U in m/s."""
    return reference_intensity * (0.75 * speed + 5.6)


def extreme_sigma(reference_intensity: float, speed: float, annual_mean: float) -> float:
    """The extreme turbulence model, σ = 2 I (0.072 (V/2 + 3)(U/2 − 4) + 10), with the annual mean V; all in m/s."""
    return 2 * reference_intensity * (0.072 * (annual_mean / 2 + 3) * (speed / 2 - 4) + 10)


def gust_amplitude(speed: float, sigma: float, reference_speed: float, diameter: float, hub_height: float) -> float:
    """The extreme operating gust's min(1.35 (1.12 V_ref − U), 3.3 σ/(1 + 0.1 D/Λ)) in m/s, for the normal σ."""
    return min(
        1.35 * (1.12 * reference_speed - speed), 3.3 * sigma / (1 + 0.1 * diameter / scale_parameter(hub_height))
    )


def hub_sigma(operation: Operation) -> float:
    """The standard deviation along the wind that `turbulence` asks for, in m/s."""
    if isinstance(operation.turbulence, str):
        return normal_sigma(TURBULENCE_CLASSES[operation.turbulence], operation.wind_speed)
    return (operation.turbulence or 0.0) * operation.wind_speed


def kaimal_spectrum(frequency: Array, speed: float, hub_height: float, component: int = 0) -> Array:
    """S/σ² = 4 (L/U)/(1 + 6 f L/U)^(5/3) in s, at f in Hz. L is 8.1, 2.7 and 0.66 times Λ for u, v and w."""
    time = _LENGTH_RATIOS[component] * scale_parameter(hub_height) / speed
    return 4 * time / (1 + 6 * frequency * time) ** (5 / 3)


def coherence_decay(frequency: Array, speed: float, hub_height: float) -> Array:
    """κ = 12 √((f/U)² + (0.12/8.1Λ)²) in 1/m. The coherence of u at a distance r is exp(−κ r)."""
    return 12 * np.hypot(frequency / speed, 0.12 / (_LENGTH_RATIOS[0] * scale_parameter(hub_height)))
