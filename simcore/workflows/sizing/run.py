"""Size the tower, run its loads again, and size it again until the two agree."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from numbers import Real
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.errors import InputError, blaming
from simcore.notices import Implausible, collect_settled, collect_warnings, warn
from simcore.results.model import Result
from simcore.runtime.threads import computing, report_progress
from simcore.studies.checks.walls import steel_mass
from simcore.studies.design import DESIGN
from simcore.studies.design.runs import Simulated
from simcore.studies.design.study import assess, context_of, result_of
from simcore.studies.runner import add_inputs
from simcore.workflows.sizing.cans import Cans, Plates
from simcore.workflows.sizing.describe import Sized, describe
from simcore.workflows.sizing.foundation import Dimension, dimension_of, stretched
from simcore.workflows.sizing.search import Search
from simcore.workflows.sizing.trial import FREQUENCY, for_any_walls

_FREE_ROUNDS = 2  # of sizing both ways; in later ones the walls only grow, so that they settle
_MOST_ROUNDS = 8
_HEADROOM = 0.01  # that each later round adds to the simulated loads, since they change with the walls
_LARGER = (1.0, 1.15, 1.3, 1.6)  # times the least foundation: a stiffer one may spare the tower's steel


@dataclass(frozen=True)
class Options:
    """The arguments of `simcore.size`, in m."""

    plates: Sequence[float] | None = None
    least_wall: float | None = None
    max_step: float | None = None
    can_length: float | None = None
    utilisation: float = 1.0
    vary: str | None = None

    def __post_init__(self) -> None:
        if self.plates is not None and not 0 < np.size(self.plates) <= 200:
            raise InputError("--plates needs 1 to 200 thicknesses in m, as in 0.016,0.02,0.025.")
        for flag, values, low, high, example in (
            ("plates", () if self.plates is None else np.ravel(self.plates), 0.001, 0.1, "m, as in 0.016,0.02,0.025"),
            ("least-wall", [self.least_wall], 0.001, 0.1, "m, as in 0.012"),
            ("max-step", [self.max_step], 0.0, 0.1, "m, as in 0.004"),
            ("can-length", [self.can_length], 0.5, 400.0, "m, as in 3"),
            ("utilisation", [self.utilisation], 0.1, 1.0, "as a fraction"),
        ):
            for value in values:
                if value is not None and not (isinstance(value, Real) and low <= float(value) <= high):
                    raise InputError(f"--{flag} has {value!s:.40}. Give {low:g} to {high:g} {example}.")


class Choice(NamedTuple):
    search: Search  # on the foundation that was chosen
    design: Array
    dimension: float | None = None  # m
    held_by: str = ""  # what keeps the foundation from the next smaller size


def size(case: Case, options: Options, workers: int | None) -> Result:
    with blaming(case.source), computing(workers) as warnings, collect_settled() as settled:
        _require_certain_files(case)
        cans = Cans.of(case, options.can_length)
        plates = Plates.of(case, cans, options.plates, options.least_wall, options.max_step)
        dimension = dimension_of(case, options.vary) if options.vary else None
        with collect_warnings():
            context, simulated = context_of(case)
            before, simulated = assess(context)[0], for_any_walls(simulated, context)
        start = plates.at_least(cans.starting_walls)
        choice = Choice(
            Search(case, cans, plates, simulated, options.utilisation), start, dimension.start if dimension else None
        )
        for rounds in range(1, _MOST_ROUNDS + 1):
            report_progress("Sizing", rounds - 1, max(rounds, _FREE_ROUNDS + 1))
            earlier, choice = choice, _chosen(choice, dimension, rounds)
            if rounds > 1 and np.array_equal(choice.design, earlier.design) and choice.dimension == earlier.dimension:
                break
            result, simulated = _designed(choice)
            choice = choice._replace(search=replace(choice.search, simulated=simulated))
            is_settled = rounds >= _FREE_ROUNDS and not choice.search.faults(choice.design)
            if is_settled or not (simulated.load_cases or any(gap.is_load_case for gap in simulated.gaps)):
                break
        held = (choice.dimension, choice.held_by)
        describe(result, Sized(choice.search, choice.design, dimension, *held), context, before)
    result.add_warnings(warnings)
    add_inputs(result, DESIGN, case, settled=settled)
    return result


def _require_certain_files(case: Case) -> None:
    """The sized case holds the files' numbers without the doubts about them, so it would pass."""
    doubts = [notice for notice in case.notices if isinstance(notice, Implausible)]
    if doubts and not (case.design and case.design.inputs_confirmed):
        raise InputError(f"{doubts[0]} Settle that before sizing, or set design.inputs_confirmed = true.")


