"""The states in which a turbine spends its life: a mean wind speed, any waves, and its share of the time."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.site_climate import SeaStates
from simcore.studies.design.dlc.climate import Climate, bin_centres, bin_edges

_IDLING_BIN = 4.0  # m/s; on land an idling rotor does little of the damage
_HIGHEST_IDLING = 0.7  # of the extreme speed


class Waves(NamedTuple):
    significant_height: float
    peak_period: float
    misalignment_degrees: float = 0.0


class State(NamedTuple):
    speed: float  # m/s
    share: float  # of all time
    waves: Waves | None = None
    row: int | None = None  # of the sea states, from 1

    @property
    def label(self) -> str:
        return f"{self.speed:g} m/s" + ("" if self.row is None else f", sea state {self.row}")


class Life(NamedTuple):
    """The shares of both lists add up to 1."""

    producing: list[State]
    idling: list[State]


def life_on_land(climate: Climate, speeds: list[float], running: tuple[float, float], availability: float) -> Life:
    """`running` are the cut-in and cut-out speeds. A turbine that is not available idles, whatever the wind."""
    at_rest = bin_centres(0.0, _HIGHEST_IDLING * climate.extreme_speed, _IDLING_BIN)
    producing, idling = (
        availability * climate.shares(speeds, *running),
        _idle_shares(climate, at_rest, running, availability),
    )
    return _occurring(list(map(State, speeds, producing.tolist())), list(map(State, at_rest, idling.tolist())))


def life_at_sea(climate: Climate, table: SeaStates, running: tuple[float, float], availability: float) -> Life:
    """Each row produces and idles. Without probabilities, the rows of one speed share its bin equally."""
    wind = np.array(table.wind_speed)
    can_run = (wind >= running[0]) & (wind <= running[1])
    if table.probability:
        whole = np.array(table.probability) / sum(table.probability)
        producing = availability * whole * can_run
        idling = whole - producing
    else:
        speeds, bin_of, rows = np.unique(wind, return_inverse=True, return_counts=True)
        by_speed, runs = np.zeros(len(speeds)), np.isin(speeds, wind[can_run])
        by_speed[runs] = availability * climate.shares(speeds[runs].tolist(), *running) if runs.any() else 0.0
        producing = (by_speed / rows)[bin_of]
        idling = (_idle_shares(climate, speeds.tolist(), running, availability) / rows)[bin_of]
    waves = list(map(Waves, table.significant_height, table.peak_period, table.misalignment_degrees))
    numbers = range(1, len(wind) + 1)
    return _occurring(
        *(list(map(State, table.wind_speed, shares.tolist(), waves, numbers)) for shares in (producing, idling))
    )


def usual_waves(table: SeaStates, speed: float) -> Waves:
    """The mean height and period at this wind speed, along the wind. They are linear between the table's speeds."""
    speeds, bin_of = np.unique(table.wind_speed, return_inverse=True)
    weights = np.array(table.probability or np.ones(len(bin_of))) + 1e-12
    height, period = (
        np.interp(speed, speeds, np.bincount(bin_of, weights * values) / np.bincount(bin_of, weights))
        for values in (np.array(table.significant_height), np.array(table.peak_period))
    )
    return Waves(round(float(height), 3), round(float(period), 3))


def _idle_shares(climate: Climate, speeds: list[float], running: tuple[float, float], availability: float) -> Array:
    edges = bin_edges(speeds, 0.0, np.inf)
    return np.diff(climate.share_below(edges) - availability * climate.share_below(np.clip(edges, *running)))


def _occurring(producing: list[State], idling: list[State]) -> Life:
    return Life(*([state for state in states if state.share > 1e-9] for states in (producing, idling)))
