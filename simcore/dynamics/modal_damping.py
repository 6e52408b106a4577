"""Modal damping where dashpots couple the modes: from the complex eigenproblem, a free decay, or white noise."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics.forces.sampled import NodalForces
from simcore.dynamics.recorders import Keeping
from simcore.dynamics.runs import Run
from simcore.dynamics.time_history import time_histories
from simcore.structure.eigen import lowest_modes
from simcore.structure.matrices import TRANSLATION, Direction
from simcore.structure.system import System

_BASIS = 200  # undamped modes in which the complex ones are expanded
_LEAST_SHARE = 0.3  # of a complex mode's kinetic energy, for it to be named after an undamped mode
_LEAST_DECAY = 1e-7  # 1/s, which keeps the variance of an undamped mode finite
_STEPS_A_CYCLE, _DRIVEN_CYCLES, _FREE_CYCLES = 120, 20, 6


def _state_matrix(system: System, omegas: Array, shapes: Array) -> Array:
    """A of ẋ = A x, for x = (ω q, q̇) in these undamped modes."""
    coupling = shapes @ (system.damping @ shapes.T)
    restoring = np.diag(omegas) + shapes @ (system.turning_stiffness @ shapes.T) / omegas
    return np.block([[0 * coupling, np.diag(omegas)], [-restoring, -coupling]])


class ComplexModes(NamedTuple):
    """The roots s of (s²M + sC + K)φ = 0, one of each conjugate pair, slowest first."""

    roots: Array
    amplitudes: Array  # [undamped mode, root], of unit length
    basis: Array  # [undamped mode, freedom]

    @property
    def frequencies(self) -> Array:
        """|s|/2π in Hz."""
        return np.abs(self.roots) / (2 * np.pi)

    @property
    def damping_ratios(self) -> Array:
        return -self.roots.real / np.abs(self.roots)


@lru_cache(maxsize=4)
def complex_modes(system: System, basis: int = _BASIS) -> ComplexModes:
    """Expanded in this many undamped modes. Real roots are among them."""
    omegas, shapes = lowest_modes(system.mass, system.elastic_stiffness, system.free, basis)
    roots, vectors = np.linalg.eig(_state_matrix(system, omegas, shapes))
    kept = [index for index in np.argsort(np.abs(roots)) if roots[index].imag >= 0]
    amplitudes = vectors[len(omegas) :, kept]
    return ComplexModes(roots[kept], amplitudes / np.linalg.norm(amplitudes, axis=0), shapes)


def all_complex_modes(system: System) -> ComplexModes:
    return complex_modes(system, max(_BASIS, len(system.modes[0])))


def tower_root(system: System, modes: ComplexModes, direction: Direction) -> int:
    """Which of the complex modes is most like the first bending mode of the bare plane."""
    plane = system.plane(direction)
    overlap = modes.basis[:, system.index(direction).ravel()] @ (
        plane.mass.sparse() @ plane.first_bending_mode[1].ravel()
    )
    return int(np.argmax(np.abs(overlap @ modes.amplitudes) * (modes.roots.imag > 0)))


def complex_damping(system: System) -> Array:
    """−Re s/|s| of the root of (s²M + sC + K)φ = 0 that belongs to each of the system's undamped modes.

    A mode that no oscillating root resembles keeps φᵀCφ/2ω, up to 1: the dashpots stop it from vibrating.
    """
    from scipy.optimize import linear_sum_assignment

    roots, amplitudes, basis = all_complex_modes(system)
    amplitudes = system.modes[1] @ (system.mass @ basis.T) @ amplitudes  # Equal frequencies come in any order.
    roots, shares = roots[roots.imag > 0], np.abs(amplitudes[:, roots.imag > 0]) ** 2
    ratios = np.clip(system.damping_ratios, 0.0, 1.0)
    for mode, root in zip(*linear_sum_assignment(shares, maximize=True), strict=True):
        if shares[mode, root] > _LEAST_SHARE:
            ratios[mode] = max(0.0, -roots[root].real / abs(roots[root]))
    return ratios


def _white_noise_covariance(system: System, modal_loads: Array) -> Array:
    """E[ωⱼqⱼ ωₗqₗ] of the system's undamped modes under these loads times white noise of unit intensity."""
    from scipy.linalg import solve_continuous_lyapunov

    count, state = len(modal_loads), _state_matrix(system, *system.modes)
    load = np.append(np.zeros(count), modal_loads)
    return solve_continuous_lyapunov(state - _LEAST_DECAY * np.eye(2 * count), -np.outer(load, load))[:count, :count]


