"""How many integration steps each motion of an ensemble takes per sample."""

from math import ceil

import numpy as np

from simcore.case.model import Case, needed
from simcore.dynamics.step_size import substeps_for
from simcore.loads.matching import WAVE_STEP
from simcore.loads.spectra import design_spectrum
from simcore.notices import warn
from simcore.numerics.oscillator import response_spectrum
from simcore.results.modes import Modes
from simcore.studies.motions import Motion, make_motion

_COARSE = 2.5  # times the advised step, at which errors pass 1%


class StepChooser:
    """The choice depends on the motion alone, so its neighbours never change its result."""

    def __init__(self, case: Case, modes: Modes) -> None:
        self.analysis, earthquake = case.analysis, needed(case.earthquake, "[earthquake]")
        self.planes = [modes] if modes.other_plane is None else [modes, modes.other_plane]
        if earthquake.wave_count:
            target = design_spectrum(earthquake)
            # Only the modes' rough shares matter here, so Sa goes as 1/√ζ, bounded for the undamped.
            rough = [target(m.periods, np.sqrt(0.06 / (0.01 + m.damping_ratios))) for m in self.planes]
            pairs = zip(self.planes, rough, strict=True)
            self._for_waves = max(substeps_for(m, sa, float(target(0.0)), WAVE_STEP, self.analysis) for m, sa in pairs)
        if (asked := self.analysis.time_step) is not None:
            first = None if earthquake.wave_count else make_motion(case, 0)
            dt, advised = (WAVE_STEP, self._for_waves) if first is None else (first.dt, self._for_record(first))
            if min(asked, dt) > _COARSE * dt / advised:
                warn(
                    f"analysis.time_step = {asked:g} s is coarse for the modes that matter, so peaks may be off by "
                    f"over 1%. Use {dt / advised:.2g} s, or remove the key."
                )

    def substeps(self, motion: Motion) -> int:
        asked = self.analysis.time_step
        if asked is None:
            return self._for_waves if motion.waves else self._for_record(motion)
        if asked > motion.dt * (1 + 1e-6):
            warn(f"analysis.time_step = {asked:g} s would skip samples, so the motion's own step was used instead.")
        return max(1, ceil(motion.dt / asked - 1e-6))

    def _for_record(self, motion: Motion) -> int:
        counts = []
        for modes, record in zip(self.planes, motion.components, strict=True):
            sa = response_spectrum(record, np.minimum(modes.periods, 1e4), np.minimum(modes.damping_ratios, 0.9)).psa
            counts.append(substeps_for(modes, sa, record.pga, motion.dt, self.analysis))
        return max(counts)
