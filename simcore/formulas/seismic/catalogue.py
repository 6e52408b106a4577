"""The earthquake study's formulas: the response spectrum method under each damping correction.

Equation numbers are those of Ishihara and Takei, "Seismic load estimation of wind turbine support structures
considering a new damping correction factor for response spectrum method".
"""

from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.earthquake import Envelope
from simcore.case.model import Case, needed
from simcore.formulas.base import Formula
from simcore.formulas.seismic import damping_correction as corrections
from simcore.formulas.seismic.damping_correction import REFITTED_DAMPING, REFITTED_PERIODS, refitted_correction
from simcore.formulas.seismic.hand import random_vibration_hand
from simcore.formulas.seismic.omitted_modes import warn_of_omitted_modes
from simcore.formulas.seismic.operating import RULES
from simcore.formulas.seismic.rsm import (
    TORSION_FACTOR,
    Correction,
    modal_accelerations,
    planes_of,
    rsm,
    spectrum_response,
    without_profiles,
)
from simcore.formulas.vibration.envelope import has_random_phases
from simcore.loads.rotor.steady import at_fixed_speed
from simcore.loads.spectra import design_spectrum
from simcore.notices import Unsafe, warn
from simcore.results.modes import Modes

_MATERIAL_SHARE = 0.25  # A mode with this share of a load's amplitude adds 3% to the load.
OVERLAP = 0.1256


def _eurocode(periods: Array, damping: Array) -> Array:
    return corrections.eurocode_correction(damping)


def _en1998(periods: Array, damping: Array) -> Array:
    return corrections.en1998_correction(damping)


def rsm_eurocode(case: Case, modes: Modes, *, torsion_factor: float = TORSION_FACTOR) -> dict[str, float]:
    """R = √(Σⱼ Σₗ ρⱼₗ Rⱼ Rₗ) in N, N·m, m or m/s², by `rsm` with F = √(7 / (2 + 100ζ)).

    Source: Ishihara and Takei, Eqs. 3, 7–15 and 19.
    Range: a linear structure near 5% damping. At 0.2–0.5% the paper finds the base loads about 20% too low.
    """
    return rsm(case, modes, _eurocode, torsion_factor)


def rsm_en1998(case: Case, modes: Modes, *, torsion_factor: float = TORSION_FACTOR) -> dict[str, float]:
    """R = √(Σⱼ Σₗ ρⱼₗ Rⱼ Rₗ) in N, N·m, m or m/s², by `rsm` with η = √(10 / (5 + 100ζ)) ≥ 0.55.

    Source: EN 1998-1:2004 for η, and Ishihara and Takei, Eqs. 7–15 and 19.
    Range: a linear structure near 5% damping. For a lightly damped tower it is lower still than rsm-eurocode.
    """
    return rsm(case, modes, _en1998, torsion_factor)


def rsm_proposed(
    case: Case,
    modes: Modes,
    *,
    quantile: float = 0.5,
    period_slope: float = -0.07,
    quantile_slope: float = 0.7,
    low_constant: float = 0.5,
    log_slope: float = 0.15,
    high_constant: float = 0.3,
    torsion_factor: float = TORSION_FACTOR,
) -> dict[str, float]:
    """R = √(Σⱼ Σₗ ρⱼₗ Rⱼ Rₗ) in N, N·m, m or m/s², by `rsm` with the F of `proposed_correction`.

    Up to 5% damping, F = (7 / (2 + 100ζ))^(−0.07 T + 0.7γ + 0.5). The quantile γ = 0.5 predicts the mean peak.
    Source: Ishihara and Takei, Eqs. 7–15 and 17–19.
    Range: a linear structure with periods of 0.05–5 s, and below 0.5 s for modes with over 5% damping.
    """
    correction = partial(
        corrections.proposed_correction,
        quantile=quantile,
        period_slope=period_slope,
        quantile_slope=quantile_slope,
        low_constant=low_constant,
        log_slope=log_slope,
        high_constant=high_constant,
    )
    return rsm(case, modes, correction, torsion_factor)


def corrections_of(case: Case) -> dict[str, Correction]:
    """The damping correction behind each built-in formula, for profiles and plots."""
    earthquake = needed(case.earthquake, "[earthquake]")
    by_formula: dict[str, Correction] = {"rsm-eurocode": _eurocode}
    if earthquake.spectrum == "eurocode8":
        by_formula["rsm-en1998"] = _en1998
    by_formula["rsm-median"] = corrections.proposed_correction
    by_formula["rsm-design"] = partial(corrections.proposed_correction, quantile=earthquake.quantile)
    return by_formula


