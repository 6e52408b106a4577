"""A published value beside ours, the rules that judge the pair, and the list of a paper's tables and figures."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from verification.charts import Chart
from verification.settings import Settings

REPRODUCED, DIFFERS, NOT_REPRODUCIBLE = "reproduced", "differs", "not reproducible"
NO_VALUES, SKIPPED, FAILED = "nothing to compare", "skipped", "failed to run"

Z95 = 1.96
ASSUMED_INPUTS, AGREEMENT = 0.05, 0.10

GROUNDS = {
    "printed": "One unit of the last printed digit, since authors also truncate, and round their intermediate steps.",
    "rounded": 'The text says "about": ours must round to its one digit.',
    "input": "An input of our model, which must be the published one.",
    "assumed inputs": f"{ASSUMED_INPUTS:.0%} and half a printed unit, where we had to assume part of the model. "
    "This is a convention.",
    "agreement": f"{AGREEMENT:.0%}, where the text says that two things agree and gives no number. This is a "
    "convention: Ishihara and Takei call errors of up to 8% good agreement.",
    "paper's sampling": "The 95% range of the paper's own estimate, from its sample size and our scatter.",
    "resolution": "The paper's load step and our mesh together.",
    "claim": "The text says higher or lower. Our estimate itself must lie on that side.",
}


@dataclass(frozen=True)
class Target:
    """What the paper says, and the range that counts as saying the same."""

    published: str
    low: float
    high: float
    ground: str


def within(published: str, tolerance: float, ground: str) -> Target:
    return Target(published, float(published) - tolerance, float(published) + tolerance, ground)


def last_digit(published: str) -> float:
    mantissa, _, exponent = published.partition("e")
    return 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))


def printed(published: str) -> Target:
    return within(published, last_digit(published), "printed")


def given(published: str) -> Target:
    return within(published, 1e-9 * abs(float(published)), "input")


def assumed(published: str) -> Target:
    return within(published, ASSUMED_INPUTS * abs(float(published)) + last_digit(published) / 2, "assumed inputs")


def agrees(value: float = 1.0, published: str = "agrees") -> Target:
    return Target(published, value * (1 - AGREEMENT), value * (1 + AGREEMENT), "agreement")


def above(limit: float = 1.0) -> Target:
    return Target(f"above {limit:g}", math.nextafter(limit, math.inf), math.inf, "claim")


def below(limit: float = 1.0) -> Target:
    return Target(f"below {limit:g}", -math.inf, math.nextafter(limit, -math.inf), "claim")


@dataclass(frozen=True)
class Row:
    """One comparison. It is listed as reproduced unless `differs` gives a cause."""

    name: str
    target: Target
    ours: float
    interval: tuple[float, float] | None = None  # 95%, of our own sampling
    differs: str = ""
    calibration: bool = False  # An input was fitted to this value, or to one that it follows from.

    @property
    def holds(self) -> bool:
        """A wide interval neither proves a claim, nor undoes a difference that a larger run has shown."""
        lenient = self.target.ground != "claim" and not self.differs
        low, high = self.interval if self.interval and lenient else (self.ours, self.ours)
        finite = all(map(math.isfinite, (self.ours, low, high)))
        return bool(finite and low <= self.target.high and high >= self.target.low)

    @property
    def verdict(self) -> str:
        return REPRODUCED if self.holds else DIFFERS

    @property
    def regressed(self) -> bool:
        return not self.holds and not self.differs


def sampled(value: float, standard_error: float | None) -> tuple[float, tuple[float, float]]:
    """A row's `ours` and `interval`."""
    margin = Z95 * (standard_error or 0.0)
    return value, (value - margin, value + margin)


def fitted(calibration: Any, fit: str, coefficient: str) -> tuple[float, tuple[float, float]]:
    """The same from a result of `simcore.calibrate`."""
    estimate = calibration.summary["fits"][fit]["coefficients"][coefficient]
    return estimate["value"], (estimate["low"], estimate["high"])


@dataclass(frozen=True)
class Finding:
    rows: Sequence[Row] = ()
    charts: Sequence[Chart] = ()
    note: str = ""


@dataclass(frozen=True)
class PaperEntry:
    """A table, figure or equation. `otherwise` is its verdict where it has no rows."""

    label: str
    title: str
    regenerate: Callable[[Any], Finding]
    otherwise: str
    quick: bool = True


@dataclass(frozen=True)
class Paper:
    """`runs` makes the simulations that the entries share. It is passed to each of them."""

    name: str
    citation: str
    runs: Callable[[Settings], Any]
    entries: list[PaperEntry] = field(default_factory=list)

    def entry(self, label: str, title: str, otherwise: str = FAILED, *, quick: bool = True) -> Callable:
        def add(regenerate: Callable[[Any], Finding]) -> Callable[[Any], Finding]:
            self.entries.append(PaperEntry(label, title, regenerate, otherwise, quick))
            return regenerate

        return add

    def mention(self, label: str, title: str, note: str, verdict: str = NO_VALUES) -> None:
        self.entries.append(PaperEntry(label, title, lambda _: Finding(note=note), verdict))
