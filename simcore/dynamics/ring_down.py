"""Run on after the loads have ended, until no peak can rise any more."""

from collections.abc import Callable
from functools import lru_cache
from math import ceil

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.runs import NEGLIGIBLE, Response, Run, resultants
from simcore.notices import Unsafe, warn
from simcore.structure.system import Outputs, System

TOLERANCE = 1e-3  # by which a peak that counts as final could still rise
LONGEST = 600.0  # s, or twenty first periods if that is longer; only a nearly undamped structure gets there
_SMALL_PART = 0.1  # of a profile's largest value; smaller values are judged against this
_COUPLING_MARGIN = 2**0.5  # an attachment's dashpots pass energy from mode to mode, which can raise their sum so much


def free_vibration_bound(system: System, motion: Array, *, about_rest: bool = False) -> Outputs:
    """The most that each output can reach, from [displacement or velocity or acceleration, freedom] without load.

    Each mode swings with the amplitude √((q̇/ω)² + (q̈/ω²)²) about q + q̈/ω², and no amplitude grows. Unlike q alone,
    these allow for a steady load or a permanent set.
    """
    (omegas, shapes), (inertias, magnitudes) = system.modes, _modal_gains(system)
    velocity, acceleration = motion[1:] @ inertias
    amplitudes, still = np.hypot(velocity / omegas, acceleration / omegas**2), np.zeros(system.size)
    centres = system.outputs(still if about_rest else motion[0] + acceleration / omegas**2 @ shapes, still, still)
    return {
        direction: {name: np.abs(centre) + amplitudes @ magnitudes[direction][name] for name, centre in plane.items()}
        for direction, plane in centres.items()
    }


@lru_cache(maxsize=16)
def _modal_gains(system: System) -> tuple[Array, Outputs]:
    """M φ [freedom, mode], and each output's amplitude per unit of each mode's."""
    omegas, shapes = system.modes
    outputs = system.outputs(shapes, 1j * omegas[:, None] * shapes, -(omegas[:, None] ** 2) * shapes)
    return system.mass @ shapes.T, {way: {n: np.abs(v) for n, v in plane.items()} for way, plane in outputs.items()}


class RingDown:
    """Says at which sample to look at one run next, and whether it may stop there."""

    def __init__(self, run: Run) -> None:
        self.run, self.end = run, run.last_sample
        period = 2 * np.pi / run.system.modes[0].min()
        self.window, self.limit = ceil(period / run.dt), self.end + ceil(max(LONGEST, 20 * period) / run.dt)
        self.seconds = run.ring_down
        if self.seconds is None and not all(load.dies_out for load in run.loads):
            self.seconds = 3 * period  # no peak is ever final, and by then the other loads' own have passed
        self.next_look = self.end + ceil((self.seconds or 0.0) / run.dt - 1e-6)
        self.last_rise = self.next_look  # a history must reach this sample to hold the peaks
        self.earlier: Response | None = None

    def is_over(self, response: Response, bound: Callable[[], Outputs]) -> bool:
        """Whether the run may stop, given its peaks at `next_look` and a bound on the free vibration from there on."""
        if self.seconds is not None:
            return True
        earlier, self.earlier = self.earlier, response
        if earlier is not None and _exceeds(response, earlier, 1e-6):
            self.last_rise = self.next_look
        if earlier is not None or all(load.ends_gently for load in self.run.loads):
            margin = _COUPLING_MARGIN if self.run.system.attachments and self.last_rise == self.next_look else 1.0
            reach = {way: {n: margin * v for n, v in plane.items()} for way, plane in bound().items()}
            if not _exceeds(Response(resultants(reach), reach), response, TOLERANCE):
                return True
        if self.next_look >= self.limit:
            if earlier is not None and _exceeds(response, earlier, 5 * TOLERANCE):
                warn(
                    Unsafe(
                        f"{self.run.name}: peaks were still rising {(self.limit - self.end) * self.run.dt:.0f} s after "
                        "its end, since the structure has next to no damping. Give damping, or earthquake.ring_down."
                    )
                )
            return True
        self.next_look = min(self.next_look + max(self.window, (self.next_look - self.end) // 2), self.limit)
        return False


def _exceeds(response: Response, other: Response, tolerance: float) -> bool:
    pairs = [(response.peaks, other.peaks)]
    if len(other.plane_peaks) == 2:
        pairs += [(response.plane_peaks[way], peaks) for way, peaks in other.plane_peaks.items()]
    return any(
        (values[name] - peak > tolerance * np.maximum(peak, _SMALL_PART * other.peaks[name].max() + NEGLIGIBLE)).any()
        for values, peaks in pairs
        for name, peak in peaks.items()
    )
