"""What goes into a time history, and what comes out."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.time_loop import LaneLoad
from simcore.structure.system import Outputs, System

NEGLIGIBLE = 1e-60  # what the kernel's floor load leaves in a structure at rest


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
class Run:
    """One time history. It is sampled every `dt` seconds, and takes `substeps` steps from one sample to the next."""

    name: str
    system: System
    loads: tuple[Load, ...]
    dt: float
    substeps: int = 1
    ring_down: float | None = None  # s of free vibration after the loads; None goes on until the peaks are final

    @property
    def last_sample(self) -> int:
        """Of the loads."""
        return ceil(max(load.duration for load in self.loads) / self.dt - 1e-6)


@dataclass(frozen=True, eq=False)
class Response:
    """Peak magnitudes, named as in `System.outputs`."""

    peaks: dict[str, Array]  # resultants, where there are two planes
    plane_peaks: Outputs
    histories: Outputs = field(default_factory=dict)  # signed, with a first axis of samples
    soil: Sequence[dict[str, Array]] = ()  # the `LaneLoad.readings` of soil that yields or lets go, for each lane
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
