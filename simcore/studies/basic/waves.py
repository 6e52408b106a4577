"""Matched waves on their own, for use in other programs."""

import numpy as np

from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.loads.matching import WAVE_STEP
from simcore.results.model import Data, Result
from simcore.runtime.threads import thread_map
from simcore.simulation.motions import fit_failures, fit_spectra, fit_table, make_motion, motion_count, wave_fits

MAX_SAMPLES = 60_000_000  # 5,000 waves of 120 s


def run(case: Case) -> Result:
    earthquake = needed(case.earthquake, "[earthquake]")
    motion_count(earthquake)
    if earthquake.wave_count * earthquake.components * earthquake.envelope.duration / WAVE_STEP > MAX_SAMPLES:
        raise InputError(f"{earthquake.wave_count} waves exceed the limit of {MAX_SAMPLES:,} samples. Lower --waves.")
    motions = thread_map(lambda index: make_motion(case, index), range(earthquake.wave_count), "Matching waves")
    fits = [fit for motion in motions for fit in wave_fits(motion)]
    records = [record for motion in motions for record in motion.components]
    accelerations = np.zeros((len(records), max(record.samples for record in records)))
    for row, record in zip(accelerations, records, strict=True):
        row[: record.samples] = record.acceleration
    table = fit_table(fits)
    matched = sum(fit.matched for fit in fits)
    return Result(
        "waves",
        case,
        tables={"waves": table},
        arrays=fit_spectra(earthquake, fits)
        | {"acceleration": Data(accelerations, "m/s²"), "samples": Data(np.array([r.samples for r in records]))},
        summary={"dt": WAVE_STEP, "fit": table.columns},
        notes=[
            f"{matched} of {len(fits)} waves match: ratio {table['lowest_ratio'].min():.2f}–"
            f"{table['highest_ratio'].max():.2f} and COV up to {table['cov'].max():.3f} on 0.05–5 s."
        ],
        failures=fit_failures(fits),
    )
