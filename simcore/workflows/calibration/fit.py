"""A fit with its uncertainty: bootstrap intervals, and the error on cases that it has not seen."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.notices import warn
from simcore.report.format import counted
from simcore.runtime.threads import random_stream
from simcore.workflows.calibration.problem import Problem
from simcore.workflows.calibration.solver import Solver, rank

CONFIDENCE = 0.95
ONE_BY_ONE, FOLDS = 40, 10  # Up to 40 cases are held out one at a time, and more than that in 10 parts.
MOST_DRAWS = 20_000_000  # points times resamples
_RUNAWAY = 100  # An interval that reaches this many times a coefficient's size counts as open.
_SPARE_CASES = 5  # With fewer cases than this beyond the number of coefficients, the intervals are too narrow.


@dataclass(frozen=True, eq=False)
class Fit:
    problem: Problem
    values: Array  # [coefficient]
    intervals: Array  # [coefficient, low or high]; NaN where there is none
    held: dict[str, str]  # why a coefficient kept its starting value
    predictions: dict[str, Array]  # with the starting, the fitted and the held-out coefficients, and by any rivals


def fit(problem: Problem, seed: int, resamples: int) -> Fit:
    if len(problem.targets) * resamples > MOST_DRAWS:
        raise InputError(
            f"{len(problem.targets):,} points times {resamples:,} resamples exceed the limit of {MOST_DRAWS:,}. "
            "Lower --resamples, or fit fewer quantities or cases."
        )
    solver = Solver(problem)
    if not len(solver.free):
        raise InputError(
            f"no coefficient of '{problem.name}' ({', '.join(problem.start)}) has an effect on these references. "
            "Choose other quantities, coefficients or cases."
        )
    for reason in dict.fromkeys(solver.held.values()):
        names = ", ".join(name for name, why in solver.held.items() if why == reason)
        warn(f"{problem.name}: not fitted, since each {reason}: {names}.")
    best = solver.solve()
    values = solver.complete(best[None])[0]
    start, fitted = problem.predict(np.array([list(problem.start.values()), values]))
    intervals = np.full((len(values), 2), np.nan)
    intervals[solver.free] = _intervals(solver, best, seed, resamples)
    predictions = {problem.origin: start, "fitted": fitted, "held_out": _held_out(solver, best, seed)}
    return Fit(problem, values, intervals, solver.held, problem.rivals | predictions)


def _intervals(solver: Solver, best: Array, seed: int, resamples: int) -> Array:
    """Percentiles of the sum of two moves: from weighting the cases at random, and from drawing their samples again.

    Weights in place of draws (Rubin's Bayesian bootstrap) keep every case in, so no coefficient loses its support.
    """
    problem, generator = solver.problem, random_stream(seed, "bootstrap")
    cases = int(problem.groups.max()) + 1
    spare = cases - len(best)
    targets = np.array([problem.redraw(generator) for _ in range(resamples)])
    targets = np.where(np.isnan(problem.measured(targets)), problem.targets, targets)
    sampled = (targets != problem.targets).any()
    if not sampled and (cases == 1 or len(problem.targets) <= len(best)):
        warn(f"{problem.name}: there are no intervals, since the fit has no case to spare. Add cases.")
        return np.full((len(best), 2), np.nan)
    if spare < _SPARE_CASES:
        warn(
            f"{problem.name}: with {counted(cases, 'case')}, the intervals understate how the coefficients "
            "vary from case to case. Add cases before using them on others."
        )
    if problem.share is not None and cases * min(problem.share, 1 - problem.share) < 5:
        warn(
            f"{problem.name}: fewer than five cases lie beyond the {problem.share:g} quantile, so it rests on the "
            "most extreme ones, and its interval cannot reach past them."
        )
    # This shape gives a weighted mean the variance s²/n, where the usual shape of 1 falls short for few cases.
    weights = generator.gamma(max((spare - 1) / cases, 0.3), size=(resamples, cases))
    weights = np.maximum(weights / weights.mean(axis=1, keepdims=True), 1e-6)
    refits = solver.refit(best, np.tile(problem.targets, (resamples, 1)), weights[:, problem.groups], "Bootstrap")
    if sampled:  # The sampling error is refitted without the weights, which would magnify it.
        refits += solver.refit(best, targets, np.ones_like(targets), "Bootstrap") - best
    settled = refits[np.isfinite(refits).all(axis=1)]
    if len(settled) < (1 + CONFIDENCE) / 2 * resamples:
        warn(f"{problem.name}: there are no intervals, since {resamples - len(settled)} refits did not converge.")
        return np.full((len(best), 2), np.nan)
    return _bounded(solver, best, np.quantile(settled, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], axis=0).T)


def _bounded(solver: Solver, best: Array, intervals: Array) -> Array:
    """The intervals, with NaN at each end where the refits ran away because the formula levels off."""
    sizes = np.maximum(np.abs(best), solver.sizes[solver.free])
    open_ends = np.abs(intervals - best[:, None]) > _RUNAWAY * sizes[:, None]
    for name in np.array(list(solver.problem.start))[solver.free][open_ends.any(axis=1)]:
        warn(f"{solver.problem.name}: these references do not bound {name}, so its interval is open. Add cases.")
    return np.where(open_ends, np.nan, intervals)


def _held_out(solver: Solver, best: Array, seed: int) -> Array:
    """Each point as predicted by a fit without its case; NaN where the other cases do not determine that fit."""
    problem = solver.problem
    cases = int(problem.groups.max()) + 1
    order = np.arange(cases) if cases <= ONE_BY_ONE else random_stream(seed, "folds").permutation(cases) % FOLDS
    left_out = order[problem.groups] == np.unique(order)[:, None]
    slopes = solver.slopes(best[None])[0]
    left_out = left_out[[rank(slopes[~points]) >= max(rank(slopes), 1) for points in left_out]]
    held_out = np.full(len(problem.targets), np.nan)
    if len(left_out):
        refits = solver.refit(best, np.tile(problem.targets, (len(left_out), 1)), 1.0 * ~left_out, "Held-out cases")
        settled = np.isfinite(refits).all(axis=1)
        for points, predicted in zip(left_out[settled], problem.predict(solver.complete(refits[settled])), strict=True):
            held_out[points] = predicted[points]
    if missing := len(set(problem.groups[np.isnan(held_out)])):
        warn(
            f"{problem.name}: {missing} of {cases} cases have no held-out error, since the others give no fit for them."
        )
    return held_out
