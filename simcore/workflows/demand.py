"""The moment that a pedestal is checked against: a number, or the largest of some earthquake and wind results."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from simcore.case.model import Case, needed
from simcore.errors import InputError, blaming, suggestion
from simcore.io.cases import load_case
from simcore.notices import Implausible, Unsafe, collect_warnings, warn
from simcore.results.model import Quantity, Result, load_result
from simcore.runtime.folders import note_input
from simcore.studies.catalogue import study_named
from simcore.studies.pedestal.structure import foot_of, keys_from, under_its_structure

ResultLike = Result | str | PathLike[str]
Demands = Iterable[ResultLike] | ResultLike | None

_LABELS = {"resultant_moment": "resultant base moment"}
_STATISTICS = {"mean": "mean", "85%": "85% quantile", "max": "largest"}


class _Demand(NamedTuple):
    moment: float  # N·m
    result: Result
    description: str


def with_demand(case: Case, moment: float | None, demand: Demands, statistic: str | None) -> Case:
    with blaming(case.source):
        needed(case.pedestal, "[pedestal]")
    if moment is not None and demand is not None:
        raise InputError("--moment and --demand both give the demand. Keep one of them.")
    if statistic is not None and demand is None:
        raise InputError("--statistic chooses among the peaks of a result. Give that result with --demand.")
    if moment is not None:
        return load_case(case, {"pedestal.demand": moment, "pedestal.demand_source": None})
    if demand is None:
        return case
    if (statistic := (statistic or "mean").strip().lower()) not in _STATISTICS:
        raise InputError(f"--statistic {statistic} is unknown. {suggestion(statistic, list(_STATISTICS))}")
    if not (sources := [demand] if isinstance(demand, Result | str | PathLike) else list(demand)):
        raise InputError("demand is empty. Give one result or more, or leave it out.")
    with blaming(case.source), collect_warnings() as warnings:
        demands = sorted((_demand(source, statistic) for source in sources), key=lambda one: -one.moment)
        case = _under_structures(case, [one.result for one in demands])
    text = f"The demand is {demands[0].description}"
    if lower := [f"{one.moment / 1e6:.4g} MN·m in {_named(one.result)}" for one in demands[1:]]:
        text += f" It governs over {', '.join(lower)}."
    keys = {"pedestal.demand": demands[0].moment, "pedestal.demand_source": text[:2000]}
    return load_case(case, keys | {"notices": [*case.notices, *warnings]})


def _under_structures(case: Case, results: list[Result]) -> Case:
    """The radius and weight that the case leaves open come from the governing result; the others must agree."""
    filled = under_its_structure(case)
    for result in results:
        filled = filled.replace(keys_from(foot_of(result.case), filled, f"the structure of {_named(result)}"))
    return filled


def _named(result: Result) -> str:
    return f"the {result.study} result '{result.case.name}'"


def _demand(source: ResultLike, statistic: str) -> _Demand:
    if isinstance(source, Result):
        result, file = source, None
    else:
        result, file = load_result(source), source
        note_input(Path(source, "results.h5") if Path(source).is_dir() else source)
    if not result.ok:
        raise InputError(f"this result failed, so it gives no demand. Run it again: {result.failures[0]}", file)
    with blaming(file):
        peaks, name = _moment_at_foot(result)
    for message in result.ranked_warnings:
        warn(type(message)(f"In the demand's result: {message}"))
    if result.case.foundation.type == "monopile":
        warn(Implausible(f"The demand comes from a monopile, in {_named(result)}, which stands on no pedestal."))
    largest, count = float(peaks.values.max()), peaks.values.size
    moment = {"mean": peaks.value, "85%": peaks.quantile(0.85)[0], "max": largest}[statistic]
    text = f"the {_STATISTICS[statistic]} of {count} peak {name}s" if count > 1 else f"the peak {name}"
    text += "" if peaks.elevation is None else f" at elevation {peaks.elevation:g} m"
    text += f" in {_named(result)}."
    text += f" The largest is {largest / 1e6:.4g} MN·m." if statistic != "max" and count > 1 else ""
    return _Demand(moment, result, text)


def _moment_at_foot(result: Result) -> tuple[Quantity, str]:
    """The peak moments where the structure meets its pedestal, and their name."""
    study = study_named(result.study)
    if not study.moments or "base_moment" not in result.reference:
        raise InputError(f"a {result.study} result is no pedestal's demand. Give a simulated earthquake or storm.")
    substructure, reference = result.case.substructure, result.reference
    # A round pedestal fails in any direction, and a yawed rotor's resultant can be twice its along-wind moment.
    if substructure is None:
        names = ["resultant_moment", "base_moment"]
    else:
        names = [f"{place}_{kind}" for place in ("footing", "seabed") for kind in ("resultant_moment", "moment")]
    name = next((name for name in names if name in reference), None)
    if name and study.moments == "along the wind" and "resultant" not in name:
        warn(Unsafe(f"The demand is along the wind, since {_named(result)} has no resultant there. Run it again."))
    moments = [(reference[name], _LABELS.get(name, name.replace("_", " ")))] if name else []
    if substructure is not None and result.case.foundation.type != "monopile":
        foot = substructure.elevation[0]
        if name and name.startswith("seabed") and foot < 0:
            moments = []  # the seabed lies above the foot
        if (profile := result.arrays.get("profile_moment")) is not None:
            # A footing's own moment stands in where it acts at the foot too, and is the larger.
            moments = [pair for pair in moments if pair[0].elevation in (None, foot)]
            moments.append((Quantity.of_ensemble(profile.values[:, 0], "N·m", foot), "substructure moment"))
    if not moments:
        raise InputError("this result has no moment at the foot of its substructure. Give that with --moment.")
    return max(moments, key=lambda pair: pair[0].value)
