"""Every node's time history, kept on request."""

from collections.abc import Mapping, Sequence

import numpy as np

from simcore.arrays import Array
from simcore.results.model import Data
from simcore.results.quantities import PROFILE_UNITS, unit_of
from simcore.simulation.ensemble import Ensemble, Simulation
from simcore.structure.matrices import DIRECTIONS, Direction
from simcore.structure.quantities import named_quantities
from simcore.structure.system import Outputs, System


def steady_histories(simulation: Simulation, ensemble: Ensemble) -> dict[str, Data]:
    """Along a storm or a sea, and across it."""
    suffixes, steps = dict(zip(DIRECTIONS, ("", "_across"), strict=True)), [simulation.pace.dt] * len(ensemble.peaks)
    return history_arrays(simulation.structure.system, ensemble.histories, steps, suffixes)


def history_arrays(
    system: System, members: Sequence[Outputs], steps: Sequence[float], suffixes: Mapping[Direction, str]
) -> dict[str, Data]:
    """`history_<name><suffix>` [member, sample] or [member, sample, node] at each member's step, NaN after its end."""
    arrays = {"history_dt": Data(np.array(steps), "s")}
    for plane in system.planes:
        outputs = [member[plane.direction] for member in members]
        series = [named_quantities(plane, one) | {n: one[n] for n in PROFILE_UNITS if n in one} for one in outputs]
        for name in series[0]:
            arrays[f"history_{name}{suffixes[plane.direction]}"] = Data(
                padded([s[name] for s in series]), unit_of(name)
            )
    return arrays


def padded(series: Sequence[Array]) -> Array:
    table = np.full((len(series), max(map(len, series)), *series[0].shape[1:]), np.nan, dtype=np.float32)
    for row, values in zip(table, series, strict=True):
        row[: len(values)] = values
    return table
