"""Load a solid past its peak load, slowing down whenever it starts to move."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.concrete.solid import Snapshot, Solid
from simcore.errors import ConvergenceError
from simcore.runtime.threads import report_progress

CHECK_STEPS = 10  # The load and the energies are checked after this many steps.
RAMP_PERIODS = 15  # At full speed, the expected plate motion takes this many of the body's periods.
QUASI_STATIC_RATIO = 5e-5  # Loading slows when kinetic over strain energy exceeds this.
LEAST_SPEED = 0.05  # of full speed
POST_PEAK_DROP = 0.2  # A run ends when the load has fallen by this fraction of its peak.
MAX_PERIODS = 300


@dataclass(frozen=True, eq=False)
class LoadCurve:
    """Load against plate motion, with the state at the highest load and at the end."""

    plate_motion: Array
    load: Array
    kinetic_ratio: Array  # kinetic / strain energy
    passed_peak: bool
    at_peak: Snapshot
    at_end: Snapshot

    @property
    def peak_index(self) -> int:
        return int(self.load.argmax())

    @property
    def peak(self) -> float:
        return float(self.load.max())


def settle(solid: Solid, period: float, periods: float = 2.0) -> None:
    """Let a body of this lowest period, in steps, come to rest under critical damping."""
    solid.advance(int(periods * period), min(4 * np.pi / period, 0.5))


def load_past_peak(solid: Solid, period: float, expected: float, limit: float, speed: float = 1.0) -> LoadCurve:
    """Move the plate until the load has fallen by POST_PEAK_DROP from its peak, or the motion reaches `limit`.

    `period` is the body's lowest, in steps, and `expected` a rough plate motion at the peak; they only set the pace.
    """
    # This is a quarter of critical damping.
    full_rate, damping = speed * expected / (RAMP_PERIODS * period), np.pi / period
    rows = [(solid.plate_motion, solid.load, 0.0)]
    peak, at_peak, pace, passed = solid.load, solid.snapshot(), LEAST_SPEED, False
    while not passed and solid.plate_motion < limit and len(rows) * CHECK_STEPS < MAX_PERIODS * period / min(speed, 1):
        rate = pace * full_rate * max(1.0, solid.plate_motion / expected)
        solid.advance(CHECK_STEPS, damping, min(rate, 1.001 * (limit - solid.plate_motion) / CHECK_STEPS))
        # The plate motion's work caps the strain energy, so that a preload's energy cannot hide fast loading.
        kinetic, stored = solid.kinetic_energy, min(solid.strain_energy, abs(solid.load) * solid.plate_motion / 2)
        if not np.isfinite(kinetic + solid.load):
            raise ConvergenceError("the solid model became unstable. Lower the loading rate or change the mesh.")
        ratio = kinetic / stored if stored > 0 else 0.0
        rows.append((solid.plate_motion, solid.load, ratio))
        if solid.load > peak:
            peak, at_peak = solid.load, solid.snapshot()
        started = solid.plate_motion > 0.2 * expected  # At first there is too little strain energy to judge by.
        wanted = min(1.0, QUASI_STATIC_RATIO * speed**2 / ratio) if started and ratio else 1.0
        pace = max(LEAST_SPEED, pace + (wanted - pace) * min(1.0, 4 * CHECK_STEPS / period))
        passed = started and solid.load < (1 - POST_PEAK_DROP) * peak
        progress = 1 if passed else solid.plate_motion / (solid.plate_motion + expected / 2)
        report_progress("Loading to the peak", int(100 * progress), 100)
    passed = passed or solid.load < (1 - POST_PEAK_DROP / 4) * peak  # A heavy tower resists much of the moment.
    plate_motion, load, ratios = np.array(rows).T
    return LoadCurve(plate_motion, load, ratios, passed, at_peak, solid.snapshot())
