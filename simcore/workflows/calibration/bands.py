"""The exponents of Ishihara and Takei's Eqs. 17 and 18, by the procedure of their section 3.

Spectral accelerations are pooled in bands of period, each band is taken as lognormal with its own mean and standard
deviation, and the exponents are fitted to the quantiles of those distributions.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from scipy.special import ndtr, ndtri

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.formulas.seismic.damping_correction import LONGEST_HIGH_DAMPING_PERIOD, proposed_correction
from simcore.loads.spectra import DesignSpectrum, design_spectrum
from simcore.results.model import Table
from simcore.workflows.calibration.problem import Problem, redrawn_counts
from simcore.workflows.calibration.result import Plan
from simcore.workflows.references import Reference

EDGES = np.concatenate([np.geomspace(0.05, 0.16, 11), np.geomspace(0.64, 5.0, 11)])  # s; the plateau is one band
# The paper lists neither the quantiles nor the damping ratios of its fit.
QUANTILES = np.array([0.15, 0.5, 0.85])
LOW_DAMPING, HIGH_DAMPING = (0.002, 0.005, 0.01, 0.02, 0.03), (0.08, 0.12, 0.2)
SIGNIFICANCE = 0.05
_MOST_TESTED = 5000  # samples for which the Shapiro–Wilk test holds


@dataclass(frozen=True, eq=False)
class Band:
    reference: Reference
    target: DesignSpectrum
    number: int
    period: float  # s, at its middle
    damping: float
    values: Array  # [wave, period], m/s²


def plan(references: Sequence[Reference]) -> Plan:
    low = [band for reference in references for band in bands_of(reference, LOW_DAMPING)]
    high = [band for reference in references for band in bands_of(reference, HIGH_DAMPING)]
    high = [band for band in high if band.period <= LONGEST_HIGH_DAMPING_PERIOD]
    problems = [
        _problem("eq-17", low, ("period_slope", "quantile_slope", "low_constant")),
        _problem("eq-18", high, ("log_slope", "high_constant")),
    ]
    table = _lognormal_table(low + high)
    errors = table["quantile_85_error"]
    test = {
        "bands": len(table),
        "significance": SIGNIFICANCE,
        "rejected": int(np.sum(table["p_value"] < SIGNIFICANCE)),
        "largest_gap": float(table["largest_gap"].max()),
        "quantile_85_error": [float(errors.min()), float(errors.max())],
    }
    note = (
        f"Lognormal fit: rejected at the {SIGNIFICANCE:.0%} level in {test['rejected']} of {len(table)} bands, where "
        f"chance gives {SIGNIFICANCE * len(table):.0f}. Its 85% quantile is {errors.min():+.1%} to {errors.max():+.1%} "
        "off the sample's."
    )
    return Plan(problems, {"lognormal": table}, {"lognormal": test}, [note])


def bands_of(reference: Reference, ratios: Sequence[float]) -> list[Band]:
    """Each value is moved along the design spectrum to its band's middle, or the slope would count as scatter."""
    arrays, target = reference.result.arrays, design_spectrum(needed(reference.result.case.earthquake, "[earthquake]"))
    periods, bands = arrays["periods"].values, []
    for damping, (number, (short, long)) in product(ratios, enumerate(pairwise(EDGES))):
        inside, middle = (periods >= short) & (periods < long), float(np.sqrt(short * long))
        row = int(np.abs(arrays["damping_ratios"].values - damping).argmin())
        values = arrays["sa"].values[:, row, inside] * target(middle) / target(periods[inside])
        bands.append(Band(reference, target, number, middle, damping, values))
    return bands


def lognormal_of(mean: Array, mean_square: Array) -> tuple[Array, Array]:
    """The mean and standard deviation of the logarithm, for a lognormal variable with these moments."""
    variance = np.log(np.maximum(mean_square / mean**2, 1.0))
    return np.log(mean) - variance / 2, np.sqrt(variance)


def _problem(name: str, bands: list[Band], coefficients: tuple[str, ...]) -> Problem:
    each = [band for band in bands for _ in QUANTILES]
    periods, damping = np.array([(band.period, band.damping) for band in each]).T
    levels = np.tile(QUANTILES, len(bands))
    # A design spectrum is linear in the correction.
    without, plain = (np.array([band.target(band.period, factor) for band in each]) for factor in (0.0, 1.0))
    moments = [np.array([band.values.mean(axis=1), (band.values**2).mean(axis=1)]) for band in bands]
    streams, waves = [(band.reference.result.seed,) for band in bands], max(len(band.values) for band in bands)

    def predict(trials: Array) -> Array:
        values = dict(zip(coefficients, trials.T[:, :, None], strict=True))
        return without + (plain - without) * proposed_correction(periods, damping, levels, **values)

    def quantiles(counts: dict[tuple, Array]) -> Array:
        weights = (counts[stream][: moment.shape[1]] + 1e-12 for stream, moment in zip(streams, moments, strict=True))
        pooled = np.array([moment @ weight / weight.sum() for moment, weight in zip(moments, weights, strict=True)])
        centre, spread = lognormal_of(*pooled.T)
        return np.exp(centre[:, None] + spread[:, None] * ndtri(QUANTILES)).ravel()

    published = proposed_correction.__kwdefaults__ or {}
    return Problem(
        name,
        {coefficient: published[coefficient] for coefficient in coefficients},
        predict,
        quantiles(dict.fromkeys(streams, np.ones(waves))),
        lambda generator: quantiles(redrawn_counts(generator, dict.fromkeys(streams, waves))),
        groups=np.array([band.number for band in each]),
        labels={
            "case": [band.reference.name for band in each],
            "period": list(periods),
            "damping": list(damping),
            "quantile": list(levels),
            "quantity": ["sa"] * len(each),
            "unit": ["m/s²"] * len(each),
        },
        aim="the 15%, 50% and 85% lognormal quantiles",
        origin="published",
        group_noun="period band",
    )


def _lognormal_table(bands: list[Band]) -> Table:
    return Table.from_rows(
        "Test of the lognormal fit",
        [_lognormal_row(band) for band in bands],
        units={"period": "s", "damping": "%", "median": "m/s²", "quantile_85_error": "%"},
        note="The p value is Shapiro and Wilk's, on the logarithms at the band's middle period: one value a wave, "
        "since neighbouring periods are not independent. The gap is the largest between the two distributions.",
    )


def _lognormal_row(band: Band) -> dict:
    from scipy.stats import shapiro

    pooled = np.sort(band.values.ravel())
    centre, spread = lognormal_of(pooled.mean(), np.mean(pooled**2))
    fitted = ndtr((np.log(pooled) - centre) / max(spread, 1e-12))
    return {
        "case": band.reference.name,
        "period": band.period,
        "damping": band.damping,
        "median": np.exp(centre),
        "log_std": spread,
        "p_value": shapiro(np.log(band.values[:_MOST_TESTED, band.values.shape[1] // 2])).pvalue,
        "largest_gap": np.abs(fitted - (np.arange(pooled.size) + 0.5) / pooled.size).max() + 0.5 / pooled.size,
        "quantile_85_error": np.exp(centre + spread * ndtri(0.85)) / np.quantile(pooled, 0.85) - 1,
    }
