"""A user's own series: their statistics, rainflow cycles, equivalent loads and damage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.fatigue import Fatigue
from simcore.case.model import Case
from simcore.dynamics.cycles import Cycles, count_cycles
from simcore.errors import InputError
from simcore.loads.sn_curves import YEAR, curve_of, thickness_factor
from simcore.notices import Implausible, Unsafe, warn
from simcore.results.model import Data, Result, Table

USUAL_SLOPES = (3.0, 4.0, 5.0, 8.0, 10.0, 12.0)  # of welds, castings and laminates
MATRIX_BINS = 40
_LONGEST_HISTORY = 2_000_000  # samples that a result keeps for its plot
_FEW_SAMPLES = 10  # in a cycle, below which its peaks fall between them
_STRONGEST_STEEL = 2e9  # Pa


@dataclass(frozen=True, eq=False)
class Series:
    """One channel against rising times in s."""

    source: str
    channel: str
    time: Array
    values: Array
    unit: str

    @property
    def duration(self) -> float:
        return float(self.time[-1] - self.time[0])

    def between(self, start: float | None, end: float | None) -> Self:
        slack = 1e-3 * np.diff(self.time).min()
        low, high = -np.inf if start is None else start - slack, np.inf if end is None else end + slack
        kept = (self.time >= low) & (self.time <= high)
        if kept.sum() < 2:
            raise InputError(
                f"runs from {self.time[0]:g} to {self.time[-1]:g} s, so --start and --end leave nothing. Change them.",
                self.source,
            )
        return replace(self, time=self.time[kept], values=self.values[kept])


@dataclass(frozen=True)
class Weld:
    """Where the series acts: an S-N curve, and for a force or a moment the tube's outer diameter and wall in m."""

    fatigue: Fatigue
    diameter: float | None = None
    thickness: float | None = None

    def stress_per_load(self, unit: str) -> float:
        """In Pa for one unit of the series, with the thickness effect. The tube's stresses are those of `design`."""
        size_effect = 1.0 if self.thickness is None else float(thickness_factor(self.thickness, self.fatigue))
        if unit == "Pa":
            if self.diameter is not None:
                raise InputError("--diameter has no effect on a series of stresses. Remove it.")
            return size_effect
        if unit not in ("N", "N·m"):
            raise InputError(
                f"damage needs a stress, a force or a moment, but the series is in '{unit:.40}'. Choose one."
            )
        if self.diameter is None or self.thickness is None:
            raise InputError(
                f"the series is in {unit}, so its damage needs a tube. Add --diameter and --thickness, in m."
            )
        radius = (self.diameter - self.thickness) / 2
        return size_effect / (np.pi * radius * self.thickness * (2 if unit == "N" else radius))


def describe_series(
    series: Sequence[Series], weights: Sequence[float] | None, counting: Fatigue, weld: Weld | None
) -> Result:
    """`weights` are the series' shares of the time, and their own durations by default."""
    first, slope, life = series[0], counting.slope, counting.design_life * YEAR
    for other in series:
        if other.unit != first.unit:
            raise InputError(
                f"is in '{other.unit}', but {first.source} is in '{first.unit}'. Give one quantity.", other.source
            )
    shares = _shares(series, weights)
    counted = [count_cycles(one.values) for one in series]
    parts = [
        cycles.repeated(share * life / one.duration) for cycles, share, one in zip(counted, shares, series, strict=True)
    ]
    lifetime = Cycles.joined(parts)
    rows = [_statistics(one, cycles, slope) for one, cycles in zip(series, counted, strict=True)]
    overall = _overall(rows, shares) | {"del": lifetime.equivalent_range(slope, life)}

    result = Result("fatigue", Case(name=f"{first.channel:.200} of {_named(series):.250}"))
    result.summary = {"channel": first.channel, "unit": first.unit, "slope": slope, **overall}
    result.summary["design_life"] = counting.design_life
    units = dict.fromkeys(("mean", "std", "max", "min", "del"), first.unit) | {"duration": "s"}
    note = f"DEL is the range that does the same damage at one cycle a second, for a slope of {slope:g}."
    result.tables["statistics"] = Table.from_rows("Statistics", [overall], units=units, note=note, headline=True)
    _add_equivalent_loads(result, lifetime, counting)
    largest = lifetime.ranges.max(initial=0.0) or 1.0
    harm = np.array([part.counts @ (part.ranges / largest) ** slope for part in parts])
    if weld is not None:
        harm = _add_damage(result, parts, weld)
    result.summary["series"] = [
        {"file": one.source, "weight": share, **row, "damage_share": part}
        for one, share, row, part in zip(series, shares, rows, harm / (harm.sum() or 1.0), strict=True)
    ]
    if len(series) > 1:
        units |= {"weight": "%", "damage_share": "%"}
        result.tables["series"] = Table.from_rows("Each series", result.summary["series"], units=units, headline=True)
    _add_cycles(result, lifetime, slope)
    _add_history(result, series[int(harm.argmax())])
    result.notes.append(
        "Cycles are counted by rainflow, with the residue as half cycles and no correction for the mean."
    )
    return result


def _named(series: Sequence[Series]) -> str:
    return series[0].source if len(series) == 1 else f"{len(series)} series"


def _shares(series: Sequence[Series], weights: Sequence[float] | None) -> Array:
    given = np.array([one.duration for one in series] if weights is None else weights, dtype=float)
    if weights is not None and given.sum() < 0.98:
        warn(f"The weights add up to {given.sum():.3g}. They are scaled to 1, so these series stand for all the time.")
    return given / given.sum()


