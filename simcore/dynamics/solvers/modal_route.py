"""Newmark's average-acceleration answer by modal superposition, with forces recovered only where a peak can occur."""

from functools import lru_cache

import numpy as np
from scipy.linalg.lapack import ztbtrs

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.runs import Response, Run, without_floor
from simcore.dynamics.solvers.reduction import Poles, by_plane, output_places, reduced, response_of
from simcore.dynamics.solvers.superposition import PACK, Peaks, Tables, superpose
from simcore.numerics.lanes import FLOOR, LANES, lane_array
from simcore.structure.system import Outputs

_HIGHEST_FREQUENCY = 15.0  # Hz, the root mean square of a motion's; that of an earthquake is under 10


def allows_shortcuts(analysis: Analysis) -> bool:
    is_default = (analysis.solver, analysis.beta, analysis.gamma) == ("auto", 0.25, 0.5)
    return is_default and analysis.geometry in ("linear", "p-delta")


def _is_shrill(motion: GroundMotion) -> bool:
    """Whether it lies mostly among the modes that are left out. The poles are checked only under broad-band shaking."""
    values = motion.values
    limit = 2 * np.sin(np.pi * min(_HIGHEST_FREQUENCY * motion.dt, 0.35))
    return bool((np.square(np.diff(values, axis=0)).sum(axis=0) > limit**2 * np.square(values).sum(axis=0)).any())


class ModalRoute:
    """A solver for one run under ground motion alone, by the average-acceleration rule."""

    LOADS = (GroundMotion,)
    chunk = 16384  # samples between returns to Python, which bounds the memory

    @classmethod
    def offered_for(cls, run: Run, analysis: Analysis) -> "ModalRoute | None":
        """None unless the run holds only what this solver declares, and a few poles reproduce its system."""
        is_supported, motion = allows_shortcuts(analysis) and tuple(map(type, run.loads)) == cls.LOADS, run.loads[0]
        if not (is_supported and isinstance(motion, GroundMotion) and motion.dt == run.dt) or _is_shrill(motion):
            return None
        models = {}
        for column in [column for column, values in enumerate(motion.values.T) if values.any()] or [0]:
            if (model := reduced(run.system, run.system.directions[column], run.dt)) is None:
                return None
            models[column] = model
        return cls(run, motion, models)

    def __init__(self, run: Run, motion: GroundMotion, models: dict[int, Poles]) -> None:
        tables = _tables(tuple(models.items()), run.dt, run.substeps)
        self.run, self.motion, self.models, self.tables, packs = run, motion, models, tables, len(tables.weights)
        self.last_sample = 0
        self.state = lane_array(len(tables.recurrence), 2, 2)
        self.state[:, 0] = tables.shifted * motion.values[0, tables.inputs, None, None]
        self.peaks = Peaks(lane_array(packs, 3, 2), lane_array(packs, 3, 1, single=True))
        self.scale = 1 / (max(motion.values.max(), -motion.values.min()) or 1.0)

    def advance(self, start: int, stop: int) -> None:
        ground = self.motion.samples(start, stop + 1) + FLOOR
        superpose(self.tables, ground, self.run.substeps, self.scale, self.state, self.peaks)
        self.last_sample = stop

    def response(self, lane: int) -> Response:
        *components, squares = self.peaks.exact.transpose(1, 0, 2, 3).reshape(3, -1)
        peaks = without_floor(np.array([*components, np.sqrt(squares)]))
        return response_of(self.run.system, peaks, self._base_history)

    def _base_history(self) -> Array:
        run, ground = self.run, self.motion.samples(0, self.last_sample + 1).astype(float)
        base = np.arange(self.tables.gains.shape[-1])[output_places(run.system)["moment"]][run.system.chain.tower_base]
        moments = np.zeros((len(run.system.planes), len(ground)))
        for column, model in self.models.items():
            parts = _recurrences(model.poles, np.zeros(len(model.poles)), run.dt, run.substeps)
            moments += np.outer(model.direct[:, base], ground[:, column])
            weights = (parts[0:6:2] + 1j * parts[1:6:2]).T
            for (kept, before, after), residues in zip(weights, model.residues[:, :, base], strict=True):
                # The recurrence s′ = μ s + p g + q g′ is a lower bidiagonal system.
                bands = np.tile(np.array([1, -kept]), (len(ground) - 1, 1)).T
                driven = before * ground[:-1, column] + after * ground[1:, column] + FLOOR
                moments[:, 1:] += np.outer(residues, ztbtrs(bands, driven, uplo="L", diag="U")[0]).real
        return moments.astype(np.float32)

    def free_vibration_bound(self, lane: int) -> Outputs:
        """No pole grows, so their magnitudes bound every output."""
        return by_plane(self.run.system, np.hypot(self.state[:, 0], self.state[:, 1]).ravel() @ self.tables.gains)


