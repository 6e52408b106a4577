"""Suite files, and their keys."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from simcore.case.base import REQUIRED, Count, Fraction, NonNegative, Number, Positive, Section, key
from simcore.errors import InputError, blaming, suggestion
from simcore.io.cases import read_toml
from simcore.io.references import located
from simcore.studies.catalogue import studies_with
from simcore.workflows.references import printable

SuiteLike = str | PathLike[str] | Mapping[str, Any]

MAX_CHECKS = 1000


def _one_or_more(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _error(value: Any) -> Any:
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) >= 1:
        raise ValueError(f"is {value:g}, but errors are fractions below 1: write {value / 100:g} for {value:g}%")
    return value


def _study(value: Any) -> str:
    if (name := str(value).strip().lower()) not in (studies := studies_with("formulas")):
        raise ValueError(f"{value!r:.40} is no study with formulas. {suggestion(name, studies)}")
    return name


Names = Annotated[tuple[str, ...], BeforeValidator(_one_or_more)]
Error = Annotated[Number, BeforeValidator(_error)]


class Check(Section):
    """Every formula is judged on every quantity of every reference."""

    name: str | None = key(None, "Title in reports; the formulas' names by default.", max_length=200)
    formulas: Names = key(REQUIRED, "Built-in names, or FILE.py:NAME.", min_length=1)
    references: Names = key((), "Cases, families, results or sweep folders; the suite's by default.")
    study: Annotated[str, BeforeValidator(_study)] | None = key(None, "Where the rest leaves it open.")
    quantities: Names = key((), "All that have a reference by default.")
    within: Fraction | None = key(None, "Largest error either way, as in 0.05.")
    lowest: Error | None = key(None, "Lowest error: 0 keeps a load from falling below the reference.")
    highest: Error | None = key(None, "Highest error: 0 keeps a capacity from rising above the reference.")
    quantile: Positive | None = key(None, "Quantile of each ensemble to compare with, as in 0.85.", lt=1)
    coefficients: dict[str, Number] = key({}, "Coefficients to change, as in { factor = 1.1 }.")
    samples: Count | None = key(None, "Waves or records of each case that is simulated.", ge=1)
    set: dict[str, Any] = key({}, 'Case keys to change, as in { "wind.terrain" = "II" }.')
    standard_errors: Number | None = key(None, "Allowance for sampling; the suite's by default.", ge=-5, le=5)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.within is not None and (self.lowest, self.highest) != (None, None):
            raise ValueError("within already sets both limits. Keep either it, or lowest and highest")
        if self.lowest is not None and self.highest is not None and self.lowest > self.highest:
            raise ValueError(f"lowest = {self.lowest:g} lies above highest = {self.highest:g}. Swap them")
        return self

    @property
    def title(self) -> str:
        return printable(self.name or ", ".join(self.formulas))

    @property
    def limits(self) -> tuple[float | None, float | None]:
        return (self.lowest, self.highest) if self.within is None else (-self.within, self.within)


class Suite(Section):
    name: str = key("suite", "Title in reports.", max_length=200)
    seed: Count | None = key(None, "Seed of the cases that are simulated; their own by default.", ge=0, lt=2**63)
    references: Names = key((), "For checks that name none.")
    standard_errors: Number = key(2.0, "Standard errors by which an error may pass a limit.", ge=-5, le=5)
    baseline: str | None = key(None, "A baseline file to compare with.")
    drift: NonNegative = key(0.002, "Fraction by which a value may move from the baseline.", lt=1)
    check: tuple[Check, ...] = key(REQUIRED, "One [[check]] table or more.", min_length=1, max_length=MAX_CHECKS)

    @model_validator(mode="before")
    @classmethod
    def _one_table(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and isinstance(data.get("check"), Mapping):
            return {**data, "check": [data["check"]]}
        return data


def bundled_suites() -> dict[str, Path]:
    return {path.stem: path for path in sorted((Path(__file__).parents[2] / "suites").glob("*.toml"))}


def load_suite(suite: SuiteLike) -> tuple[Suite, Path | None]:
    """A suite from a bundled name, a path or its tables, and the file that it came from."""
    if isinstance(suite, Mapping):
        return Suite.from_dict(suite), None
    path, bundled = located(suite, Path(), "the suite"), bundled_suites()
    if not path.suffix and not path.is_file():
        if str(suite).lower() not in bundled:
            raise InputError(f"no such suite. {suggestion(path.name, list(bundled))}", suite)
        path = bundled[str(suite).lower()]
    data = read_toml(path, "Correct it.")
    if "check" not in data and "checks" not in data:
        raise InputError("has no [[check]] table, so it is no suite. Give the suite first, then any cases.", path)
    with blaming(path):
        return Suite.from_dict({"name": path.stem} | data), path


def dotted(changes: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """TOML reads `wind.terrain = "II"` as nested tables. That must change one key, not replace all of [wind]."""
    flat: dict[str, Any] = {}
    for name, value in changes.items():
        flat |= dotted(value, f"{prefix}{name}.") if isinstance(value, Mapping) else {prefix + name: value}
    return flat
