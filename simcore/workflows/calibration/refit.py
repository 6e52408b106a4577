"""The coefficients of `refitted_correction`, against the mean spectrum at every period and damping ratio."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.errors import InputError
from simcore.formulas.seismic.damping_correction import proposed_correction, refitted_correction
from simcore.loads.spectra import design_spectrum
from simcore.studies.basic.waves import DAMPING_RATIOS, PERIODS
from simcore.workflows.calibration.problem import Problem, redrawn_counts
from simcore.workflows.calibration.result import Plan
from simcore.workflows.references import Reference

_BANDS = 16  # of period; neighbouring periods are too alike to hold out one by one


def plan(references: Sequence[Reference]) -> Plan:
    for reference in references:
        if reference.result.arrays["psa"].values.shape[1:] != (len(DAMPING_RATIOS), len(PERIODS)):
            raise InputError(f"'{reference.name}' holds spectra on other periods. Give its case, to run it again.")
    problems = [
        _problem("low-damping", references, DAMPING_RATIOS < 0.05, ("floor", "low")),
        _problem("high-damping", references, DAMPING_RATIOS > 0.05, ("high",)),
    ]
    note = "Published is Ishihara and Takei's correction at γ = 0.5, here also beyond the range that they fitted."
    return Plan(problems, notes=[note])


def _problem(name: str, references: Sequence[Reference], rows: Array, prefixes: tuple[str, ...]) -> Problem:
    start = {
        key: value for key, value in (refitted_correction.__kwdefaults__ or {}).items() if key.startswith(prefixes)
    }
    damping, periods = (grid.ravel() for grid in np.meshgrid(DAMPING_RATIOS[rows], PERIODS, indexing="ij"))
    targets = [design_spectrum(needed(r.result.case.earthquake, "[earthquake]")) for r in references]
    spectra = [r.result.arrays["psa"].values[:, rows].reshape(-1, periods.size).astype(float) for r in references]
    streams, waves = [(r.result.seed,) for r in references], max(map(len, spectra))

    def corrected(factors: Array) -> Array:
        return np.concatenate([target(periods, factors) for target in targets], axis=-1)

    def predict(trials: Array) -> Array:
        with np.errstate(all="ignore"):
            return corrected(
                refitted_correction(periods, damping, **dict(zip(start, trials.T[:, :, None], strict=True)))
            )

    def means(counts: dict[tuple, Array]) -> Array:
        weights = (counts[stream][: len(values)] + 1e-12 for stream, values in zip(streams, spectra, strict=True))
        return np.concatenate([weight @ values / weight.sum() for weight, values in zip(weights, spectra, strict=True)])

    count = periods.size * len(references)
    return Problem(
        name,
        start,
        predict,
        means(dict.fromkeys(streams, np.ones(waves))),
        lambda generator: means(redrawn_counts(generator, dict.fromkeys(streams, waves))),
        groups=np.arange(count) % PERIODS.size * _BANDS // PERIODS.size,
        labels={
            "case": [reference.name for reference in references for _ in periods],
            "period": list(periods) * len(references),
            "damping": list(damping) * len(references),
            "quantity": ["psa"] * count,
            "unit": ["m/s²"] * count,
        },
        origin="shipped",
        group_noun="period band",
        rivals={"published": corrected(proposed_correction(periods, damping))},
    )
