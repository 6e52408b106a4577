"""Pile springs from closed forms, or from a user's table.

Equation numbers are those of Kawamoto, Nitta, Namba and Ishihara, "Prediction of seismic loads on a monopile supported
offshore wind turbine by equivalent linear models".
"""

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.foundation import SPRING_UNITS, SpringTable
from simcore.errors import InputError
from simcore.soil.column import Column
from simcore.soil.pile import Shaft, Springs
from simcore.structure.chain import lumped


def francis_stiffness(modulus: Array, poisson: Array, diameter: Array, bending_stiffness: Array) -> Array:
    """k = 1.3 Es/(1 − ν²) · (Es D⁴/EI)^(1/12) in N/m per metre of pile, with Es = 2(1 + ν)G in Pa and D in m.

    Source: Francis, as Eqs. 26–27 of Kawamoto and others, with the exponent corrected from 1/2.
    Range: a long, flexible pile in linear soil. It has no tip resistance.
    """
    young = 2 * (1 + poisson) * modulus
    return 1.3 * young / (1 - poisson**2) * (young * diameter**4 / bending_stiffness) ** (1 / 12)


def analog_speed_ratio(poisson: Array) -> Array:
    """η = 3.4/(π(1 − ν)), dimensionless: the speed of compression waves that leave a foundation, over Vs.

    Source: Gazetas and Dobry, as Kawamoto and others use it in Eq. 29.
    Range: 0 ≤ ν ≤ 0.5.
    """
    return 3.4 / (np.pi * (1 - poisson))


def simplified_dashpot(loss: Array, radiation: Array, frequency: float, ground_frequency: float) -> Array:
    """c = hk/(π fg) up to the soil's frequency fg, and hk/(π f) + c_rad (f − fg)/f above it.

    `loss` is hk in N/m, and c and `radiation` are in N·s/m. f is the structure's first frequency on its springs, in Hz.
    Source: Kawamoto and others, Eq. 28.
    Range: linear soil over stiff bedrock, and a response led by the first mode.
    """
    governing_frequency = max(frequency, ground_frequency)
    return loss / (np.pi * governing_frequency) + radiation * (1 - ground_frequency / governing_frequency)


class Francis:
    """Francis's springs on a shaft. Each node takes half of each adjacent element (Eq. 31)."""

    def __init__(self, column: Column, shaft: Shaft) -> None:
        self.column = column
        cuts = np.union1d(shaft.depths, column.boundaries[column.boundaries < shaft.depths[-1]])
        soil, element = column.index_at(cuts[:-1]), np.searchsorted(shaft.depths, cuts[:-1], side="right") - 1
        column.require_poisson(soil, "a pile")
        poisson, diameter = column.poisson[soil], shaft.diameter[element]

        def nodal(per_metre: Array) -> Array:
            return lumped(np.bincount(element, per_metre * np.diff(cuts)))

        stiffness = francis_stiffness(column.modulus[soil], poisson, diameter, shaft.bending_stiffness[element])
        self.stiffness, self._loss = nodal(stiffness), nodal(stiffness * column.damping[soil])
        # Eq. 29 gives the radiation dashpot per metre, c_rad = 1.57 ρ D Vs (1 + η).
        impedance = (column.density * column.vs)[soil]
        self._radiation = nodal(1.57 * impedance * diameter * (1 + analog_speed_ratio(poisson)))

    def springs(self, frequency: float, dashpots: str) -> Springs:
        """For a structure of this first frequency. Gazetas's dashpots are hk/(π f) + c_rad, with no cut-off."""
        cut_off = self.column.frequency if dashpots == "simplified" else 0.0
        return Springs.horizontal(self.stiffness, simplified_dashpot(self._loss, self._radiation, frequency, cut_off))


def table_springs(table: SpringTable, shaft: Shaft) -> Springs:
    """A user's springs on the nodes of a shaft, which has one at each depth of the table."""
    depths, given = shaft.depths, np.array(table.depth)
    if not table.ka:
        if given[0] > 0 or given[-1] < depths[-1] - 1e-3:
            raise InputError(
                f"foundation.table covers {given[0]:g} to {given[-1]:g} m. Make it run from 0 to {depths[-1]:g} m."
            )
        middles, lengths = (depths[:-1] + depths[1:]) / 2, np.diff(depths)
        ka, ca = (lumped(np.interp(middles, given, values) * lengths) for values in (table.stiffness, table.damping))
        return Springs.horizontal(ka, ca)
    nodes = np.abs(depths[:, None] - given).argmin(axis=0)
    nodal = {name: np.zeros(len(depths)) for name in SPRING_UNITS}
    for name in SPRING_UNITS:
        for row, value in enumerate(getattr(table, name)):
            if name not in ("kb", "cb"):
                nodal[name][nodes[row]] += value
            elif value:  # The elements between two rows share the spring in series.
                lengths = np.diff(depths[nodes[row] : nodes[row + 1] + 1])
                nodal[name][nodes[row] : nodes[row + 1]] = value * lengths.sum() / lengths
    return Springs(**nodal)
