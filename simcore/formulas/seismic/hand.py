"""random-vibration-hand: a response spectrum method that allows for the length of the shaking, for a spreadsheet."""

from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.formulas.seismic.damping_correction import REFITTED_DAMPING, REFITTED_PERIODS, refitted_correction
from simcore.formulas.seismic.rsm import cqc_peaks, modal_accelerations, planes_of, resultants, without_profiles
from simcore.formulas.vibration.envelope import effective_duration
from simcore.notices import warn
from simcore.results.modes import Modes
from simcore.results.values import Table

FITTED_DURATION = 49.0  # s, of the waves that `refitted_correction` was fitted to


def random_vibration_hand(
    case: Case, modes: Modes, *, overlap: float = 0.097, overlap_decay: float = 0.18
) -> dict[str, float]:
    """Mean peak loads R in N, N·m, m or m/s², from R² = Σⱼ Σₗ [ρⱼₗ Rⱼ Rₗ + cⱼₗ (1 − ρⱼₗ) |Rⱼ| |Rₗ|] over all modes.

    Rⱼ takes `refitted_correction` at the period Tⱼ × 49 s/D, where D is the envelope's effective duration. With
    yⱼ = ζⱼ ωⱼ D, cⱼₗ = overlap/(1 + overlap_decay min(yⱼ, yₗ)). Torsion is modal, and a running rotor's steady load is
    added in full. Two directions join by SRSS, an upper bound.
    Source: derived for simcore from random vibration, and fitted to its four bundled turbines.
    Range: a linear structure in one direction, with damping from 0.1% and Tⱼ × 49 s/D up to 10 s.
    """
    duration, peaks = _duration(case), []
    for plane in planes_of(modes):
        _warn_outside_range(plane, duration)
        memory = _memory(plane, duration)
        overlaps = overlap / (1 + overlap_decay * np.minimum.outer(memory, memory))
        peaks.append(cqc_peaks(plane, _accelerations(case, plane), overlaps))
    loads = without_profiles(resultants(case, modes, peaks, torsion_factor=None))
    if modes.steady_names is None or modes.steady_values is None:
        return loads
    steady = dict(zip(modes.steady_names, modes.steady_values.tolist(), strict=True))
    return {name: peak + steady.get(name, 0.0) for name, peak in loads.items()}


def hand_working(case: Case, modes: Modes) -> Table:
    """The steps of the base moment in the first plane, mode by mode."""
    duration, sa = _duration(case), _accelerations(case, modes)
    columns = {
        "mode": np.arange(len(sa)) + 1,
        "period": modes.periods,
        "damping": modes.damping_ratios,
        "scaled_period": modes.periods * FITTED_DURATION / duration,
        "correction": _correction(duration, modes.periods, modes.damping_ratios),
        "sa": sa,
        "moment_per_sa": modes.responses["base_moment"],
        "moment": sa * modes.responses["base_moment"],
        "y": _memory(modes, duration),
    }
    units = {
        "period": "s",
        "damping": "%",
        "scaled_period": "s",
        "sa": "m/s²",
        "moment_per_sa": "kg·m",
        "moment": "N·m",
    }
    note = f"The effective duration is {duration:.1f} s."
    return Table(f"Working of random-vibration-hand: base moment, {modes.direction}", columns, units, note)


def _duration(case: Case) -> float:
    return effective_duration(needed(case.earthquake, "[earthquake]").envelope)


def _memory(modes: Modes, duration: float) -> Array:
    """y: the length of the shaking in each mode's decay times."""
    return modes.damping_ratios * 2 * np.pi / modes.periods * duration


def _correction(duration: float, periods: Array, damping: Array) -> Array:
    return refitted_correction(periods * FITTED_DURATION / duration, damping)


def _accelerations(case: Case, modes: Modes) -> Array:
    return modal_accelerations(case, modes, partial(_correction, _duration(case)), len(modes.periods))


def _warn_outside_range(modes: Modes, duration: float) -> None:
    period, damping = modes.periods[modes.first_bending], modes.damping_ratios[modes.first_bending]
    longest = REFITTED_PERIODS[1] * duration / FITTED_DURATION
    if period > longest or damping < 0.95 * REFITTED_DAMPING[0]:
        warn(
            f"The {period:.3g} s mode ({damping:.2%} damping) lies outside the range of random-vibration-hand: up to "
            f"{longest:.3g} s under this envelope, and from {REFITTED_DAMPING[0]:.1%} damping."
        )