def _statistics(series: Series, cycles: Cycles, slope: float) -> dict[str, float]:
    values, spans = series.values, np.gradient(series.time)  # The steps need not be even.
    mean = float(np.average(values, weights=spans))
    if not np.ptp(values):
        warn(Implausible(f"{series.source}: {series.channel} is constant, so it has no cycles."))
    else:
        _check_sampling(series)
    return {
        "samples": len(values),
        "duration": series.duration,
        "mean": mean,
        "std": float(np.sqrt(np.average((values - mean) ** 2, weights=spans))),
        "max": float(values.max()),
        "min": float(values.min()),
        "del": cycles.equivalent_range(slope, series.duration),
    }


def _check_sampling(series: Series) -> None:
    """A sine of n samples a cycle changes by 2 sin(π/n) of its own size in a step."""
    change = np.sqrt(np.mean(np.diff(series.values) ** 2)) / series.values.std()
    if len(series.values) > 10 * _FEW_SAMPLES and change > 2 * np.sin(np.pi / _FEW_SAMPLES):
        samples = np.pi / np.arcsin(min(change / 2, 1.0))
        warn(
            Unsafe(
                f"{series.source}: a typical cycle has {samples:.1f} samples. Unless they are its peaks, ranges are "
                "counted too small. Use a shorter step."
            )
        )


def _overall(rows: list[dict[str, float]], shares: Array) -> dict[str, float]:
    column = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    mean = float(shares @ column["mean"])
    return {
        "samples": int(column["samples"].sum()),
        "duration": float(column["duration"].sum()),
        "mean": mean,
        "std": float(np.sqrt(shares @ (column["std"] ** 2 + (column["mean"] - mean) ** 2))),
        "max": float(column["max"].max()),
        "min": float(column["min"].min()),
    }


def _add_equivalent_loads(result: Result, lifetime: Cycles, counting: Fatigue) -> None:
    slopes, cycles = sorted({*USUAL_SLOPES, counting.slope}), counting.equivalent_cycles or 1e7
    columns = {
        "slope": slopes,
        "at_1_Hz": [lifetime.equivalent_range(slope, counting.design_life * YEAR) for slope in slopes],
        "over_the_life": [lifetime.equivalent_range(slope, cycles) for slope in slopes],
    }
    note = f"Ranges. The last column is for {cycles:g} cycles in {counting.design_life:g} years."
    units = dict.fromkeys(list(columns)[1:], result.summary["unit"])
    result.tables["equivalent_loads"] = Table("Damage-equivalent loads", columns, units, note, headline=True)
    result.summary["equivalent_cycles"] = cycles
    result.summary["lifetime_del"] = lifetime.equivalent_range(counting.slope, cycles)


def _add_damage(result: Result, parts: Sequence[Cycles], weld: Weld) -> Array:
    """Enter Miner's sum over the life, and return each series' part of it."""
    fatigue, stress = weld.fatigue, weld.stress_per_load(result.summary["unit"])
    damages = np.array([curve_of(fatigue).damage(stress * part.ranges, part.counts) for part in parts])
    damage, largest = float(damages.sum()), stress * (result.summary["max"] - result.summary["min"])
    life = fatigue.design_life / damage if damage else np.inf
    result.summary["sources"] = ["EN 1993-1-9 and DNV-RP-C203, S-N curves, as other programs quote them."]
    result.summary |= {"damage": damage, "life": life, "curve": fatigue.curve}
    row = {"damage": damage, "design_life": fatigue.design_life, "life": life, "largest_range": largest}
    curve = fatigue.curve + (f" {fatigue.detail_category / 1e6:g}" if fatigue.detail_category else "")
    note = (
        f"The curve is {curve}, with a stress concentration of {fatigue.stress_concentration:g} and a partial factor "
        f"of {fatigue.partial_factor:g}. Its constants come from secondary sources. "
        + (
            "No thickness was given, so there is no thickness effect."
            if weld.thickness is None
            else "The range includes the thickness effect."
        )
    )
    units = {"design_life": "years", "life": "years", "largest_range": "Pa"}
    result.tables["damage"] = Table.from_rows("Miner's damage", [row], units=units, note=note, headline=True)
    if largest > _STRONGEST_STEEL or 0 < largest < 1e4:
        warn(
            Implausible(
                f"The largest stress range is {largest / 1e6:.3g} MPa. Check the units of the series and the tube."
            )
        )
    if damage > 1:
        warn(Unsafe(f"The fatigue life is {life:.3g} years, below the design life of {fatigue.design_life:g}."))
    return damages


def _add_cycles(result: Result, lifetime: Cycles, slope: float) -> None:
    matrix, unit = lifetime.markov(MATRIX_BINS, MATRIX_BINS, slope), result.summary["unit"]
    note = (
        f"Cycles in {result.summary['design_life']:g} years, in {MATRIX_BINS} × {MATRIX_BINS} bins. Each row has the "
        f"mean of its cycles, and the range that keeps their damage for a slope of {slope:g}."
    )
    columns = {"mean": matrix.means, "range": matrix.ranges, "cycles": matrix.counts}
    result.tables["markov"] = Table("Markov matrix", columns, {"mean": unit, "range": unit}, note)


def _add_history(result: Result, series: Series) -> None:
    result.summary["history_of"] = series.source
    result.arrays["time"] = Data(series.time[:_LONGEST_HISTORY], "s")
    result.arrays["series"] = Data(series.values[:_LONGEST_HISTORY], series.unit)
