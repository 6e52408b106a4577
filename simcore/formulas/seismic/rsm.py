"""The response spectrum method: modal peaks from a design spectrum, combined by CQC.

Equation numbers are those of Ishihara and Takei, "Seismic load estimation of wind turbine support structures
considering a new damping correction factor for response spectrum method".
"""

from collections.abc import Callable

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.loads.spectra import design_spectrum
from simcore.results.modes import Modes

Correction = Callable[[Array, Array], Array]  # F(periods, damping ratios)

TORSION_FACTOR = 1.1


def cqc_correlation(periods: Array, damping: Array) -> Array:
    """ρ = 8 √(ζj ζl) (ζj + r ζl) r^1.5 / ((1 − r²)² + 4 ζj ζl r (1 + r²) + 4 (ζj² + ζl²) r²), with r = ωl/ωj.

    It is the dimensionless correlation of modes j and l under white noise. Periods are in s.
    Source: Der Kiureghian's coefficient, as Eq. 15 of Ishihara and Takei.
    Range: broad-band shaking that lasts many periods.
    """
    zeta_j = np.maximum(damping, 1e-9)[:, None]  # An undamped mode would give 0/0 with itself.
    zeta_l, r = zeta_j.T, periods[:, None] / periods[None, :]
    denominator = (1 - r**2) ** 2 + 4 * zeta_j * zeta_l * r * (1 + r**2) + 4 * (zeta_j**2 + zeta_l**2) * r**2
    return 8 * np.sqrt(zeta_j * zeta_l) * (zeta_j + r * zeta_l) * r**1.5 / denominator


def modal_accelerations(case: Case, modes: Modes, correction: Correction, count: int | None = None) -> Array:
    """Sa in m/s² of the first `count` modes: by default, of those that reach the case's effective mass."""
    earthquake = needed(case.earthquake, "[earthquake]")
    count = count or modes.count_to_reach(earthquake.effective_mass)
    periods, damping = modes.periods[:count], modes.damping_ratios[:count]
    site = 1.0 if modes.site_amplification is None else modes.site_amplification[:count]
    return site * design_spectrum(earthquake)(periods, correction(periods, damping))


def cqc_peaks(modes: Modes, sa: Array, overlap: Array | float = 0.0) -> dict[str, Array]:
    """R = √(Σⱼ Σₗ ρⱼₗ Rⱼ Rₗ) of each response in SI, over the modes that `sa` (m/s²) covers.

    The result has the response's shape without its mode axis. `overlap`, one number or one for each pair of modes,
    adds the term of `refit.rsm_refit`.
    Source: Ishihara and Takei, Eqs. 7–14.
    Range: a linear structure with nearly classical damping, or one whose modes bring their own `correlation`.
    """
    correlation = cqc_correlation(modes.periods[: len(sa)], modes.damping_ratios[: len(sa)])
    coupled, peaks = correlation if modes.correlation is None else modes.correlation[: len(sa), : len(sa)], {}
    for name, unit_response in modes.responses.items():
        modal = np.moveaxis(unit_response[: len(sa)], 0, -1) * sa
        square = np.sum(modal @ coupled * modal, axis=-1)
        if np.any(overlap):
            square = square + np.sum(np.abs(modal) @ (overlap * (1 - correlation)) * np.abs(modal), axis=-1)
        peaks[name] = np.sqrt(np.maximum(square, 0))
    return peaks


def planes_of(modes: Modes) -> list[Modes]:
    """The one shaken plane, or fore-aft and then side-to-side."""
    return [modes] if modes.other_plane is None else [modes, modes.other_plane]


def resultants(
    case: Case, modes: Modes, plane_peaks: list[dict[str, Array]], torsion_factor: float | None = TORSION_FACTOR
) -> dict[str, Array]:
    """Quantities and profiles in SI from the peaks of each plane. Two planes combine by SRSS, an upper bound.

    A response at several places, such as dampers or blade roots, gives the largest resultant of its components.
    """
    first, *others = (_with_torsion(case, modes, peaks, torsion_factor) for peaks in plane_peaks)
    loads = dict(first)
    for unscaled in others:
        scale = needed(case.earthquake, "[earthquake]").second_component
        second = {name: scale * peak for name, peak in unscaled.items()}
        if "nacelle_acceleration" in second:
            loads.setdefault("nacelle_acceleration", first["top_acceleration"])
        loads |= {name: np.hypot(loads.get(name, 0.0), peak) for name, peak in second.items()}
        for name in ("base_shear", "base_moment"):
            loads |= {f"{name}_fore_aft": first[name], f"{name}_side_to_side": second[name]}
    return {name: peak.max() if np.ndim(peak) == 2 else peak for name, peak in loads.items()}


def _with_torsion(case: Case, modes: Modes, peaks: dict[str, Array], torsion_factor: float | None) -> dict[str, Array]:
    """Join the components at each place, and take torsion from Eq. 19 in place of the modal torque.

    Eq. 19 is for a point mass, so flexible blades keep the modal torque, as does a factor of None.
    """
    peaks = {name: np.linalg.norm(p, axis=1, keepdims=True) if p.ndim == 2 else p for name, p in peaks.items()}
    if "torsion" in peaks and modes.blade_shapes is None and torsion_factor is not None:
        lever = abs(needed(case.turbine, "[turbine]").eccentricity)
        peaks["torsion"] = torsion_factor * modes.top_mass * lever * peaks["nacelle_acceleration"]
        del peaks["torque"]
    return peaks


def spectrum_response(
    case: Case, modes: Modes, correction: Correction, torsion_factor: float = TORSION_FACTOR, overlap: float = 0.0
) -> dict[str, Array]:
    """The quantities of `rsm`, and the profiles along the height."""
    peaks = [cqc_peaks(plane, modal_accelerations(case, plane, correction), overlap) for plane in planes_of(modes)]
    return resultants(case, modes, peaks, torsion_factor)


def without_profiles(loads: dict[str, Array]) -> dict[str, float]:
    return {name: float(value) for name, value in loads.items() if np.ndim(value) == 0}


def rsm(case: Case, modes: Modes, correction: Correction, torsion_factor: float = TORSION_FACTOR) -> dict[str, float]:
    """Peak loads by the response spectrum method, with any damping correction.

    R = √(Σⱼ Σₗ ρⱼₗ Rⱼ Rₗ), where Rⱼ is the response of mode j to Sa(Tⱼ, F(Tⱼ, ζⱼ)). Modes count from the first until
    they hold `earthquake.effective_mass`. Torsion is a factor × rotor-nacelle mass × its acceleration × eccentricity.
    Source: Ishihara and Takei, Eqs. 7–15 and 19.
    Range: a linear structure with nearly classical damping. That torsion is a point mass's, so with flexible blades
    it is the modal torque instead.

    Args:
        case: A case whose `[earthquake]` has a design spectrum.
        modes: The modes of that case, as a formula receives them or as in `result.modes`.
        correction: A function F(periods in s, damping ratios) that gives each mode's factor on the 5% spectrum.
        torsion_factor: The dimensionless factor of the torsion formula.

    Returns:
        Each quantity of the seismic study by name, in N, N·m, m or m/s².
    """
    return without_profiles(spectrum_response(case, modes, correction, torsion_factor))
