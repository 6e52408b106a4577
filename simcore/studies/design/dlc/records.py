"""What is kept of each record of a class's load cases: concurrent peaks, and cycles around the tube."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.concurrent_peaks import MOMENT, SIDE_MOMENT, concurrent_peaks
from simcore.dynamics.cycles import Cycles, markov_around
from simcore.dynamics.runs import Response, Run
from simcore.simulation.conditions import Wanted
from simcore.structure.chain import Chain

# Around half the tube, since opposite points have the same ranges. The worst is then within 7.5°, or 4% of its damage.
ANGLES = np.arange(12) * np.pi / 12
SLOPE = 4.0  # for which the matrices keep the damage exactly
ERROR_SLOPES = (SLOPE, 5.0)  # of the equivalent load, and of the damage of small ranges, which scatters most
BLOCKS = 10  # of a record, whose maxima are extrapolated
_RANGE_BINS, _MEAN_BINS = 40, 6
_EVEN_STATIONS = 21


def stations_of(chain: Chain, flanges: tuple[float, ...]) -> tuple[float, ...]:
    """Rising elevations in m: the ends, the ground, the tower's base, each flange, and nodes in between."""
    nodes = chain.elevation
    marked = np.unique(
        np.round([*nodes[[0, chain.ground, chain.tower_base, -1]], *np.clip(flanges, nodes[0], nodes[-1])], 6)
    )
    even = np.linspace(nodes[0], nodes[-1], _EVEN_STATIONS)
    # A pile's moment peaks somewhere below the seabed, and falls quickly on both sides.
    others = np.union1d(
        nodes[np.abs(nodes - even[:, None]).argmin(axis=1)], nodes[: chain.ground : max(chain.ground // 12, 1)]
    )
    return tuple(np.union1d(marked, others[np.abs(others - marked[:, None]).min(axis=0) > 0.1].round(6)).tolist())


def wanted(chain: Chain, stations: tuple[float, ...], *, blocks: int = 0, cycles: bool = False) -> Wanted:
    """With `blocks`, the concurrent peaks of that many parts of each record."""
    above = np.searchsorted(chain.elevation, np.array(stations) - 1e-5)
    below = np.searchsorted(chain.elevation, np.array(stations) + 1e-5) - 1
    nodes = tuple(chain.elevation[np.union1d(below, above)].tolist())
    return Wanted(sections=nodes, measure=_Measure(stations, blocks, cycles), condense=pooled, nacelle_axes=True)


@dataclass(frozen=True)
class _Measure:
    stations: tuple[float, ...]
    blocks: int
    counts_cycles: bool

    def __call__(self, run: Run, response: Response) -> dict[str, Array | float]:
        forces, values = self._at_stations(run, response), dict[str, Array | float]()
        if self.blocks:
            values["peaks"] = concurrent_peaks(forces, self.blocks).astype(np.float32)
            values["mean_forces"] = forces.mean(axis=0)
        if self.counts_cycles:
            moments = forces[:, :, [MOMENT, SIDE_MOMENT]].transpose(1, 2, 0)
            cells = np.array([markov_around(one, ANGLES, _RANGE_BINS, _MEAN_BINS, SLOPE) for one in moments])
            cells[:, :, 2] /= run.duration
            values["rates"] = np.array([np.sum(cells[:, :, 2] * cells[:, :, 0] ** m, axis=-1) for m in ERROR_SLOPES])
            values["cells"] = cells.astype(np.float32)
        if "power" in response.channels:
            values["mean_power"] = float(response.channels["power"].mean())
        return values

    def _at_stations(self, run: Run, response: Response) -> Array:
        """[sample, station, force], linear between the nodes."""
        nodes = sorted(response.sections)
        places = np.interp(self.stations, run.system.chain.elevation[nodes], np.arange(len(nodes))).round(4)
        histories = []
        for below, part in zip(places.astype(int), places % 1, strict=True):
            history = response.sections[nodes[below]]
            histories.append(history + part * (response.sections[nodes[below + 1]] - history) if part else history)
        return np.stack(histories, axis=1)


def pooled(values: dict[str, Array]) -> dict[str, Array]:
    """In place of each record's matrices, one for all: "cells" [range or mean or cycles a second, cell].

    "cell_ends" marks where those of each station and angle end. The "rates" [record, slope, station, angle] of Σ n Δ^m
    stay, for the sampling error.
    """
    if "cells" not in values:
        return values
    cells = values["cells"]
    by_point = cells.transpose(1, 2, 3, 0, 4).reshape(-1, 3, len(cells) * cells.shape[-1])
    matrices = [Cycles(*one[:, one[2] > 0]).markov(_RANGE_BINS, 2 * _MEAN_BINS, SLOPE) for one in by_point]
    joined = Cycles.joined(matrices).repeated(1 / len(cells))
    return values | {
        "cells": np.array(joined, np.float32),
        "cell_ends": np.cumsum([len(one.counts) for one in matrices]),
    }


def cycles_at(values: dict[str, Array], station: int, angle: int) -> Cycles:
    """In one second, from what was `pooled`."""
    point, ends = station * len(ANGLES) + angle, values["cell_ends"]
    return Cycles(*values["cells"][:, ends[point - 1] if point else 0 : ends[point]].astype(float))
