"""Refuse at once an ensemble that would not fit in memory, and run a large one on fewer threads."""

from math import ceil

from simcore.case.model import Case, needed
from simcore.loads.matching import WAVE_STEP
from simcore.runtime.memory import room_for
from simcore.runtime.threads import worker_count
from simcore.simulation.model import Structure
from simcore.studies.describe.histories import require_room_for_histories
from simcore.studies.seismic.loading import LONGEST_FIELD_STEP

_FIELD_BYTES = 32  # at its peak, for each driven freedom of a pile and each fine sample


def threads_with_room(structure: Structure, batch_size: int, histories: bool) -> int:
    """How many batches of motions may run side by side."""
    builder, system = structure.builder, structure.system
    count, lengths = _motion_lengths(builder.case)
    if histories:
        require_room_for_histories(count * max(samples for samples, _ in lengths), system, "--waves")
    if builder.pile is None or builder.profile is None:
        return worker_count()
    fine = max(samples * ceil(dt / LONGEST_FIELD_STEP - 1e-6) for samples, dt in lengths)
    size = _FIELD_BYTES * fine * (system.chain.ground + 1) * len(builder.directions) * min(batch_size, count)
    job = f"the free field of the longest motion at the pile's {system.chain.ground + 1} nodes"
    return min(worker_count(), room_for(size, job, "Raise soil.max_sublayer, or cut the record with its duration."))


def _motion_lengths(case: Case) -> tuple[int, list[tuple[int, float]]]:
    """The number of runs, and the samples and the step of each kind of load with any ring-down that is asked for."""
    earthquake = needed(case.earthquake, "[earthquake]")
    records = [(min(s.motion.duration, s.duration or 1e30), s.motion.dt) for s in earthquake.records if s.motion]
    waves = [earthquake.envelope.duration, *(source.motion.duration for source in earthquake.phases if source.motion)]
    records += [(max(waves), WAVE_STEP)] * bool(earthquake.wave_count)
    forces = [((history.samples - 1) * history.dt, history.dt) for history in case.forces if history.dt]
    least = max((duration for duration, _ in forces), default=0.0)
    lengths = [(ceil((max(time, least) + (earthquake.ring_down or 0)) / dt) + 1, dt) for time, dt in records or forces]
    return max(1, earthquake.wave_count + len(earthquake.records) // earthquake.components), lengths or [(1, 1.0)]
