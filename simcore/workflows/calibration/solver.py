"""Least-squares fit of a problem's coefficients, then warm-started bootstrap refits."""

from collections.abc import Callable
from copy import copy

import numpy as np
from scipy.optimize import least_squares, linprog

from simcore.arrays import Array
from simcore.errors import ConvergenceError
from simcore.runtime.threads import report_progress
from simcore.workflows.calibration.problem import Problem

_STEP = 1e-5  # The step of the finite differences, as a fraction of a coefficient's size.
_DISTINCT = 1e-5  # the part of a coefficient's effect that the others must be unable to mimic
_CLOSE = 0.05  # A tangent or parabola may stand in for the formula if it errs by less than this share of the change.
_SETTLED = 1e-4  # change in any prediction at which a refit stops
_ITERATIONS = 40


class Solver:
    """Works on the coefficients that the points can determine; `held` says why each other one keeps its start."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._all = np.array(list(problem.start.values()))
        self.free = np.arange(len(self._all))
        self.sizes = np.array([abs(value) or self._size_of_zero(n) for n, value in enumerate(self._all)])
        self.held: dict[str, str] = {}
        self._hold_undetermined()

    def complete(self, values: Array) -> Array:
        """[trial, free coefficient] to [trial, coefficient]."""
        trials = np.tile(self._all, (len(values), 1))
        trials[:, self.free] = values
        return trials

    def measure(self, values: Array) -> Array:
        return self.problem.measured(self.problem.predict(self.complete(values)))

    def slopes(self, values: Array, centres: Array | None = None) -> Array:
        """[trial, point, coefficient], by forward differences from `centres` or else by central ones."""
        steps = _STEP * np.maximum(np.abs(values), 1e-3 * self.sizes[self.free])
        shifts = steps[:, :, None] * np.eye(len(self.free))

        def side(sign: int) -> Array:
            trials = (values[:, None] + sign * shifts).reshape(-1, len(self.free))
            return self.measure(trials).reshape(*steps.shape, -1)

        middle = (self.measure(values) if centres is None else centres)[:, None]
        found = side(1) - middle
        if centres is None or np.isnan(found).any():
            behind = middle - side(-1)  # on the edge of a formula's domain, one side has to do
            found = np.where(np.isnan(found), behind, np.where(np.isnan(behind), found, (found + behind) / 2))
        return np.nan_to_num(found / steps[:, :, None]).transpose(0, 2, 1)

    def solve(self) -> Array:
        targets = self.problem.measured(self.problem.targets)
        found = least_squares(
            lambda values: self.measure(values[None])[0] - targets,
            self._all[self.free],
            jac=lambda values: self.slopes(values[None])[0],
            x_scale="jac",
            ftol=1e-12,
            xtol=1e-12,
            gtol=None,
            max_nfev=400,
        )
        values = found.x if found.success else np.nan * found.x
        if found.success and self.problem.share is not None:
            values = self._descend(values[None], targets[None], np.ones((1, len(targets))), 1e-7)[0]
        if np.isnan(values).any():
            raise ConvergenceError(
                f"The fit of '{self.problem.name}' did not converge. Start nearer, or narrow it with --fit."
            )
        return values

    def refit(self, best: Array, targets: Array, weights: Array, label: str) -> Array:
        """The fit for each row of `targets` and `weights`; NaN where there is none.

        The formula's tangent at `best` stands in for it, or else its parabola, if it holds at the farthest fits.
        """
        targets, starts = self.problem.measured(targets), np.tile(best, (len(targets), 1))
        centre, slopes = self.measure(best[None])[0], self.slopes(best[None])[0]
        moves = np.array([self._step(slopes, t - centre, w) for t, w in zip(targets, weights, strict=True)])
        if self._holds(lambda values: centre + (values - best) @ slopes.T, best + moves, centre):
            return best + moves
        steps = np.maximum(0.3 * moves.std(axis=0), _STEP * self.sizes[self.free])
        ahead, behind = (self.slopes(best + sign * np.diag(steps)) for sign in (1, -1))
        curvature = (ahead - behind) / (2 * steps[:, None, None])

        def parabola(values: Array) -> Array:
            away = values - best
            return centre + away @ slopes.T + np.einsum("ta,apb,tb->tp", away, curvature, away, optimize=True) / 2

        stand_in = copy(self)
        stand_in.measure = parabola  # type: ignore[method-assign]
        found = stand_in._descend(starts, targets, weights, _SETTLED, first=slopes)
        if self._holds(parabola, found, centre):
            return found
        return self._descend(starts, targets, weights, _SETTLED, label, slopes)

    def _holds(self, stand_in: Callable[[Array], Array], fits: Array, centre: Array) -> bool:
        """Whether the stand-in follows the formula out to the farthest fits. The outermost 1% do not count."""
        if np.isnan(fits).any():
            return False
        reach, spared = np.linalg.norm(stand_in(fits) - centre, axis=1), len(fits) // 100
        far = np.unique(np.argsort(np.column_stack([reach, fits]), axis=0)[[spared, -1 - spared]])
        departure = np.linalg.norm(self.measure(fits[far]) - stand_in(fits[far]), axis=1)
        return bool((departure <= _CLOSE * reach[far] + 1e-10).all())

    def _descend(
        self,
        values: Array,
        targets: Array,
        weights: Array,
        tolerance: float,
        label: str = "",
        first: Array | None = None,
    ) -> Array:
        """Gauss–Newton with step halving, all rows in step, so that a formula sees each case many times in a row."""
        values, now = values.copy(), np.tile(self.measure(values[:1]), (len(values), 1))
        active = np.arange(len(values))
        for iteration in range(_ITERATIONS):
            report_progress(label, len(values) - len(active), len(values))
            shared = first is not None and iteration == 0
            slopes = np.array([first] * len(active)) if shared else self.slopes(values[active], now[active])
            moves = np.zeros_like(values)
            moves[active] = [
                self._step(s, targets[n] - now[n], weights[n]) for n, s in zip(active, slopes, strict=True)
            ]
            reach = np.abs(np.einsum("tpc,tc->tp", slopes, moves[active])).max(axis=1)
            waiting = active = active[reach > tolerance]
            for halving in range(12):
                if not len(waiting):
                    break
                trial = values[waiting] + moves[waiting] / 2**halving
                found = self.measure(trial)
                before, after = (self._loss(targets[waiting] - at, weights[waiting]) for at in (now[waiting], found))
                better = after < before
                values[waiting[better]], now[waiting[better]] = trial[better], found[better]
                waiting = waiting[~better]
            if not len(active := np.setdiff1d(active, waiting)):
                break
        values[active] = np.nan
        return values

    def _loss(self, gaps: Array, weights: Array) -> Array:
        share = self.problem.share
        return np.sum(weights * (gaps**2 if share is None else np.maximum(share * gaps, (share - 1) * gaps)), axis=1)

    def _step(self, slopes: Array, gaps: Array, weights: Array) -> Array:
        """The best move along the tangent: least squares, or Koenker and Bassett's quantile regression."""
        norms = np.maximum(np.linalg.norm(slopes, axis=0), 1e-300)
        slopes, share = slopes / norms, self.problem.share
        if share is None:
            root = np.sqrt(weights)
            return np.linalg.lstsq(root[:, None] * slopes, root * gaps, rcond=1e-9)[0] / norms
        bounds = np.column_stack([(share - 1) * weights, share * weights])
        dual = linprog(-gaps, A_eq=slopes.T, b_eq=np.zeros(len(norms)), bounds=bounds)
        return -dual.eqlin.marginals / norms

    def _size_of_zero(self, index: int) -> float:
        """A start of 0 tells no magnitude, so take the smallest value that moves the formula by 1%."""
        sizes = np.concatenate([[0.0], 10.0 ** np.arange(-14, 15)])
        trials = np.tile(self._all, (len(sizes), 1))
        trials[:, index] = sizes
        found = self.measure(trials)
        moved = (np.abs(found - found[0]) > 0.01).any(axis=1)
        return float(sizes[moved.argmax()]) if moved.any() else 1.0

    def _hold_undetermined(self) -> None:
        # A little off the start, where a factor of exactly 0 or 1 would hide another coefficient's effect.
        nearby = (self._all + 0.02 * self.sizes * (1.5 + np.sin(self.free)))[None]
        at = nearby if np.isfinite(self.measure(nearby)).all() else self._all[None]
        effects = self.slopes(at)[0] * self.sizes
        kept: list[int] = []
        for index, name in enumerate(self.problem.start):
            if np.abs(effects[:, index]).max() < 1e-9:
                self.held[name] = "has no effect on these references"
            elif rank(effects[:, [*kept, index]]) <= len(kept):
                self.held[name] = "cannot be told from the coefficients before it with these references"
            else:
                kept.append(index)
        self.free = np.array(kept, dtype=int)


def rank(slopes: Array) -> int:
    """How many coefficients these points determine."""
    if not slopes.size:
        return 0
    return int(np.linalg.matrix_rank(slopes / np.maximum(np.linalg.norm(slopes, axis=0), 1e-300), tol=_DISTINCT))
