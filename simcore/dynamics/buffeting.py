"""Run storm time histories, `LANES` records at a time."""

from dataclasses import dataclass, replace

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics import wind_kernel as slots
from simcore.dynamics.newmark import factor, layout_of, new_state, newmark_scheme, set_state
from simcore.dynamics.wind_coupling import Links, Planes
from simcore.dynamics.wind_kernel import Air, Clock, Statistics, blow
from simcore.errors import ConvergenceError
from simcore.loads.storm import ALONG, Storm
from simcore.numerics.lanes import lane_array
from simcore.structure.plane import Plane

RAMP = 5.0  # s over which the gusts fade in, so that the start does not ring the high modes
_CHUNK_NODE_STEPS = 10**6  # between returns to Python, which keeps Ctrl-C prompt


@dataclass(frozen=True, eq=False)
class Buffeted:
    """Records run along the last axis."""

    peaks: dict[str, Array]  # [node + 1, record]; the last row is the footing's
    base: dict[str, Array]  # statistics of the base moment
    history: Array  # [sample, along or across] of the first record's base moment, if it was kept


class Buffeting:
    """One storm on one structure, factored once for any number of records."""

    def __init__(self, storm: Storm, planes: Planes, analysis: Analysis, substeps: int, lead_in: float) -> None:
        self.storm, self.planes, links = storm, planes, Links.between(storm, planes)
        self.samples, nodes = storm.turbulence[ALONG].steps, planes[0].chain.nodes
        dt = storm.turbulence[ALONG].duration / self.samples
        self.clock = Clock(substeps, round(lead_in / dt), round(RAMP / dt))
        self.scheme = newmark_scheme(dt / substeps, analysis.beta, analysis.gamma)
        dashpots = links.dashpots(_dashpot_strengths(storm), planes)
        damped = [replace(plane, damping=plane.damping + own) for plane, own in zip(planes, dashpots, strict=True)]
        self.blocks = factor([damped], self.scheme)
        flow = np.stack(
            (storm.speed[:, None] * storm.projections[ALONG], *(storm.sigma[..., None] * storm.projections)), 1
        )
        self.air = Air(
            flow,
            storm.strips.table,
            np.searchsorted(links.strip, np.arange(len(storm.strips) + 1)),
            np.ascontiguousarray(links.node),
            np.ascontiguousarray(links.moved),
            np.ascontiguousarray(links.pushed),
            np.concatenate([own.diagonal.reshape(nodes, 1, -1) for own in dashpots], axis=2),
            *storm.directions[ALONG, :2].tolist(),
        )
        steady = np.split(links.nodal_loads(storm.strips.force(flow[:, 0]), nodes), [2], axis=1)
        self.start = np.hstack([_static(plane, loads) for plane, loads in zip(planes, steady, strict=True)])

    def run(self, gusts: list[Array], records: int, *, history: bool = False) -> Buffeted:
        """The response to `GustField.records` of width `LANES`, from the steady wind's deflection."""
        chain, state = self.planes[0].chain, new_state(self.planes)
        set_state(state, self.scheme, self.start[..., None], 0.0, 0.0)
        work = (state, lane_array(chain.nodes, 1, state.shape[2]), lane_array(len(self.storm.strips), 6, 1))
        peaks, sums = lane_array(chain.nodes + 1, 7, 1), lane_array(1, 6, 1)
        kept = Statistics(chain.tower_base, peaks, sums, lane_array(self.samples if history else 0, 2, 1))
        chunk = max(1, _CHUNK_NODE_STEPS // (chain.nodes * self.clock.substeps))
        for start in range(-self.clock.lead_in, self.samples, chunk):
            span = (start, min(start + chunk, self.samples))
            blow(layout_of(self.planes), self.blocks, self.scheme, self.air, self.clock, tuple(gusts), work, kept, span)
            if not np.isfinite(state[..., :records]).all():
                if np.isnan(self.air.table).any():
                    raise self.storm.uncovered_angles()
                raise ConvergenceError(
                    "The response to the wind overflowed. Check the units, or lower analysis.time_step."
                )
        return Buffeted(
            _named_peaks(peaks[:, :, 0, :records]),
            _moments(sums[0, :, 0, :records] / self.samples),
            kept.history[:, :, 0, 0].astype(np.float32),
        )


def _dashpot_strengths(storm: Storm) -> Array:
    """Three quarters of each strip's steepest force per velocity at any angle: near the middle of what gusts bring."""
    angles = np.radians(np.arange(0, 360, 5))
    flow = np.column_stack((np.cos(angles), np.sin(angles)))[:, None] * storm.speed[:, None]
    slopes = np.nan_to_num(storm.strips.slopes(flow, 0.05 * storm.speed))
    return 0.75 * np.linalg.norm(slopes, axis=(2, 3)).max(axis=0)


def _static(plane: Plane, loads: Array) -> Array:
    from scipy.linalg import solveh_banded

    stiffness = plane.stiffness.restrained(plane.free, 1.0).banded()
    return solveh_banded(stiffness, (loads * plane.free).ravel()).reshape(loads.shape)


def _named_peaks(peaks: Array) -> dict[str, Array]:
    return {
        "shear": peaks[:, slots.ALONG_SHEAR],
        "moment": peaks[:, slots.ALONG_MOMENT],
        "across_shear": peaks[:, slots.ACROSS_SHEAR],
        "across_moment": peaks[:, slots.ACROSS_MOMENT],
        "resultant_shear": np.sqrt(peaks[:, slots.SHEAR_SQUARED]),
        "resultant_moment": np.sqrt(peaks[:, slots.MOMENT_SQUARED]),
        "displacement": np.sqrt(peaks[:, slots.SWAY_SQUARED]),
    }


def _moments(means: Array) -> dict[str, Array]:
    x, y = means[slots.X], means[slots.Y]
    std, across_std = (np.sqrt(np.maximum(means[slot] - mean**2, 0.0)) for slot, mean in ((slots.XX, x), (slots.YY, y)))
    third, covariance = means[slots.XXX] - 3 * x * means[slots.XX] + 2 * x**3, means[slots.XY] - x * y
    return {
        "mean": x,
        "std": std,
        "skewness": np.divide(third, std**3, out=np.zeros_like(x), where=std > 0),
        "across_mean": y,
        "across_std": across_std,
        "correlation": np.divide(covariance, std * across_std, out=np.zeros_like(x), where=across_std > 1e-9 * std),
    }