def built_in(case: Case) -> list[Formula]:
    """None without matched waves: records as they are have no design spectrum to compare with."""
    earthquake = needed(case.earthquake, "[earthquake]")
    if not earthquake.wave_count:
        return []
    level = earthquake.quantile
    design = f"The same at γ = {level:g}, for that quantile."
    formulas = [
        Formula("rsm-eurocode", rsm_eurocode, "RSM with the damping correction √(7/(2 + 100ζ))."),
        Formula("rsm-en1998", rsm_en1998, "RSM with the damping correction of EN 1998-1:2004, √(10/(5 + 100ζ))."),
        Formula("rsm-median", rsm_proposed, "RSM with Ishihara and Takei's correction at γ = 0.5, for the mean."),
        Formula("rsm-design", rsm_proposed, design, level, {"quantile": level}),
    ]
    rules = () if at_fixed_speed(case).operation is None else RULES
    refit = Formula("rsm-refit", rsm_refit, "RSM with simcore's refitted correction and modal overlap, for the mean.")
    about = "RSM on all modes that allows for the length of the shaking, for the mean."
    by_hand = [Formula("random-vibration-hand", random_vibration_hand, about)] if has_random_phases(earthquake) else []
    return [*(formula for formula in formulas if formula.name in corrections_of(case)), refit, *by_hand, *rules]


def warn_outside_range(case: Case, modes: Modes) -> None:
    """Warn where the RSM omits too many modes, and where a mode lies outside the fitted range."""
    warn_of_omitted_modes(case, modes)
    for plane in planes_of(modes):
        _warn_of_unfitted_modes(case, plane)


def _warn_of_unfitted_modes(case: Case, modes: Modes) -> None:
    """Warn of each mode that matters to a load and lies where the spectrum or the correction was never fitted."""
    earthquake = needed(case.earthquake, "[earthquake]")
    sa = modal_accelerations(case, modes, corrections.proposed_correction)
    loads = [values[: len(sa)] for name, values in modes.responses.items() if values.ndim != 2 and name != "torsion"]
    peaks = sa * np.array([np.linalg.norm(values.reshape(len(sa), -1), axis=1) for values in loads])
    shares = (peaks / np.maximum(np.linalg.norm(peaks, axis=1, keepdims=True), 1e-300)).max(axis=0)
    (shortest, longest), defined = corrections.FITTED_PERIODS, design_spectrum(earthquake).longest_period
    for index in np.flatnonzero(shares > _MATERIAL_SHARE):
        period, damping = modes.periods[index], modes.damping_ratios[index]
        mode = f"The {period:.3g} s mode ({damping:.2%} damping)"
        if not shortest <= period <= longest:
            warn(f"{mode} lies outside {shortest:g}–{longest:g} s, where rsm-median and rsm-design were fitted.")
        elif damping > 0.05 and period > corrections.LONGEST_HIGH_DAMPING_PERIOD:
            warn(f"{mode} needs the high-damping correction, which its authors use only below 0.5 s.")
        elif damping < 0.0049 and period < 0.5:
            warn(Unsafe(f"{mode} is short and lightly damped; there the corrected spectrum is up to 30% too low."))
        if period > defined:
            warn(f"{mode} lies beyond the spectrum's {defined:g} s; it is continued at constant displacement.")


def rsm_refit(
    case: Case, modes: Modes, *, overlap: float = OVERLAP, torsion_factor: float = TORSION_FACTOR
) -> dict[str, float]:
    """Mean peak loads R in N, N·m, m or m/s², from R² = Σⱼ Σₗ [ρⱼₗ Rⱼ Rₗ + overlap (1 − ρⱼₗ) |Rⱼ| |Rₗ|].

    The modal peaks Rⱼ use `refitted_correction`. A lightly damped mode stays near its peak for many cycles of the
    faster ones, so their peaks add more than CQC allows; an overlap of 0 is CQC. It holds no safety margin.
    Source: simcore's fit to four turbines of 500 kW to 15 MW; docs/calibration.md has the commands and the errors.
    Range: periods up to 10 s and damping from 0.1%, for random phases under the Japanese spectrum and the default
    envelope.
    """
    _warn_outside_refit(case, modes)
    return without_profiles(spectrum_response(case, modes, refitted_correction, torsion_factor, overlap))


def _warn_outside_refit(case: Case, modes: Modes) -> None:
    earthquake = needed(case.earthquake, "[earthquake]")
    if dict(earthquake.envelope) != dict(Envelope()) or 2 * len(earthquake.phases) > earthquake.wave_count:
        warn(
            Unsafe(
                "rsm-refit was fitted to random phases under the default envelope. It is high for shorter shaking, and "
                "may be low for longer."
            )
        )
    for plane in planes_of(modes):
        period, damping = plane.periods[plane.first_bending], plane.damping_ratios[plane.first_bending]
        if period > REFITTED_PERIODS[1] or damping < 0.95 * REFITTED_DAMPING[0]:
            warn(
                f"The {period:.3g} s mode ({damping:.2%} damping) lies outside the range of rsm-refit: "
                f"up to {REFITTED_PERIODS[1]:g} s, and from {REFITTED_DAMPING[0]:.1%} damping."
            )
