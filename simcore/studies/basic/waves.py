"""Matched waves on their own: for use in other programs, or as spectra at many damping ratios."""

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.loads.matching import WAVE_STEP
from simcore.notices import warn
from simcore.numerics.oscillator import Oscillators
from simcore.results.model import Data, Result
from simcore.runtime.threads import thread_map, thread_stream
from simcore.simulation.motions import (
    WaveFit,
    fit_failures,
    fit_spectra,
    fit_table,
    make_motion,
    motion_count,
    wave_fits,
)

MAX_SAMPLES = 60_000_000  # 5,000 waves of 120 s
PERIODS = np.geomspace(0.04, 10.0, 144)
DAMPING_RATIOS = np.array([0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.08, 0.12, 0.2, 0.3])
FEWEST_WAVES, MOST_WAVES = 8, 20_000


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


def run_spectra(case: Case) -> Result:
    """The reference of a damping correction. `arrays["sa"]` and `arrays["psa"]` are [wave, damping ratio, period]."""
    earthquake = needed(case.earthquake, "[earthquake]", "A damping correction is fitted to its matched waves.")
    motion_count(earthquake)
    if not FEWEST_WAVES <= (count := earthquake.wave_count) <= MOST_WAVES:
        raise InputError(f"there are {count} matched waves. Give --samples {FEWEST_WAVES} to {MOST_WAVES}.")
    if earthquake.records:
        warn("earthquake.records are left out: they do not match the design spectrum.")
    damping, periods = np.meshgrid(DAMPING_RATIOS, PERIODS, indexing="ij")
    bank = Oscillators(periods.ravel(), damping.ravel(), WAVE_STEP)

    def one(index: int) -> tuple[Array, WaveFit]:
        motion = make_motion(case, index)
        spectrum = bank.spectrum(motion.components[0].acceleration)
        return np.reshape([spectrum.sa, spectrum.psa], (2, *periods.shape)), wave_fits(motion)[0]

    spectra, fits = np.empty((2, count, *periods.shape), np.float32), []
    for index, (values, fit) in enumerate(thread_stream(one, range(count), "Spectra")):
        spectra[:, index] = values
        fits.append(fit)
    arrays = {
        "periods": Data(PERIODS, "s"),
        "damping_ratios": Data(DAMPING_RATIOS),
        "sa": Data(spectra[0], "m/s²"),
        "psa": Data(spectra[1], "m/s²"),
    }
    return Result("spectra", case, arrays=arrays, failures=fit_failures(fits))
