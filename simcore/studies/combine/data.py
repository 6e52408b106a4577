"""How well the model fits the observed maxima, and how far so short a record leaves the total in doubt."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from simcore.arrays import Array
from simcore.case.loads.combination import Action, Combination, Maxima
from simcore.loads.joint.fitting import SHAPE_LIMITS, marginal_from, plotting_scores, score_correlation
from simcore.loads.joint.marginal import FAMILIES, Marginal, missing_parameter
from simcore.loads.joint.model import JointModel, joint_model, observed
from simcore.loads.joint.quadrature import Total
from simcore.loads.joint.sampling import CONFIDENCE
from simcore.notices import Idle, Unsafe, warn
from simcore.results.model import Data, Result, Table
from simcore.runtime.threads import random_stream, report_progress

_POOR_FIT = 1.05  # √n D: about the 1% level of Kolmogorov's distance when two parameters are fitted


def add_fit(result: Result, combination: Combination, maxima: Maxima) -> None:
    model, count = joint_model(combination), len(maxima.wave)
    sample = float(np.corrcoef(maxima.wave, maxima.wind)[0, 1])
    result.summary["fit"] = {"years": count, "sample_correlation": sample}
    _add_candidates(result, combination, maxima)
    for name in ("wave", "wind"):
        action, marginal, values = getattr(combination, name), getattr(model, name), observed(maxima, name)
        scores = plotting_scores(values.size)
        plot = np.array([1 / ndtr(-scores), np.sort(values), marginal.value(scores)])
        result.arrays[f"{name}_probability_plot"] = Data(plot, "years; m" if name == "wave" else "years; m/s")
        if action.distribution is None:
            result.notes.append(f"combination.{name}.distribution is not given, so a gumbel is fitted.")
        for caution in _misfits(name, action, marginal, values):
            warn(Unsafe(caution))
    if sample > model.correlation + 0.15:
        warn(
            Unsafe(
                f"The maxima have a correlation of {sample:.2f} and the model {model.correlation:.2f}. If the largest "
                "years go together more closely than the rest, the total is too low: raise combination.correlation."
            )
        )
    if combination.correlation is not None and not any(map(missing_parameter, (combination.wave, combination.wind))):
        warn(Idle("The case gives every parameter, so nothing is fitted to combination.maxima; they are only plotted."))
        return
    totals = bootstrap_totals(combination, model, count, maxima.resamples, result.seed)
    low, high = np.quantile(totals, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    result.summary["fit"] |= {"resamples": maxima.resamples, "confidence": CONFIDENCE, "interval": [low, high]}
    result.arrays["bootstrap_totals"] = Data(totals, combination.unit)
    exact = result.reference["total"].value
    relative = f" ({low / exact - 1:+.0%} to {high / exact - 1:+.0%})" if exact > 0 else ""
    result.notes.append(
        f"Fitted to {count:,} years, whose own correlation is {sample:.3f}. The {CONFIDENCE:.0%} bootstrap interval "
        f"of the total is {low:.4g} to {high:.4g}{relative}; it takes the kind of each distribution as known."
    )
    if combination.return_period > 4 * count or count < 20:
        warn(
            Unsafe(
                f"{count} years are a short record for a return period of {combination.return_period:,.10g} years. "
                "The bootstrap interval is itself too narrow then; compare other distributions."
            )
        )


def bootstrap_totals(combination: Combination, model: JointModel, count: int, resamples: int, seed: int) -> Array:
    """Totals refitted to records drawn from the fitted model. Redrawn observations could never exceed the largest."""
    totals = np.empty(resamples)
    for index in range(resamples):
        u, free = random_stream(seed, "combination bootstrap", index).standard_normal((2, count))
        v = model.copula * u + math.sqrt(1 - model.copula**2) * free
        refitted = replace(
            model,
            wave=marginal_from(combination.wave, model.wave.value(u), "wave"),
            wind=marginal_from(combination.wind, model.wind.value(v), "wind"),
            copula=score_correlation(u, v) if combination.correlation is None else model.copula,
        )
        totals[index] = Total(refitted, rough=True).quantile(combination.return_period)
        report_progress("Bootstrap", index + 1, resamples)
    return totals


def _distance(marginal: Marginal, values: Array) -> float:
    """Kolmogorov's D: the largest gap between the fitted and the observed probability."""
    gaps = ndtr(marginal.score(np.sort(values))) - np.arange(values.size) / values.size
    return float(max(gaps.max(), (1 / values.size - gaps).max()))


def _add_candidates(result: Result, combination: Combination, maxima: Maxima) -> None:
    rows = []
    for name in ("wave", "wind"):
        values = observed(maxima, name)
        for family in FAMILIES:
            marginal = marginal_from(Action.from_dict({"distribution": family}), values, name)
            straightness = np.corrcoef(np.sort(values), marginal.value(plotting_scores(values.size)))[0, 1]
            return_value = marginal.return_value(combination.return_period)
            rows.append((name, family, straightness, _distance(marginal, values), return_value))
    header = ("action", "distribution", "plot_correlation", "kolmogorov_distance", "return_value")
    result.tables["candidates"] = Table(
        "Each distribution fitted to the maxima",
        dict(zip(header, zip(*rows, strict=True), strict=True)),
        note="A closer fit has a higher correlation and a smaller distance. Weibull and GEV have a third parameter.",
        headline=True,
    )
    columns = {"wave_height": maxima.wave, "wind_speed": maxima.wind}
    result.tables["maxima"] = Table("Observed annual maxima", columns, {"wave_height": "m", "wind_speed": "m/s"})


def _misfits(name: str, action: Action, marginal: Marginal, values: Array) -> Iterator[str]:
    """The ways in which the data contradict a fit."""
    if _distance(marginal, values) * math.sqrt(values.size) > _POOR_FIT:
        yield (
            f"The {marginal.family} distribution fits the {name} maxima poorly. See the probability plot; try another."
        )
    if action.shape is None and marginal.shape in SHAPE_LIMITS.get(marginal.family, ()):
        yield f"The {name} maxima are too skewed for a {marginal.family}: its shape stops at {marginal.shape:g}."
    if marginal.return_period(values.max()) > 100 * values.size:
        yield (
            f"The largest {name} maximum, {values.max():.4g}, is all but impossible under its {marginal.family} "
            "distribution. Check that value, or take a heavier tail: the total may be too low."
        )
