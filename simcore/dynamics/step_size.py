"""Choose the integration step from the modes that matter."""

from bisect import bisect_left
from math import ceil

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics.forces.sampled import NodalForces
from simcore.motion import Record
from simcore.numerics.oscillator import response_spectrum
from simcore.results.modes import Modes
from simcore.structure.system import System

ALLOWED_ERROR = 0.008  # of the estimate below, which errs high; the tests measure the real error
MAX_SUBSTEPS = 2000
_STRONG_DURATION = 20.0  # s over which an undamped mode gathers its response
_SMALL_PART = 0.3  # of a profile's largest value; smaller values are judged against this


def substeps_for(modes: Modes, sa: Array, pga: float, dt: float, analysis: Analysis) -> int:
    """Steps per sample for a ground motion with this Sa (m/s²) at each mode."""
    peaks = [values.reshape(len(sa), -1) * sa[:, None] for values in modes.responses.values()]
    return _substeps(2 * np.pi / modes.periods, modes.damping_ratios, peaks, _resonant(pga, sa), dt, analysis)


def substeps_for_forces(system: System, forces: NodalForces, dt: float, analysis: Analysis) -> int:
    """Steps per `dt` for force histories. No step skips one of their samples."""
    (omegas, shapes), damping = system.modes, np.clip(system.damping_ratios, 0.0, 0.9)
    static, dynamic = np.zeros((2, len(omegas)))
    for mode, omega in enumerate(omegas):
        modal_force = Record("force", forces.dt, forces.values @ shapes[mode, forces.freedoms])
        static[mode] = modal_force.pga
        dynamic[mode] = response_spectrum(modal_force, min(2 * np.pi / omega, 1e4), damping[mode]).psa[0]
    resonant, accelerations = _resonant(static, dynamic), shapes * dynamic[:, None]
    outputs = system.outputs(accelerations / omegas[:, None] ** 2, 0 * shapes, accelerations * resonant[:, None])
    peaks = [values.reshape(len(omegas), -1) for plane in outputs.values() for values in plane.values()]
    return max(ceil(dt / forces.dt - 1e-6), _substeps(omegas, damping, peaks, resonant, dt, analysis))


def _resonant(static: Array | float, dynamic: Array) -> Array:
    """The part of each mode's peak that is vibration, and so depends on the step."""
    return np.sqrt(np.maximum(1 - (static / np.maximum(dynamic, 1e-300)) ** 2, 0.05))


def _substeps(omega: Array, damping: Array, peaks: list[Array], resonant: Array, dt: float, analysis: Analysis) -> int:
    """Steps per sample that keep every peak within 1% of the converged one, given each output [mode, place].

    A mode's peak suffers from Newmark's period error, (12β − 1)(ωh)²/24, against the width of its resonance; from
    numerical damping, (γ − ½) ωh/2; and from falling between steps, (ωh)²/8. Each mode counts by its share of a load.
    """
    width = damping + 1 / (omega * _STRONG_DURATION)
    squared_shares = np.concatenate([_shares(values) ** 2 for values in peaks])

    def enough(count: int) -> bool:
        turn = omega * dt / count
        detuning = abs(12 * analysis.beta - 1) / 24 * turn**2 + (analysis.gamma - 0.5) * turn
        modal_error = resonant * np.minimum(0.4 * detuning / width + turn**2 / 8, 0.5)
        return (squared_shares @ modal_error**2).max() <= ALLOWED_ERROR**2

    return bisect_left(range(MAX_SUBSTEPS), True, lo=1, key=enough)


def _shares(peaks: Array) -> Array:
    """[place, mode]: each modal peak over the combined one."""
    combined = np.linalg.norm(peaks, axis=0)
    return np.abs(peaks / np.maximum(combined, max(_SMALL_PART * combined.max(), 1e-300))).T
