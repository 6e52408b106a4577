"""What every calibration comes down to: points, a way to predict them, and a way to draw them again."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from simcore.arrays import Array


@dataclass(frozen=True, eq=False)
class Problem:
    """One fit. A point is one quantity of one case, and arrays are [point] unless they say otherwise."""

    name: str
    start: dict[str, float]
    predict: Callable[[Array], Array]  # [trial, coefficient] to [trial, point]; NaN where the formula fails
    targets: Array
    redraw: Callable[[np.random.Generator], Array]  # the targets that other samples might have given
    groups: Array  # numbered from 0; the points of a group are weighted and held out together
    labels: dict[str, list]  # columns that tell the points apart, with case, quantity and unit among them
    aim: str = "the mean"
    origin: str = "start"  # what the starting values are: start, published or shipped
    group_noun: str = "case"
    share: float | None = None  # of the targets that the formula should reach; None fits by least squares
    scales: Array | None = None  # misfit is the difference over this; where NaN or absent, the log of the ratio
    rivals: dict[str, Array] = field(default_factory=dict)  # other formulas' predictions, to be judged alongside

    def measured(self, values: Array) -> Array:
        """Values on the scale in which misfit is a plain difference."""
        with np.errstate(all="ignore"):
            logs = np.log(values)
        scaled = logs if self.scales is None else np.where(np.isnan(self.scales), logs, values / self.scales)
        return np.where(np.isfinite(scaled), scaled, np.nan)

    def errors(self, values: Array) -> Array:
        scales = self.targets if self.scales is None else np.where(np.isnan(self.scales), self.targets, self.scales)
        return (values - self.targets) / scales


def redrawn_counts(generator: np.random.Generator, sizes: dict[tuple, int]) -> dict[tuple, Array]:
    """How often each sample of each random stream is drawn again (the Poisson bootstrap).

    Cases with one seed run the same waves, so their sampling errors do not average out. They share these counts.
    """
    return {stream: generator.poisson(1.0, size) for stream, size in sizes.items()}
