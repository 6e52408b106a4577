"""rsm-refit: the response spectrum method refitted for large, lightly damped turbines."""

from simcore.case.loads.earthquake import Envelope
from simcore.case.model import Case, needed
from simcore.formulas.seismic.damping_correction import REFITTED_DAMPING, REFITTED_PERIODS, refitted_correction
from simcore.formulas.seismic.rsm import TORSION_FACTOR, planes_of, spectrum_response, without_profiles
from simcore.notices import Unsafe, warn
from simcore.results.modes import Modes

OVERLAP = 0.1256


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
    _warn_outside_range(case, modes)
    return without_profiles(spectrum_response(case, modes, refitted_correction, torsion_factor, overlap))


def _warn_outside_range(case: Case, modes: Modes) -> None:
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
