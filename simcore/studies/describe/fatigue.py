"""Damage-equivalent moments along the height, for any study that runs records of a steady state."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.formulas.weather.fatigue import RANGES, Moments
from simcore.results.model import Quantity, Result, Table
from simcore.simulation.fatigue import turbulence_note
from simcore.structure.plane import Plane


@dataclass(frozen=True)
class Counting:
    """The slope m, and the equivalent cycles in a record of this duration in s."""

    slope: float
    cycles: float
    duration: float


def add_equivalent_loads(
    result: Result, plane: Plane, cycles: Array, counting: Counting, moments: Callable[[float], Moments]
) -> None:
    """Enter the equivalent moments at the tower base and any seabed, and their table along the height.

    `cycles` are the ensemble's, and `moments` gives the formulas' spectrum at an elevation.
    """
    chain, per_cycle = plane.chain, cycles[:, 0] / counting.cycles
    records, pooled = per_cycle ** (1 / counting.slope), per_cycle.mean(axis=0) ** (1 / counting.slope)
    for name in ("seabed_moment", "base_moment"):
        if name in result.reference:
            elevation = result.reference[name].elevation or 0.0
            node = np.argmin(np.abs(chain.elevation - elevation))
            result.reference[f"{name}_del"] = Quantity.of_ensemble(records[:, node, 0], "N·m", elevation)
    columns = {"elevation": chain.elevation, "rainflow": records[..., 0].mean(axis=0), "pooled": pooled[:, 0]}
    if records.shape[-1] == 2:
        columns["across"] = records[..., 1].mean(axis=0)
    spectra = [moments(float(at)) if at > -1e-9 else None for at in chain.elevation]
    rate = counting.cycles / counting.duration
    for name, rule in RANGES.items():
        columns[name] = np.array([rule(one, counting.slope, rate) if one else np.nan for one in spectra])
    note = (
        f"Ranges of the moment along the load, for a slope of {counting.slope:g} and {counting.cycles:g} cycles in "
        f"{counting.duration:g} s. Rainflow is the mean of the records; pooled is the range that does the damage of "
        f"all of them together. {turbulence_note(result.case)}"
    )
    units = dict.fromkeys(columns, "N·m") | {"elevation": "m"}
    result.tables["equivalent_loads"] = Table("Damage-equivalent moments along the height", columns, units, note)
