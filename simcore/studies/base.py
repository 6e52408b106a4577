"""The record of a study: all that commands, sweeps, checks and calibration know of it.

Every record is read when the command starts, so a record's module imports no numerical library. It names the study's
functions with `Lazy`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial, reduce
from typing import TYPE_CHECKING, Any, cast

from simcore.lazy import Lazy
from simcore.simulation.precision import run_to_precision

if TYPE_CHECKING:
    from simcore.case.model import Case
    from simcore.formulas.base import Formula
    from simcore.results.model import Result

Measures = Mapping[str, tuple[float | None, str]]  # by name: a value, or None where the case has none, and its unit

# Groups of tables, for `Study.reads`, and of keys, for `Study.skips`.
STRUCTURE = ("turbine", "tower", "substructure", "damping", "dampers", "foundation", "analysis")
ON_SOIL = ("seed", "soil", *STRUCTURE)
AERODYNAMICS = (
    "turbine.rotor",
    "turbine.nacelle",
    "turbine.control",
    "turbine.controller",
    "tower.drag",
    "substructure.drag",
)
TIME_STEPPING = ("analysis.time_step", "analysis.beta", "analysis.gamma", "analysis.solver", "analysis.precision")
STORM_ALONE = ("wind.samples", "wind.lead_in", "wind.fatigue_slope", "wind.quantile")
SEISMIC_ALONE = ("earthquake.quantile", "earthquake.effective_mass", "earthquake.with_wind", "earthquake.with_sea")
VIBRATION, DESIGN_VIBRATION = "random-vibration", "random-vibration-design"
_MEASURES_IN_WORDS = Lazy("simcore.report.conclusion:of_any")


@dataclass(frozen=True)
class Study:
    name: str
    run: Callable[..., Result]  # of a resolved case and the study's options; it reads no file
    figures: Callable[[Result], Iterable] = lambda result: ()  # the report's plots
    conclusion: Callable[[Result], list[str]] = _MEASURES_IN_WORDS  # after its governing values
    sources: Callable[[Case], Iterable[str]] = lambda case: ()  # the topics of `report.references` that it cites
    files: Callable[[Result], Mapping[str, bytes]] = lambda result: {}  # what its command writes beside the tables
    axes: Mapping[str, str] = field(default_factory=dict)  # of its arrays, by a pattern of the name; see `results.axes`
    chapters: Callable[[Result, list], list] | None = None  # of the result and its pictures, if not the usual ones

    # What it reads.
    table: str | None = None  # the table that marks a case as one for this study
    marked_by: str | None = None  # a dotted table that marks it instead, where other studies read `table` too
    needs: tuple[str, ...] = ()  # the tables that every case must have
    reads: tuple[str, ...] | None = None  # the tables that can have an effect, and "seed"; all by default
    skips: tuple[str, ...] = ()  # the dotted keys of those tables that never have one
    also_skips: Callable[[Case, bool], Iterable[str]] = lambda case, reference: ()  # in one case, and one mode
    instead: Mapping[str, str] = field(default_factory=dict)  # by a table that it needs, one that may stand in for it

    # Its reference.
    samples_key: str | None = None  # the dotted key that sets the number of samples
    ensemble: bool = False  # whether a quantity holds one value for each sample
    moments: str | None = None  # where they can be a pedestal's demand: "resultant" or "along the wind"
    matches_waves: bool = False  # whether it runs the matched waves, which the cases of a sweep then share
    size: Callable[[Case], int] = lambda case: 1  # of a case's work, roughly; a large case gets more threads
    without_reference: str | None = None  # where `run` takes reference=False: what a reader must then know
    estimate: Callable[..., Result] | None = None  # takes the place of `run` there, if it is another function
    parent: str | None = None  # where it only serves a calibration, with arrays as its reference: whose cases it takes

    # Its formulas. A study that has them can be checked and calibrated.
    formulas: Callable[[Case], Iterable[Formula]] | None = None  # the built-in ones that apply to a case
    formula_names: tuple[str, ...] = ()  # of all of them, so that a name can be judged before there is a case
    after_formulas: Callable[[Result], None] = lambda result: None  # brings its tables up to date with a user's own
    # By name, the built-in formulas that cost too much to give in full unasked; each function adds one to a result.
    on_request: Mapping[str, Callable[[Result], None]] = field(default_factory=dict)
    by_default: Callable[[Result], None] = lambda result: None  # what of those a single run adds, and a sweep does not

    # What a sweep shows and ranks. A study that has `governing_quantities` can be swept.
    governing_quantities: tuple[str, ...] = ()  # the first of these that all cases have picks the governing case
    lowest_governs: tuple[str, ...] = ()  # in other quantities, the highest value governs
    measures: Callable[[Result], Measures] = lambda result: {}  # numbers to show beside the reference's
    # Columns of text, such as {"passes": "no"}. A result that has any is ranked even with failures, which are then
    # its findings. Give none for a result that did not converge.
    verdict: Callable[[Result], Mapping[str, str]] = lambda result: {}
    sweep_notes: tuple[str, ...] = ()

    def load(self, reference: bool = True) -> Callable[..., Result]:
        """`run`, imported now with the BLAS libraries that a limit on threads must cover. An ensemble can then grow."""
        chosen = self.run if reference else self.estimate or self.run
        run = chosen.load() if isinstance(chosen, Lazy) else chosen
        return (
            partial(run_to_precision, run, self.samples_key, self.governing_quantities)
            if self.ensemble and self.samples_key and reference
            else run
        )

    @property
    def mark(self) -> str:
        return self.marked_by or str(self.table)

    def is_for(self, case: Case) -> bool:
        """Whether the case has this study's table and its mark."""
        marked = reduce(lambda table, name: getattr(table, name, None), self.mark.split("."), cast(Any, case))
        return bool(marked and getattr(case, str(self.table)))

    @property
    def ignores(self) -> tuple[str, ...]:
        """The tables and dotted keys that have no effect in any case."""
        from simcore.case.model import TITLE_BLOCK, Case

        tables = [name for name, key in Case.model_fields.items() if not key.exclude and self.reads is not None]
        read = ("name", "assumed", *TITLE_BLOCK, *(self.reads or ()))
        steel = (
            ("tower.steel", "substructure.steel") if "design" not in read and self.reads else ()
        )  # only checks use it
        return (*(name for name in tables if name not in read), *self.skips, *steel)

    def unused(self, keys: Iterable[str], case: Case | None = None, reference: bool = True) -> list[str]:
        """Those of the dotted keys that have no effect in this case, or without one in any."""
        names = (*self.ignores, *(self.also_skips(case, reference) if case else ()))
        prefixes = tuple(f"{name}." for name in names)
        return [key for key in keys if re.sub(r"\.-?\d+\b", "", f"{key}.").startswith(prefixes)]

    def no_effect(self, key: str, reference: bool = True) -> str:
        """The warning for a key that is `unused`."""
        simulated = "its reference" if self.ensemble else "the solid model"
        scope = "" if self.unused([key]) else " of this case" if reference else f" without {simulated}"
        return f"{key} has no effect on a {self.name} study{scope}."


def vibration_measures(result: Result) -> Measures:
    """The `measures` of a run without its reference."""
    estimates = {} if result.reference else result.formulas.get(VIBRATION, {})
    return {name: (estimate.value, estimate.unit) for name, estimate in estimates.items()}


def spectrum_source(case: Case) -> list[str]:
    """The `sources` of the earthquake's design spectrum."""
    spectrum = case.earthquake.spectrum if case.earthquake else None
    return ["seismic" if spectrum == "japan" else spectrum] if spectrum else []


def motion_count(case: Case) -> int:
    """The `size` of a study that runs the earthquake's waves and records."""
    return max(1, case.earthquake.wave_count + len(case.earthquake.records)) if case.earthquake else 1
