"""What the summary keeps of a case, so that memory does not grow with the cases' results."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from simcore.results.model import Estimate, Result
from simcore.studies.catalogue import STUDIES


class Measure(NamedTuple):
    value: float
    unit: str
    standard_error: float | None = None
    quantile_85: float | None = None
    largest: float | None = None


@dataclass
class Digest:
    name: str
    values: dict[str, Any]  # what its row or grid point sets
    error: str | None = None
    file: str | None = None
    reused: bool = False
    measures: dict[str, Measure] = field(default_factory=dict)
    verdict: Mapping[str, str] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)  # why a case with a verdict does not pass
    formulas: dict[str, dict[str, Estimate]] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    assumed: tuple[str, ...] = ()
    versions: dict[str, str] = field(default_factory=dict)

    def take(self, result: Result) -> None:
        """A result that did not converge gives no numbers, so that it can neither govern nor pass for safe."""
        self.warnings, self.assumed, self.versions = result.ranked_warnings, result.case.assumed, result.versions
        study = STUDIES[result.study]
        self.verdict = study.verdict(result)
        if not (result.ok or self.verdict):
            self.error = " ".join(result.failures)
            return
        self.formulas, self.descriptions, self.findings = result.formulas, result.descriptions, result.failures
        for name, quantity in result.reference.items():
            tail = (quantity.quantile(0.85)[0], float(quantity.values.max())) if quantity.values.size > 1 else ()
            self.measures[name] = Measure(quantity.value, quantity.unit, quantity.standard_error, *tail)
        of_any_study = {
            "surface_pga": (result.summary.get("surface_pga"), "m/s²"),
            "first_period": (result.modes.periods[0] if result.modes else None, "s"),
        }
        for name, (value, unit) in (*study.measures(result).items(), *of_any_study.items()):
            if value is not None:
                self.measures.setdefault(name, Measure(float(value), unit))
