"""How many integration steps each motion of an ensemble takes per sample."""

from collections.abc import Sequence
from functools import cache
from math import ceil

import numpy as np

from simcore.case.model import needed
from simcore.dynamics.step_size import substeps_for
from simcore.loads.matching import WAVE_STEP
from simcore.loads.spectra import design_spectrum
from simcore.notices import Unsafe, warn
from simcore.numerics.oscillator import response_spectrum
from simcore.simulation.loads.source import LoadSource
from simcore.simulation.model import Structure
from simcore.simulation.motions import Motion, make_motion

_COARSE = 2.5  # times the advised step, at which errors pass 1%


class StepChooser:
    """The choice depends on the motion alone, so its neighbours never change its result."""

    def __init__(self, structure: Structure, sources: Sequence[LoadSource]) -> None:
        case, modes = structure.builder.case, structure.linearised.modes

        def for_other_loads(dt: float) -> int:
            counts = [source.substeps(dt) for source in sources]
            return max([1, *counts, *(ceil(dt / one.longest_step - 1e-6) for one in structure.supported.loads)])

        self._for_other_loads = cache(for_other_loads)
        self.analysis, earthquake = case.analysis, needed(case.earthquake, "[earthquake]")
        self.planes = [modes] if modes.other_plane is None else [modes, modes.other_plane]
        self._for_waves = 1
        if earthquake.wave_count:
            target = design_spectrum(earthquake)
            # Only the modes' rough shares matter here, so Sa goes as 1/√ζ, bounded for the undamped.
            rough = [target(m.periods, np.sqrt(0.06 / (0.01 + m.damping_ratios))) for m in self.planes]
            pairs = zip(self.planes, rough, strict=True)
            self._for_waves = max(substeps_for(m, sa, float(target(0.0)), WAVE_STEP, self.analysis) for m, sa in pairs)
        self.finest = min((source.finest_step for source in sources), default=np.inf)
        if (asked := self.analysis.time_step) is not None:
            first = make_motion(case, 0) if earthquake.records and not earthquake.wave_count else None
            dt = first.dt if first else WAVE_STEP if earthquake.wave_count else self.finest
            advised = self._for_record(first) if first else self._for_waves
            if min(asked, dt, self.finest) > _COARSE * (step := dt / max(advised, self._for_other_loads(dt))):
                warn(
                    Unsafe(
                        f"analysis.time_step = {asked:g} s is coarse for the modes that matter, so peaks may be off by "
                        f"over 1%. Use {step:.2g} s, or remove the key.",
                        "analysis.time_step",
                    )
                )

    def substeps(self, motion: Motion) -> int:
        asked = self.analysis.time_step
        if asked is None:
            return max(self._for_waves if motion.waves else self._for_record(motion), self._for_other_loads(motion.dt))
        if asked > min(motion.dt, self.finest) * (1 + 1e-6):
            warn(f"analysis.time_step = {asked:g} s would skip samples, so the load's own step was used instead.")
        return max(1, ceil(motion.dt / min(asked, self.finest) - 1e-6))

    def _for_record(self, motion: Motion) -> int:
        counts = []
        for modes, record in zip(self.planes, motion.components, strict=True):
            sa = response_spectrum(record, np.minimum(modes.periods, 1e4), np.minimum(modes.damping_ratios, 0.9)).psa
            counts.append(substeps_for(modes, sa, record.pga, motion.dt, self.analysis))
        return max(counts)
