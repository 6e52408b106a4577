"""How much the modes beyond `earthquake.effective_mass` would add to the response spectrum method's loads."""

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.formulas.seismic.damping_correction import proposed_correction
from simcore.formulas.seismic.rsm import cqc_peaks, modal_accelerations, planes_of, resultants
from simcore.formulas.weather.sway import section_forces
from simcore.loads.spectra import design_spectrum
from simcore.notices import Unsafe, warn
from simcore.results.modes import Modes

TOLERANCE = 0.02
_PROFILE_FLOOR = 0.1  # of a profile's largest value
_EFFECTIVE_MASSES = (0.85, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999, 0.9999, 0.999999)


def omitted_share(case: Case, modes: Modes) -> dict[str, float]:
    """The fraction s = √(R_all² + R_missing²)/R − 1 that the omitted modes would add to each quantity and profile.

    R is the value of rsm-median, R_all is the CQC of all the computed modes, and R_missing is the static response of
    the mass that even they miss to the peak ground acceleration. A profile gives its largest share along the height.
    There R counts as at least a tenth of the profile's peak, because a ratio means little where a load falls to zero.
    Source: the usual missing-mass correction, added to the CQC of Ishihara and Takei, Eqs. 7–15.
    Range: the modes that were not computed are stiff enough to move with the ground.

    Args:
        case: A case whose `[earthquake]` has a design spectrum.
        modes: The modes of that case, in one plane or both.
    """
    effective_mass = needed(case.earthquake, "[earthquake]").effective_mass
    shares = _shares(case, modes, effective_mass, _converged_loads(case, modes))
    return {name: float(np.max(share)) for name, share in shares.items()}


def warn_of_omitted_modes(case: Case, modes: Modes) -> None:
    """Name the load that the omitted modes would raise most, if by over 2%, and the effective mass that mends it."""
    converged, given = _converged_loads(case, modes), needed(case.earthquake, "[earthquake]").effective_mass

    def excessive(effective_mass: float) -> dict[str, Array]:
        # The acceleration profile is not a load, and no number of modes gives a clamped base the ground's acceleration.
        shares = _shares(case, modes, effective_mass, converged)
        return {name: share for name, share in shares.items() if name != "acceleration" and share.max() > TOLERANCE}

    if not (shares := excessive(given)):
        return
    worst = max(shares, key=lambda name: (round(shares[name].max(), 9), -shares[name].ndim))
    where = f" at {modes.elevation[shares[worst].argmax()]:.1f} m" if shares[worst].ndim else ""
    if enough := next((mass for mass in _EFFECTIVE_MASSES if mass > given and not excessive(mass)), None):
        remedy = f"Set earthquake.effective_mass = {enough:g}, which brings every load within {TOLERANCE:.0%}."
    else:
        reached = min(plane.effective_mass_ratios.sum() for plane in planes_of(modes))
        remedy = (
            f"No earthquake.effective_mass mends this, because the computed modes hold only {reached:.1%} of the mass. "
            "Take the loads from the time histories."
        )
    size = f"{shares[worst].max():.1%} to its {worst.replace('_', ' ')}{where}"
    warn(Unsafe(f"The modes that the RSM omits would add {size}. {remedy}"))


def _shares(case: Case, modes: Modes, effective_mass: float, converged: dict[str, Array]) -> dict[str, Array]:
    peaks = [_peaks(case, plane, plane.count_to_reach(effective_mass)) for plane in planes_of(modes)]
    shares = {}
    for name, load in resultants(case, modes, peaks).items():
        # A single quantity gets a floor too, since the kept modes may not excite it at all.
        floor = (_PROFILE_FLOOR if np.ndim(load) else 1e-3) * converged[name].max()
        shares[name] = (converged[name] - load) / np.maximum(load, floor or 1.0)
    return shares


def _peaks(case: Case, plane: Modes, count: int) -> dict[str, Array]:
    return cqc_peaks(plane, modal_accelerations(case, plane, proposed_correction, count))


def _converged_loads(case: Case, modes: Modes) -> dict[str, Array]:
    pga, plane_peaks = design_spectrum(needed(case.earthquake, "[earthquake]"))(0.0), []
    for plane in planes_of(modes):
        peaks, static = _peaks(case, plane, len(plane.periods)), _missing_mass_response(plane)
        ground = pga * (1.0 if plane.site_amplification is None else plane.site_amplification[-1])
        plane_peaks.append({name: np.hypot(peak, ground * static.get(name, 0.0)) for name, peak in peaks.items()})
    return resultants(case, modes, plane_peaks)


def _missing_mass_response(plane: Modes) -> dict[str, Array]:
    """The response of the mass that the computed modes miss, per 1 m/s² of ground acceleration.

    Each mass takes the acceleration 1 − Σ Γⱼ φⱼ. That mass is held so stiffly that it adds nothing to displacements,
    and nothing to dampers and blades, which are soft. Below the seabed it bears directly on the soil.
    """
    responses = plane.responses
    static = {name: 1 - response.sum(axis=0) for name, response in responses.items() if name.endswith("acceleration")}
    forces = plane.mass * static["acceleration"]
    forces[-1] += plane.top_mass * static.get("nacelle_acceleration", static["top_acceleration"])
    shear, moment = section_forces(plane.elevation, forces)
    static |= {"footing_shear": forces.sum(), "footing_moment": moment[0]}
    for section in ("base", "seabed"):
        if f"{section}_moment" in responses:
            # A named section lies at the node whose modal moments it shares.
            node = np.abs(responses["moment"].T - responses[f"{section}_moment"]).sum(axis=1).argmin()
            static |= {f"{section}_shear": shear[node], f"{section}_moment": moment[node]}
            if section == "seabed":
                shear[:node] = moment[:node] = 0.0
    return static | {"shear": shear, "moment": moment}