def _designed(choice: Choice) -> tuple[Result, Simulated]:
    """What `design` gives for the chosen tower, with loads of its own."""
    case = Case.from_dict(choice.search.trial(choice.design).case.as_dict())
    with collect_warnings() as warnings:
        for message in (*case.notices, *case.all_cautions()):
            warn(message)
        context, simulated = context_of(case)
        result = result_of(context, simulated, *assess(context))
    result.add_warnings(warnings)
    result.case = case
    return result, for_any_walls(simulated, context)


def _chosen(last: Choice, dimension: Dimension | None, rounds: int) -> Choice:
    search = last.search
    if rounds > _FREE_ROUNDS:
        search = replace(search, simulated=_raised(search.simulated, 1 + _HEADROOM * (rounds - _FREE_ROUNDS)))
        if dimension is None:
            grown = np.maximum(search.lightest(last.design), last.design)
            return Choice(search, search.thinned(grown, last.design))
    if dimension is None:
        return Choice(search, search.lightest(last.design))
    return _with_foundation(last._replace(search=search), dimension)


def _raised(simulated: Simulated, factor: float) -> Simulated:
    sea = simulated.sea_damage
    return replace(
        simulated,
        load_cases=[one.scaled(factor).with_ranges_times(factor) for one in simulated.load_cases],
        sea_damage=sea and replace(sea, columns=sea.columns | {"moment": factor * sea["moment"]}),
    )


def _with_foundation(last: Choice, dimension: Dimension) -> Choice:
    """The least foundation that carries the lightest tower, or a larger one where that passes with less steel."""
    values = dimension.values.tolist()

    @cache
    def search_at(index: int) -> Search:
        ratio = values[index] / (last.dimension or 1.0) if dimension.is_pile else 1.0
        simulated = stretched(last.search.simulated, ratio)
        return replace(last.search, case=dimension.case_with(values[index]), simulated=simulated, waived=frozenset())

    def least(design: Array, indices: range, waived: frozenset[str]) -> int:
        passing = bisect_left(indices, True, key=lambda index: search_at(index).trial(design).faults <= waived)
        return indices[min(passing, len(indices) - 1)]

    light = last.search.stressed(last.design)
    lasting = search_at(len(values) - 1).trial(light).faults | last.search.trial(light).tower_faults
    bands = {f"{FREQUENCY} ({band}P)" for band in range(1, 10)} | {f"{FREQUENCY} (not checked)"}
    smallest, choices = least(light, range(len(values)), lasting | bands), []
    sizes = (*(ratio * values[smallest] for ratio in _LARGER), dimension.start)
    for index in dict.fromkeys(min(bisect_left(values, size), len(values) - 1) for size in sizes):
        search = search_at(index)
        design = search.lightest(light)
        index = least(design, range(index + 1), search.waived)  # a heavier tower may hold a narrower footing down
        search_at(index).waived = search.waived
        design = search_at(index).thinned(design)
        held_by = search_at(index - 1).trial(design).faults - search.waived if index else {"the least size tried"}
        choices.append(Choice(search_at(index), design, values[index], ", ".join(sorted(held_by))))
        is_mended = search.waived <= lasting - bands  # on another foundation, other walls may clear a band
        if is_mended and not (dimension.is_pile and search.mass(design) > search.mass(light)):
            break
    return min(choices, key=lambda one: (len(one.search.waived), _steel(one)))


def _steel(choice: Choice) -> float:
    context = choice.search.trial(choice.design).context
    return steel_mass(context.structure.builder) if context else np.inf