@lru_cache(maxsize=16)
def _tables(models: tuple[tuple[int, Poles], ...], dt: float, substeps: int) -> Tables:
    """For the poles of each column of the ground motion."""
    poles = np.concatenate([np.pad(model.poles, (0, -len(model.poles) % PACK), "edge") for _, model in models])
    residues = np.concatenate([_padded(_padded(model.residues, 0), 2) for _, model in models])
    inputs = np.concatenate([np.full(-(-len(model.poles) // PACK), column) for column, model in models])
    shifted, (_, planes, places) = (np.abs(poles) * dt > 0.5).astype(float), residues.shape

    parts = np.stack((residues.real, -residues.imag * (poles.imag != 0)[:, None, None]))
    weights = np.zeros((2 * len(poles) + 2, planes, places))
    weights[:-2] = parts.reshape(2, -1, PACK, planes, places).transpose(1, 0, 2, 3, 4).reshape(-1, planes, places)
    for column, model in models:
        of_column = shifted * (np.repeat(inputs, PACK) == column)
        weights[column - 2] = _padded(model.direct, 1) - np.tensordot(of_column, residues.real, 1)

    used = [np.flatnonzero(weights[:, plane].any(axis=1)) for plane in range(planes)]
    starts, terms = np.cumsum([0, *map(len, used)]).astype(np.uint64), np.concatenate(used).astype(np.uint64)
    listed = np.concatenate([weights[rows, plane] for plane, rows in enumerate(used)])
    rough = listed / np.maximum(np.abs(listed).max(axis=0), 1e-300)
    rough[np.abs(rough) < 1e-15] = 0.0  # subnormal products are slow
    return Tables(
        _in_packs(_recurrences(poles, shifted, dt, substeps)),
        inputs,
        shifted.reshape(-1, 2, LANES),
        starts,
        terms,
        _in_packs(listed),
        _in_packs(rough, single=True),
        _in_packs(np.abs(rough), single=True),
        np.abs(residues).transpose(1, 0, 2).copy(),
    )


def _recurrences(poles: Array, shifted: Array, dt: float, substeps: int) -> Array:
    """[slot, pole], in the order of superposition.py."""
    turn, angle = poles * dt / substeps, np.abs(poles) * dt
    mu = (1 + turn / 2) / (1 - turn / 2)  # the trapezoidal rule
    fine = np.array([mu, (mu - 1) / 2 - shifted * mu, (mu - 1) / 2 + shifted])
    coarse = np.array([1, 0, 0])[:, None] + 0 * fine
    for before, after in zip(np.arange(substeps) / substeps, np.arange(1, substeps + 1) / substeps, strict=True):
        coarse = mu * coarse + np.outer([0, 1 - before, before], fine[1]) + np.outer([0, 1 - after, after], fine[2])
    parts = [part for row in (*coarse, *fine) for part in (row.real, row.imag)]
    return np.array([*parts, (1 - shifted) * angle, shifted * np.minimum(1, 2 / angle), angle])


def _padded(values: Array, axis: int) -> Array:
    """With zeros up to whole packs along an axis."""
    return np.pad(values, [(0, -size % PACK * (at == axis)) for at, size in enumerate(values.shape)])


def _in_packs(values: Array, single: bool = False) -> Array:
    """[slot, item] as [pack of items, slot, vector, lane]."""
    packed = lane_array(values.shape[1] // PACK, len(values), 2 - single, single=single)
    packed[:] = values.reshape(len(values), len(packed), *packed.shape[2:]).transpose(1, 0, 2, 3)
    return packed
