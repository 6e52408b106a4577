"""What goes into a time history, and what comes out."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.time_loop import LaneLoad
from simcore.soil.column import Column
from simcore.soil.impedance import Impedance
from simcore.soil.pile import Springs
from simcore.structure.matrices import Direction
from simcore.structure.system import Outputs, System

NEGLIGIBLE = 1e-60  # what the kernel's floor load leaves in a structure at rest
# A section's forces, in the order in which recorders see them. One plane has only its own.
SECTION_FORCES = ("shear", "moment", "across_shear", "across_moment", "torque")


class Load:
    """One kind of load on one member of an ensemble."""

    name = "this load"  # in a message that refuses it
    dies_out = True  # false if it keeps the structure vibrating for as long as the run lasts
    longest_step = float("inf")  # s, that follows it closely enough in an earthquake

    @property
    def duration(self) -> float:
        """Seconds for which the run must last, at least."""
        return 0.0

    @property
    def ends_gently(self) -> bool:
        """Whether the structure is as good as free at `duration`, and not only just after it."""
        return True

    @property
    def batch_key(self) -> Hashable:
        """Equal for loads that can share the lanes of one run."""
        return type(self).__name__

    @classmethod
    def on_lanes(cls, loads: Sequence[Any], system: System) -> LaneLoad:
        """Loads of one `batch_key`, one a lane, for the time loop."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class SoilPath:
    """How a motion of the bedrock reaches a pile."""

    column: Column
    within: bool  # whether the motion is that within the bedrock, and not at an outcrop
    shaken: tuple[Direction, ...]
    springs: Springs
    impedance: Impedance | None  # of the three-dimensional model, which has no form in time
    is_shared_wave: bool  # a matched wave, on a soil that all the waves share
    in_time: Callable[[], "Run"]  # the same run with the free field as its loads, which is slow to make


@dataclass(frozen=True, eq=False)
class Run:
    """One time history. It is sampled every `dt` seconds, and takes `substeps` steps from one sample to the next."""

    name: str
    system: System
    loads: tuple[Load, ...]
    dt: float
    substeps: int = 1
    ring_down: float | None = None  # s of free vibration after the loads; None goes on until the peaks are final
    duration: float = 0.0  # s for which it lasts at least
    soil: SoilPath | None = None  # where its ground motion is that of the bedrock under a pile

    @property
    def last_sample(self) -> int:
        """The sample at which the loads end, or the run's `duration` if that is later."""
        return ceil(max([self.duration, *(load.duration for load in self.loads)]) / self.dt - 1e-6)


@dataclass(frozen=True, eq=False)
class Response:
    """Peak magnitudes, named as in `System.outputs`, and whatever else was asked for.

    The first sample of `sections` and `channels` is one step of `dt` after time 0.
    """

    peaks: dict[str, Array]  # resultants, where there are two planes
    plane_peaks: Outputs
    histories: Outputs = field(default_factory=dict)  # signed, with a first axis of samples
    sections: dict[int, Array] = field(default_factory=dict)  # by node: signed forces [sample, as SECTION_FORCES]
    channels: dict[str, Array] = field(default_factory=dict)  # the loads' own outputs at each sample
    load_outputs: dict[str, Array] = field(default_factory=dict)  # their `LaneLoad.readings`
    cycles: Array | None = None  # as `Rainflow.finish` gives them for one lane
    dt: float | None = None  # s between samples; None where it was solved in the frequency domain
    step: float | None = None  # s, of the integration
    # Gives the signed moment at the tower's base, [plane, sample]. It is a function since few are ever drawn.
    base_history: Callable[[], Array] | None = None


def without_floor(values: Array) -> Array:
    return np.where(np.abs(values) < NEGLIGIBLE, 0.0, values)


def resultants(planes: Outputs) -> dict[str, Array]:
    """The length of each output's vector over the planes; a torque has only one component."""
    *first, last = planes.values()
    return {name: np.hypot(first[0].get(name, 0.0) if first else 0.0, values) for name, values in last.items()}


def joined_histories(pieces: Sequence[Outputs], samples: int | None = None) -> Outputs:
    """Stretches of time as one history, in single precision."""
    return {
        way: {
            name: np.concatenate([piece[way][name] for piece in pieces], dtype=np.float32)[:samples] for name in plane
        }
        for way, plane in pieces[0].items()
    }


def in_columns(records: Array, columns: Sequence[int]) -> Array:
    """A batch of records with these of its last axis in the first lanes. They are mostly there already."""
    if list(columns) == list(range(len(columns))):
        return records
    return np.ascontiguousarray(records[..., np.resize(columns, records.shape[-1])])
