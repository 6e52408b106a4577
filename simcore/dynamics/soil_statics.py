"""Static equilibrium on p-y springs, by Newton's method on the translations of the embedded nodes."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from simcore.arrays import Array
from simcore.soil.p_y import Curves
from simcore.structure.matrices import TRANSLATION
from simcore.structure.steady import static_response
from simcore.structure.system import System

_MAX_ITERATIONS = 200
_TOLERANCE = 1e-7  # of the largest force


class SpringState(NamedTuple):
    """From the seabed down, in m."""

    deflection: Array  # [node, plane]: the pile's, less the free field's
    stretch: Array  # [node, element, plane]

    @classmethod
    def unloaded(cls, curves: Curves, planes: int) -> "SpringState":
        return cls(np.zeros((len(curves.depths), planes)), np.zeros((*curves.yields.shape, planes)))

    def forces(self, curves: Curves) -> Array:
        """[node, plane] in N."""
        return np.einsum("ne,nep->np", curves.stiffness, self.stretch)


def sprung_freedoms(system: System) -> Array:
    """[node from the seabed down, plane]."""
    return np.stack([system.index(way)[system.chain.ground :: -1, TRANSLATION] for way in system.directions], axis=1)


class SoilStatics:
    """A system that stands on the first slopes of these curves, condensed onto its springs."""

    def __init__(self, system: System, curves: Curves) -> None:
        self.curves, self.sprung = curves, sprung_freedoms(system).ravel()
        self.initial = np.repeat(curves.initial_stiffness, len(system.planes))
        unit_loads = np.zeros((len(self.sprung), system.size))
        unit_loads[np.arange(len(self.sprung)), self.sprung] = 1.0
        self.influence = static_response(system, unit_loads)
        self.on_first_slopes = np.linalg.inv(self.influence[:, self.sprung])
        self.without_soil = self.on_first_slopes - np.diag(self.initial)

    def equilibrium(self, linear: Array, start: SpringState) -> tuple[Array, SpringState] | None:
        """Displacements and springs under the loads that would give the `linear` displacements; None if they fail."""
        from scipy.optimize import brentq  # slow to import, and linear runs never need it

        loads, y = self.on_first_slopes @ linear[self.sprung], start.deflection.ravel()
        least_force = 1e-2 * max(np.abs(loads).max(), np.abs(self.initial * y).max())

        def unbalanced(y: Array) -> Array:
            return loads - self.without_soil @ y - self._moved(start, y)[0].forces(self.curves).ravel()

        for _ in range(_MAX_ITERATIONS):
            state, kept = self._moved(start, y)
            forces = state.forces(self.curves).ravel()
            residual = loads - self.without_soil @ y - forces
            rounding = 1e-13 * np.abs(self.without_soil.diagonal() * y).max()
            if np.abs(residual).max() <= _TOLERANCE * max(np.abs(forces).max(), least_force) + rounding:
                return linear + (self.initial * y - forces) @ self.influence, state
            step = self._newton_step(state, kept, residual)
            if unbalanced(y + step) @ step < -0.1 * (residual @ step):  # past the least energy along the step
                step *= brentq(lambda part, y, step: unbalanced(y + part * step) @ step, 0, 1, (y, step), 1e-14, 1e-3)
            y = y + step
            if not np.abs(y).max() < self.curves.depths[-1]:
                break
        return None

    def _moved(self, start: SpringState, y: Array) -> tuple[SpringState, Array]:
        """The springs at this deflection, and the share of each element's trial stretch that it keeps."""
        deflection = y.reshape(start.deflection.shape)
        trial = start.stretch + (deflection - start.deflection)[:, None]
        kept = self.curves.yields / np.maximum(np.sqrt((trial * trial).sum(axis=2)), self.curves.yields)
        return SpringState(deflection, trial * kept[..., None]), kept

    def _newton_step(self, state: SpringState, kept: Array, residual: Array) -> Array:
        (nodes, planes), secant = state.deflection.shape, self.curves.stiffness * kept
        normal = state.stretch * ((kept < 1) / self.curves.yields)[..., None]
        blocks = secant.sum(axis=1)[:, None, None] * np.eye(planes) - np.einsum(
            "ne,nep,neq->npq", secant, normal, normal
        )
        tangent = self.without_soil.copy()
        tangent.reshape(nodes, planes, nodes, planes)[np.arange(nodes), :, np.arange(nodes)] += blocks
        for stiffening in (1e-6, 1e-4, 1e-2, 1.0):  # slipping springs and self-weight can leave a mechanism
            try:
                return cho_solve(cho_factor(tangent + np.diag(stiffening * self.initial)), residual)
            except np.linalg.LinAlgError:
                continue
        return self.influence[:, self.sprung] @ residual


statics_of = lru_cache(maxsize=8)(SoilStatics)
