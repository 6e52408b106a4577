"""Any formula against any study's references, as a problem to fit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, suggestion
from simcore.formulas.base import Formula
from simcore.formulas.guard import ask
from simcore.notices import collect_warnings, warn
from simcore.results.model import Quantity
from simcore.studies.catalogue import STUDIES
from simcore.workflows.calibration.problem import Problem, redrawn_counts
from simcore.workflows.fingerprint import fingerprint
from simcore.workflows.references import Reference, sample_count

_SIGNED = ("skewness",)  # near zero by nature, so that a ratio says little


@dataclass(frozen=True)
class Statistic:
    """What a formula should predict of an ensemble."""

    name: str = "the mean"
    of: Callable[[Array], float] = np.mean
    fewest: int = 1  # samples


def formula_problem(
    formula: Formula,
    references: Sequence[Reference],
    *,
    coefficients: Sequence[str] = (),
    quantities: Sequence[str] = (),
    statistic: Statistic | None = None,
    origin: str = "start",
) -> Problem:
    """By default, every coefficient is fitted to every quantity that has a reference.

    The formula's quantile is that of each case's ensemble; where a study gives one value a case, that over the cases.
    """
    start = chosen_coefficients(formula, coefficients)
    ensembles = STUDIES[references[0].result.study].ensemble
    statistic = statistic or _statistic(formula.quantile if ensembles else None)
    names = _quantities(formula, references, start, quantities)
    used = [(reference, listed) for reference, listed in zip(references, names, strict=True) if listed]
    points = [(reference, name) for reference, listed in used for name in listed]
    samples = [reference.result.reference[name] for reference, name in points]
    for (reference, _), quantity in zip(points, samples, strict=True):
        if quantity.values.size < statistic.fewest:
            raise InputError(
                f"'{reference.name}' has {quantity.values.size} samples, and {statistic.name} needs at least "
                f"{statistic.fewest}. Run it with more."
            )

    def predict(trials: Array) -> Array:
        settings, columns = [dict(zip(start, trial, strict=True)) for trial in trials.tolist()], []
        with collect_warnings(), np.errstate(all="ignore"):  # trial values may be absurd
            for reference, listed in used:
                case, modes = reference.result.case, reference.result.modes
                answers = [ask(formula, case, modes, **setting).values for setting in settings]
                columns += [[answer.get(name, np.nan) for answer in answers] for name in listed]
        return np.array(columns).T

    targets = np.array([statistic.of(quantity.values) for quantity in samples])
    labels = {"case": [r.name for r, _ in points], "quantity": [name for _, name in points]}
    keys = {r.name: fingerprint(r.result.case, r.result.study, draws=False) for r, _ in used}
    streams = [(reference.result.study, reference.result.seed) for reference, _ in points]
    share = None if ensembles else formula.quantile
    return Problem(
        formula.name,
        start,
        predict,
        targets,
        partial(_redraw, samples, streams, max(sample_count(r.result) for r in references), statistic),
        groups=np.unique([keys[name] for name in labels["case"]], return_inverse=True)[1],
        labels=labels | {"unit": [quantity.unit for quantity in samples]},
        aim=statistic.name if share is None else f"the {100 * share:g}% quantile over the cases",
        origin=origin,
        share=share,
        scales=_scales(formula.name, labels["quantity"], targets, predict(np.array([list(start.values())]))[0]),
    )


def chosen_coefficients(formula: Formula, names: Sequence[str]) -> dict[str, float]:
    known = formula.coefficients
    if not known:
        raise InputError(
            f"'{formula.name}' has no coefficient to fit. Give it one, as in f(case, modes, *, factor=1.0)."
        )
    for name in names:
        if name not in known:
            raise InputError(f"'{formula.name}' has no coefficient '{name}'. {suggestion(name, list(known))}")
    return {name: known[name] for name in names or known}


def _statistic(level: float | None) -> Statistic:
    if level is None:
        return Statistic()
    fewest = int(np.ceil(1 / min(level, 1 - level) - 1e-9))
    return Statistic(f"the {100 * level:g}% quantile", lambda values: float(np.quantile(values, level)), fewest)


def _quantities(
    formula: Formula, references: Sequence[Reference], start: dict[str, float], wanted: Sequence[str]
) -> list[list[str]]:
    """For each reference, the names of the quantities that both it and the formula give."""
    shared = []
    for reference in references:
        name, result = reference.name, reference.result
        answer = ask(formula, result.case, result.modes, **start)
        if answer.fault and not (wanted and set(wanted) <= set(answer.values)):
            raise InputError(
                f"formula '{formula.name}' {answer.fault} on '{name}'. Correct it, or leave that case out."
            )
        usable = [key for key, quantity in result.reference.items() if np.isfinite(quantity.values).all()]
        shared.append([key for key in answer.values if key in usable and result.reference[key].values.any()])
    known = list(dict.fromkeys(key for listed in shared for key in listed))
    if not known:
        choices = ", ".join(references[0].result.reference)
        raise InputError(f"'{formula.name}' gives no quantity that has a reference. Return one of: {choices}.")
    for key in wanted:
        if key not in known:
            raise InputError(f"'{key}' is not given by both '{formula.name}' and a reference. {suggestion(key, known)}")
    chosen = [[key for key in listed if key in (wanted or known)] for listed in shared]
    for reference, listed in zip(references, chosen, strict=True):
        if not listed:
            warn(f"'{reference.name}' is left out of {formula.name}: it has none of {', '.join(wanted or known)}.")
    return chosen


def _scales(formula: str, names: list[str], targets: Array, start: Array) -> Array:
    """What each point's difference is divided by; NaN where its misfit is the logarithm of the ratio instead."""
    scales = np.full(len(targets), np.nan)
    for name in dict.fromkeys(names):
        points = np.array(names) == name
        if name in _SIGNED or (targets[points] <= 0).any():
            scales[points] = np.abs(targets[points]).mean()
        elif (start[points] <= 0).any():
            scales[points] = targets[points]
            warn(f"{formula}: {name} starts at or below zero, so its relative error is fitted, not its logarithm.")
    return scales


def _redraw(
    samples: list[Quantity], streams: list[tuple], size: int, statistic: Statistic, generator: np.random.Generator
) -> Array:
    counts, redrawn = redrawn_counts(generator, dict.fromkeys(streams, size)), []
    for quantity, stream in zip(samples, streams, strict=True):
        if quantity.values.size == 1:
            redrawn.append(quantity.value + (quantity.standard_error or 0.0) * generator.standard_normal())
        else:
            drawn = np.repeat(quantity.values, counts[stream][: quantity.values.size])
            redrawn.append(statistic.of(drawn if drawn.size else quantity.values))
    return np.array(redrawn)
