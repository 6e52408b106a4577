"""The formula random-vibration in a result. It needs the whole linear model, which its study builds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol
from weakref import WeakKeyDictionary

from simcore.case.model import Case
from simcore.case.structure.foundation import Monopile, SwayRocking
from simcore.errors import InputError, suggestion
from simcore.formulas.base import Formula, FormulaFunction
from simcore.formulas.vibration.linear import Key
from simcore.notices import Unsafe, collect_warnings, warn
from simcore.results.model import Result, Table
from simcore.results.modes import Modes
from simcore.results.quantities import QUANTITIES
from simcore.studies.base import DESIGN_VIBRATION, VIBRATION
from simcore.studies.compare import compare

UNITS = {name: definition.unit for name, definition in QUANTITIES.items()}
SHOWN_QUANTILES = (0.05, 0.15, 0.5, 0.85, 0.95)
_ROUNDING, _CANCELLED = 1e-8, ("torsion", "cross_base_moment", "across_moment")


class Peaks(Protocol):
    def at(self, quantile: float | None, **changed: float) -> dict[Key, float]: ...


@dataclass(frozen=True, eq=False)
class Known:
    """The peaks that no coefficient changes, with their warnings, for as long as a result keeps its modes."""

    find: Callable[[Case], Peaks]
    coefficients: Mapping[str, float]
    _by_modes: WeakKeyDictionary[Modes, tuple[Case, Peaks, list[str]]] = field(default_factory=WeakKeyDictionary)

    def keep(self, case: Case, modes: Modes, peaks: Peaks, warnings: list[str]) -> None:
        self._by_modes[modes] = case, peaks, warnings

    def values(self, case: Case, modes: Modes, quantile: float | None, **changed: float) -> dict[str, float]:
        for name in changed.keys() - self.coefficients.keys():
            raise InputError(f"there is no coefficient '{name}'. {suggestion(name, list(self.coefficients))}")
        if modes not in self._by_modes or self._by_modes[modes][0] is not case:
            with collect_warnings() as warnings:
                self.keep(case, modes, self.find(case), warnings)
        _, peaks, warnings = self._by_modes[modes]
        for message in warnings:
            warn(message)
        if quantile is not None and not SHOWN_QUANTILES[0] <= quantile <= SHOWN_QUANTILES[-1]:
            warn(f"{DESIGN_VIBRATION} was checked for quantiles of 5 to 95%, and not for {100 * quantile:g}%.")
        values = {str(name): value for name, value in peaks.at(quantile, **changed).items()}
        # A moment that symmetry cancels is rounding error, here and in the reference.
        least = _ROUNDING * values["base_moment"]
        return {name: value for name, value in values.items() if name not in _CANCELLED or value > least}


def yielding_support(case: Case) -> str | None:
    """Why the foundation is not linear, if it is not."""
    if isinstance(case.foundation, Monopile) and case.foundation.springs == "p-y":
        return "p-y springs yield"
    return "the footing may lift" if isinstance(case.foundation, SwayRocking) and case.foundation.uplift else None


def has_thin_layers(case: Case) -> bool:
    return isinstance(case.foundation, Monopile) and case.foundation.springs.startswith("thin-layer")


def does_not_apply(reason: str) -> str:
    return f"{VIBRATION} does not apply, because {reason}."


def warn_unchecked(reasons: list[str]) -> None:
    """One warning for all the ways, if any, in which a case leaves the formula's range."""
    if reasons:
        warn(Unsafe(f"{VIBRATION} is outside the range in which it was checked: {'; '.join(reasons)}."))


def require_applicable(reason: str | None) -> None:
    """For a run without a reference."""
    if reason:
        raise InputError(f"{does_not_apply(reason)} Simulate this case: leave out --no-reference.")


def design_formula(function: FormulaFunction, quantile: float, coefficients: Mapping[str, float]) -> Formula:
    """The formula for a quantile of the peaks, which is listed after the one for their mean."""
    return Formula(
        DESIGN_VIBRATION, function, f"The same for the {100 * quantile:g}% quantile.", quantile, coefficients
    )


def add_estimates(result: Result, formulas: list[Formula], known: Known) -> bool:
    """Enter the formulas once, with a table of quantiles. Returns whether they gave values."""
    if VIBRATION not in result.formulas and VIBRATION not in result.summary.get("failed_formulas", ()):
        earlier = len(result.failures)
        compare(result, formulas, UNITS)
        while result.reference and len(result.failures) > earlier:  # The simulation stands without this formula.
            warn(result.failures.pop())
    if DESIGN_VIBRATION not in result.formulas or result.modes is None:
        return False
    names = list(result.formulas[DESIGN_VIBRATION])
    rows = [known.values(result.case, result.modes, level) for level in SHOWN_QUANTILES]
    columns = {"quantile": SHOWN_QUANTILES} | {name: [row[name] for row in rows] for name in names}
    result.tables["quantiles"] = Table(
        f"Quantiles of the peaks by {VIBRATION}", columns, {"quantile": "%"} | {name: UNITS[name] for name in names}
    )
    return True
