"""What goes into an earthquake time history, and what comes out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.shaking_kernel import ACCELERATION, DISPLACEMENT, MOMENT, SHEAR
from simcore.numerics.lanes import lane_array
from simcore.structure.matrices import ROTATION, TRANSLATION, TWIST
from simcore.structure.plane import Plane

_NEGLIGIBLE = 1e-60  # what the kernel's floor load leaves in a structure at rest


@dataclass(frozen=True, eq=False)
class Shaking:
    """One run: the planes (fore-aft first, if two) and their loads, linear between samples."""

    name: str
    planes: tuple[Plane, ...]
    dt: float
    ground: Array  # [sample, plane]: acceleration in m/s²
    substeps: int = 1
    support_forces: Array | None = None  # [sample, node, plane]: N on the lowest nodes, zero at the first sample


@dataclass(frozen=True, eq=False)
class Response:
    """Profiles [node] of shear, moment, displacement, acceleration and any torque; footing and nacelle values."""

    peaks: dict[str, Array]  # resultants, where there are two planes
    plane_peaks: list[dict[str, Array]]
    plane_histories: list[dict[str, Array]] = field(default_factory=list)  # signed, with a leading sample axis


class Tracker:
    """The arrays in which a kernel keeps peaks and histories, and their translation to named quantities."""

    def __init__(self, planes: Sequence[Plane], history_samples: int) -> None:
        self.sizes = [plane.freedoms for plane in planes]
        rows, count, freedoms = planes[0].chain.nodes + 1, len(planes), sum(self.sizes)
        self.motions, self.forces = lane_array(rows, 2, count), lane_array(rows, 1, freedoms)
        self.resultants = lane_array(rows, 4, 1)
        self.motion_history = lane_array(history_samples, 2 * rows, count)
        self.force_history = lane_array(history_samples, rows, freedoms)

    @property
    def arrays(self) -> tuple[Array, ...]:
        return self.motions, self.forces, self.resultants, self.motion_history, self.force_history

    def response(self, lane: int, histories: list[dict[str, Array]]) -> Response:
        by_plane = self._by_plane(self.motions[..., lane], self.forces[:, 0, :, lane])
        if len(by_plane) == 1:
            return Response(by_plane[0], by_plane, histories)
        resultants = np.sqrt(self.resultants[:, :, 0, lane])
        combined = _named(resultants[:, [DISPLACEMENT, ACCELERATION]], resultants[:, [SHEAR, MOMENT]])
        return Response(by_plane[1] | combined, by_plane, histories)

    def histories(self, lane: int, samples: int) -> list[dict[str, Array]]:
        motions = self.motion_history[:samples, ..., lane].reshape(samples, -1, 2, len(self.sizes))
        return self._by_plane(motions, self.force_history[:samples, ..., lane])

    def _by_plane(self, motions: Array, forces: Array) -> list[dict[str, Array]]:
        groups = np.split(forces, np.cumsum(self.sizes)[:-1], axis=-1)
        return [_named(motions[..., index], group) for index, group in enumerate(groups)]


def without_floor(values: Array) -> Array:
    return np.where(np.abs(values) < _NEGLIGIBLE, 0.0, values)


def _named(motions: Array, forces: Array) -> dict[str, Array]:
    motions, forces = without_floor(motions), without_floor(forces)
    return {
        "shear": forces[..., :-1, TRANSLATION],
        "moment": forces[..., :-1, ROTATION],
        **({"torque": forces[..., :-1, TWIST]} if forces.shape[-1] == 3 else {}),
        "displacement": motions[..., :-1, DISPLACEMENT],
        "acceleration": motions[..., :-1, ACCELERATION],
        "nacelle_acceleration": motions[..., -1, ACCELERATION],
        "footing_shear": forces[..., -1, TRANSLATION],
        "footing_moment": forces[..., -1, ROTATION],
    }