def modal_correlation(system: System, direction: Direction, ratios: Array) -> Array:
    """What takes the place of CQC's coefficients where dashpots couple the modes, whose damping `ratios` are given.

    ρⱼₗ = E[qⱼ qₗ]/(σⱼ σₗ) under white ground noise, where σ is the standard deviation that a mode would have alone.
    So the combination is exact for white noise, and it is Der Kiureghian's where the damping is classical.
    """
    omegas, shapes = system.modes
    participation = shapes @ (system.mass @ system.ground_shape(direction))
    alone = participation / np.sqrt(4 * (ratios * omegas + _LEAST_DECAY))
    products = np.outer(alone, alone)
    return np.divide(
        _white_noise_covariance(system, participation), products, out=np.eye(len(omegas)), where=products != 0
    )


def equivalent_damping(system: System, direction: Direction) -> float:
    """The ratio at which the bare plane's first bending mode has the variance that it has with the attachments.

    Under white noise of unit intensity in the mode's own shape, that variance is 1/(4 ζ ω³).
    """
    system, plane = system.part(direction), system.plane(direction)
    (omega, shape), (omegas, shapes) = plane.first_bending_mode, system.modes
    overlap = shapes[:, system.index(direction).ravel()] @ (plane.mass.sparse() @ shape.ravel())
    return float(
        1 / (4 * omega**3 * (overlap / omegas) @ _white_noise_covariance(system, overlap) @ (overlap / omegas))
    )


def free_decay(system: System, mode: int) -> tuple[float, float]:
    """Frequency (Hz) and damping ratio of one plane's decay in the time loop, after a resonant load in a mode."""
    (omegas, shapes), (direction,) = system.modes, system.directions
    dt, sway = 2 * np.pi / omegas[mode] / _STEPS_A_CYCLE, system.index(direction)[:, TRANSLATION]
    cycles = np.arange((_DRIVEN_CYCLES + _FREE_CYCLES) * _STEPS_A_CYCLE) / _STEPS_A_CYCLE
    drive = np.sin(2 * np.pi * cycles) * np.where(cycles < _DRIVEN_CYCLES, cycles / _DRIVEN_CYCLES, 0.0)
    forces = NodalForces(dt, np.outer(drive, (system.mass @ shapes[mode])[sway]), sway)
    (response,) = time_histories(
        [Run("free decay", system, (forces,), dt, ring_down=0.0)], Analysis(), Keeping(histories=True)
    )

    # Weights that are blind to the other modes, so that the signal is one damped sine: q[n + 1] = a q[n] + b q[n − 1].
    root_mass = np.sqrt(system.mass.diagonal()[sway])
    weights = np.linalg.pinv(shapes[: mode + 4, sway] * root_mass)[:, mode] * root_mass
    stride = _STEPS_A_CYCLE // 4
    signal = (response.histories[direction]["displacement"] @ weights)[(_DRIVEN_CYCLES + 1) * _STEPS_A_CYCLE :: stride]
    a, b = np.linalg.lstsq(np.stack((signal[1:-1], signal[:-2]), axis=1), signal[2:], rcond=None)[0]
    root = np.log(np.roots([1.0, -a, -b]).astype(complex)[0]) / (stride * dt)
    return float(abs(root) / (2 * np.pi)), float(-root.real / abs(root))
