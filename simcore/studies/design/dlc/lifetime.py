"""The cycles of a whole life, along the height and around the tube, and Miner's sum of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.fatigue import Fatigue
from simcore.dynamics.cycles import Cycles
from simcore.loads.sn_curves import YEAR, curve_of
from simcore.studies.design.dlc.records import ANGLES, ERROR_SLOPES, SLOPE, cycles_at
from simcore.studies.design.dlc.weather import State

_RANGE_BINS, _MEAN_BINS = 48, 16


class Bin(NamedTuple):
    """One state of the life, with what its records gave."""

    name: str
    dlc: str
    state: State
    values: dict[str, Array]  # as `records.pooled` leaves them

    @property
    def rates(self) -> Array:
        """[slope, station, angle]: Σ n Δ^m in one second, for each of `ERROR_SLOPES`."""
        return self.values["rates"].mean(axis=0)


@dataclass(frozen=True, eq=False)
class Lifetime:
    bins: Sequence[Bin]
    fatigue: Fatigue
    stations: Array  # m
    sections: Array  # the elevations at which the wall is checked
    section_stress: Array  # in Pa for each N·m; NaN without a steel wall

    @cached_property
    def welds(self) -> tuple[Array, Array]:
        """For each station: the elevation of the most stressed section near it, and its stress for each N·m here."""
        equivalent = self.rates[0].max(axis=1) ** (1 / SLOPE)
        ranges = self.section_stress * np.interp(self.sections, self.stations, equivalent)
        nearest = np.abs(self.sections[:, None] - self.stations).argmin(axis=1)
        elevation, stress = self.stations.copy(), np.full(len(self.stations), np.nan)
        for station in np.unique(nearest[np.isfinite(ranges)]):
            at = np.nanargmax(np.where(nearest == station, ranges, np.nan))
            elevation[station], stress[station] = (
                self.sections[at].round(4) + 0.0,
                ranges[at] / (equivalent[station] or 1.0),
            )
        return elevation, stress

    @property
    def seconds(self) -> float:
        return self.fatigue.design_life * YEAR

    @cached_property
    def damages(self) -> Array:
        """[bin, station, angle]: D = T p Σ n/N, for the life T, the bin's share p, and its cycles n in one second."""
        curve, damages = curve_of(self.fatigue), []
        for one in self.bins:
            (ranges, _, counts), ends = one.values["cells"], one.values["cell_ends"]
            point = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
            endurance = curve.endurance(np.nan_to_num(self.welds[1])[point // len(ANGLES)] * ranges)
            damages.append(self.seconds * one.state.share * np.bincount(point, counts / endurance, len(ends)))
        return np.reshape(damages, (len(self.bins), -1, len(ANGLES)))

    @cached_property
    def rates(self) -> Array:
        """As a bin's, over the life."""
        return np.sum([one.state.share * one.rates for one in self.bins], axis=0)

    @cached_property
    def worst_angles(self) -> Array:
        """At each station: that of the largest damage, or else of the largest equivalent load."""
        damage = self.damages.sum(axis=0)
        return np.where(damage.any(axis=1), damage.argmax(axis=1), self.rates[0].argmax(axis=1))

    @property
    def governing_station(self) -> int:
        return int(self.damages.sum(axis=0).max(axis=1).argmax())

    def matrix(self, station: int, angle: int) -> Cycles:
        """The life's Markov matrix at one point."""
        parts = (cycles_at(one.values, station, angle).repeated(self.seconds * one.state.share) for one in self.bins)
        return Cycles.joined(parts).markov(_RANGE_BINS, _MEAN_BINS, SLOPE)

    @cached_property
    def matrices(self) -> list[Cycles]:
        """Each station's Markov matrix at its worst angle."""
        return [self.matrix(*point) for point in enumerate(self.worst_angles)]

    def relative_error(self, station: int, angle: int, slope: float) -> float:
        """The standard error of the life's Σ n Δ^m, as a fraction. The bins are independent; NaN of one record."""
        at, variance = (ERROR_SLOPES.index(slope), station, angle), 0.0
        for one in self.bins:
            rates = one.state.share * one.values["rates"][:, *at]
            variance += rates.var(ddof=1) / len(rates) if len(rates) > 1 else np.nan
        return float(np.sqrt(variance) / (self.rates[at] or 1.0))
