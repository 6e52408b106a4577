"""One vertical plane of the chain on its supports, before anything is attached: its matrices and its damping."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from simcore.arrays import Array
from simcore.case.structure.tower import Damping
from simcore.errors import InputError
from simcore.notices import implausible_inputs
from simcore.structure import matrices
from simcore.structure.chain import Chain, Supports
from simcore.structure.eigen import cholesky_factor, lowest_modes, quadratic
from simcore.structure.matrices import TWIST, Direction
from simcore.structure.tridiagonal import Tridiagonal

MODE_COUNT = 24


@dataclass(frozen=True, eq=False)
class Plane:
    chain: Chain
    supports: Supports
    direction: Direction
    mass: Tridiagonal
    damping: Tridiagonal
    stiffness: Tridiagonal
    support_stiffness: Tridiagonal  # the part of `stiffness` that is soil
    support_damping: Tridiagonal
    elements: Array  # elastic stiffness [element, 2 × freedoms, 2 × freedoms]
    free: Array  # [node, freedom]
    ratios: Damping
    anchors: tuple[float, ...]  # the ratios that Rayleigh damping is given at the first two bending modes
    rayleigh: tuple[float, float]  # factors on the structure's mass and stiffness
    steel_rayleigh: tuple[float, float]  # the same from `ratios` alone, without any segment's own damping
    omegas: Array  # [mode], undamped
    shapes: Array  # [mode, node, freedom], mass-normalised
    torsional: Array  # [mode]

    @property
    def freedoms(self) -> int:
        return self.free.shape[1]

    @property
    def has_footing(self) -> bool:
        return not self.supports.clamped and self.chain.ground == 0

    @property
    def first_bending_mode(self) -> tuple[float, Array]:
        """Its circular frequency and its shape [node, freedom]."""
        mode = np.argmin(self.torsional)
        return float(self.omegas[mode]), self.shapes[mode]

    @property
    def footing_reactions(self) -> tuple[Array, Array]:
        """Force and moment under the footing, per unit of the lowest node's displacement and of its velocity."""
        raised = matrices.lowered(self.freedoms, -self.chain.footing_height).T
        return raised @ self.support_stiffness.diagonal[0], raised @ self.support_damping.diagonal[0]

    def section_forces(self, displacement: Array) -> Array:
        """Shear, moment and any torque at each node, from displacements [..., node, freedom].

        They are those at the foot of the element above, and at the head of the last element for the top node. A
        positive load at the top gives positive forces.
        """
        ends = np.concatenate((displacement[..., :-1, :], displacement[..., 1:, :]), axis=-1)
        forces = np.einsum("eij,...ej->...ei", self.elements, ends)
        return np.concatenate((-forces[..., : self.freedoms], forces[..., -1:, self.freedoms :]), axis=-2)


def build_plane(
    chain: Chain,
    supports: Supports,
    damping: Damping,
    direction: Direction,
    *,
    gravity: bool = False,
    mode_count: int = MODE_COUNT,
) -> Plane:
    """Assemble a plane. With `gravity`, self-weight softens it (P-delta)."""
    size = matrices.freedoms(chain, direction)
    elements = matrices.element_stiffness(chain, direction)
    beam_mass, beam_stiffness = matrices.structural_mass(chain, direction), Tridiagonal.of_elements(elements)
    springs, dashpots = (
        matrices.at_underside(matrices.grounded(nodal, size), chain.footing_height) + matrices.links(between, size)
        for nodal, between in ((supports.stiffness, supports.link_stiffness), (supports.damping, supports.link_damping))
    )
    free = np.ones((chain.nodes, size), dtype=bool)
    free[0] = not supports.clamped
    free[: chain.ground + 1, TWIST:] = False

    elastic = beam_stiffness + springs
    if gravity:
        beam_stiffness = beam_stiffness + matrices.geometric_stiffness(chain, size)
    mass, stiffness = beam_mass + matrices.footing_mass(chain, size), beam_stiffness + springs
    inertia = mass.sparse()
    try:
        omegas, shapes = lowest_modes(inertia, stiffness.sparse(), free.ravel(), mode_count)
    except np.linalg.LinAlgError:
        raise _unstable(chain, elastic, free, gravity) from None
    torsional = is_torsional(inertia, shapes, np.indices(free.shape)[1].ravel() == TWIST)
    if torsional.all():
        raise _unstable(chain, elastic, free, gravity=False)

    key = direction.replace("-", "_")
    key = key if getattr(damping, key) else "ratios"
    anchors, source = getattr(damping, key), f"damping.{key}"
    steel = _rayleigh_factors(anchors, omegas[~torsional])
    if np.isfinite(chain.sections.damping_ratio).any():
        bending = shapes[~torsional][:2].reshape(-1, *free.shape)
        anchors = _composite_ratios(chain.sections.damping_ratio, anchors, elements, bending)
        source = "the segments' composite damping"
    rayleigh = _rayleigh(anchors, omegas[~torsional], source)
    viscous = rayleigh[0] * beam_mass + rayleigh[1] * beam_stiffness + dashpots
    if direction == "fore-aft" and damping.aerodynamic:
        viscous = viscous + _hub_dashpot(chain, damping.aerodynamic, omegas[0], shapes[0, -size:])
    if rayleigh[0] < 0 and (ratios := quadratic(viscous.sparse(), shapes) / (2 * omegas)).min() < -1e-9:
        usual = "Bring the two ratios closer together, or add foundation damping."
        raise InputError(
            f"{source} gives the {2 * np.pi / omegas[ratios.argmin()]:.3g} s mode negative damping, because "
            f"Rayleigh damping acts on the structure alone. {' '.join([*implausible_inputs(), usual])}"
        )
    return Plane(
        chain, supports, direction, mass, viscous, stiffness, springs, dashpots, elements, free, damping, anchors,
        rayleigh, steel, omegas, shapes.reshape(-1, *free.shape), torsional,
    )  # fmt: skip


