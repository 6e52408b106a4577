"""Run records of a steady state, such as a storm's, and keep their peaks and statistics in the load's own axes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.forces.hysteresis import without_loops
from simcore.dynamics.forces.permanent_set import with_permanent_tilts
from simcore.dynamics.recorders import Recording, TurnedAxes, moment_statistics
from simcore.dynamics.runs import Response, joined_histories
from simcore.dynamics.time_loop import TimeLoop
from simcore.errors import ConvergenceError
from simcore.structure.system import Outputs

_HISTORY_CHUNK = 512  # samples


@dataclass(frozen=True, eq=False)
class StationaryResponse:
    """Records run along the first axis. The plane named fore-aft lies along the load, and side-to-side across it."""

    response: Response
    base: dict[str, Array]  # statistics of the base moment
    base_history: Array  # [sample, along or across] of the first record's base moment, if it was kept
    histories: list[Outputs]  # of each record, if they were kept


def stationary_response(
    loop: TimeLoop,
    samples: int,
    names: Sequence[str],
    heading_degrees: float,
    *,
    base_history: bool = False,
    histories: bool = False,
    recorders: tuple = (),
) -> StationaryResponse:
    """Run the loads' lead-in, then record `samples` in the lanes of these `names`, and show any further `recorders`."""
    system, lanes, heading = loop.system, slice(len(names)), np.radians(heading_degrees)
    recording = Recording(system, _HISTORY_CHUNK * histories)
    base = moment_statistics(system.chain.tower_base, samples * base_history)

    def turned(start: int) -> tuple[TurnedAxes]:
        return (TurnedAxes(np.cos(heading), np.sin(heading), (*recording.recorders(start)[:2], base, *recorders)),)

    loop.lead_in(turned(0))
    chunk, pieces = min(loop.chunk, _HISTORY_CHUNK) if histories else loop.chunk, []
    for start in range(0, samples, chunk):
        stop = min(start + chunk, samples)
        loop.advance(start, stop, turned(start))
        if name := loop.overflowed(names):
            raise ConvergenceError(f"{name}: the response overflowed. Check the units, or lower analysis.time_step.")
        pieces.append([recording.histories(lane, stop - start) for lane in range(len(names) * histories)])
    soil = with_permanent_tilts(loop, [loop.readings(lane) for lane in range(len(names))])
    soil = [one if base_history and not lane else without_loops(one) for lane, one in enumerate(soil)]
    return StationaryResponse(
        replace(recording.response(lanes), soil=soil),
        {name: values[lanes] for name, values in base.statistics(samples).items()},
        base.history[:, :, 0, 0].astype(np.float32),
        [joined_histories(record) for record in zip(*pieces, strict=True)],
    )