def is_torsional(mass: csr_array, shapes: Array, is_twist: Array) -> Array:
    """Whether twist alone would hold more of each mode's kinetic energy than the other freedoms alone."""
    return quadratic(mass, shapes * is_twist) > quadratic(mass, shapes * ~is_twist)


def buckling_factor(chain: Chain, elastic: Tridiagonal, free: Array) -> float:
    """The multiple of self-weight at which the structure buckles, by bisection on K + λ Kg being positive definite."""
    stiffness, geometric = elastic.sparse(), matrices.geometric_stiffness(chain, free.shape[1]).sparse()
    low, high = 1e-9, 1e9
    while high > low * (1 + 1e-6):
        middle = np.sqrt(low * high)
        try:
            cholesky_factor(stiffness + middle * geometric, free.ravel())
            low = middle
        except np.linalg.LinAlgError:
            high = middle
    return float(low)


def _unstable(chain: Chain, elastic: Tridiagonal, free: Array, gravity: bool) -> InputError:
    fault = "the structure is unstable or its stiffnesses lie too far apart."
    if gravity:
        factor = buckling_factor(chain, elastic, free)
        fault = f"the tower buckles at {factor:.3g} times its own weight, so it cannot stand."
    usual = (
        "Check turbine.mass (kg), tower.diameter and thickness (m), youngs_modulus (Pa) and the foundation's springs."
    )
    return InputError(f"{fault} {' '.join(implausible_inputs()) or usual}")


def _composite_ratios(
    of_elements: Array, usual: tuple[float, ...], elements: Array, shapes: Array
) -> tuple[float, ...]:
    """ζ = Σ ζₑ Uₑ / Σ Uₑ for each of `shapes` [mode, node, freedom], with the strain energies Uₑ = φₑᵀ Kₑ φₑ / 2.

    An element without a ratio of its own takes that mode's `usual` one. The soil's energy is left out, because its
    dashpots stand apart from Rayleigh damping. The rule holds for light damping, which hardly couples the modes.
    """
    ends = np.concatenate((shapes[:, :-1], shapes[:, 1:]), axis=-1)
    energies = np.einsum("mei,eij,mej->me", ends, elements, ends)
    return tuple(
        float(np.average(np.nan_to_num(of_elements, nan=ratio), weights=energy))
        for ratio, energy in zip(usual, energies, strict=False)
    )


def _rayleigh_factors(ratios: tuple[float, ...], omegas: Array) -> tuple[float, float]:
    """Factors a and b of C = aM + bK, from ζ = a/2ω + bω/2 at the first two bending modes."""
    if len(omegas) == 1:
        return 0.0, float(2 * ratios[0] / omegas[0])
    (first, second), (low, high) = ratios, omegas[:2]
    on_stiffness = 2 * (second * high - first * low) / (high**2 - low**2)
    return float(2 * first * low - on_stiffness * low**2), float(on_stiffness)


def _rayleigh(ratios: tuple[float, ...], omegas: Array, source: str) -> tuple[float, float]:
    """Those factors, unless they would feed the higher modes."""
    if (factors := _rayleigh_factors(ratios, omegas))[1] < 0:
        (first, second), (low, high) = ratios, omegas[:2]
        raise InputError(
            f"{source} = [{first:g}, {second:g}] would give the higher modes negative damping. Raise the second "
            f"ratio to {first * low / high * 1.01:.3g} or more, or give a rotor's share as damping.aerodynamic."
        )
    return factors


def _hub_dashpot(chain: Chain, ratio: float, omega: float, top: Array) -> Tridiagonal:
    """The dashpot at the hub that adds `ratio` to the damping of the mode that moves the top node by `top`."""
    lever = np.array([1.0, chain.top.hub_rise])
    blocks = np.zeros((chain.nodes, 2, 2))
    blocks[-1] = 2 * ratio * omega / (lever @ top) ** 2 * np.outer(lever, lever)
    return Tridiagonal.of_nodes(blocks)
