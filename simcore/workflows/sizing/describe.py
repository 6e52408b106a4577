"""What a sizing adds to the design of the sized tower: its cans, its masses and a conclusion."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.notices import collect_warnings
from simcore.results.model import Data, Result, Table
from simcore.studies.checks.check import Context
from simcore.studies.checks.findings import Findings, Utilisation, label
from simcore.studies.checks.foundation.pile import with_pile_forces
from simcore.studies.design.study import assess
from simcore.workflows.sizing.foundation import Dimension
from simcore.workflows.sizing.search import Search
from simcore.workflows.sizing.trial import Trial


class Sized(NamedTuple):
    search: Search  # under the loads of the sized tower
    design: Array
    dimension: Dimension | None
    value: float | None  # m, of that dimension
    held_by: str


def describe(result: Result, sized: Sized, start: Context, before: Findings) -> None:
    """Turn the `design` result of the sized tower into that of `size`."""
    search, summary = sized.search, result.summary
    cans, trial = search.cans, search.trial(sized.design)
    result.study, table = "size", _can_table(sized)
    result.tables = {"cans": table} | result.tables
    summary |= {"mass": search.mass(sized.design), "starting_mass": cans.starting_mass}
    summary["cans"] = [dict(zip(table.columns, row, strict=True)) for row in zip(*table.columns.values(), strict=True)]
    summary["limits"] = {"least_wall": search.plates.thickness[0], "max_step": search.plates.step}
    summary["limits"] |= {"utilisation": search.limit}
    unchecked = {f"{gap['subject']} (not checked)" for gap in summary["not_checked"] if gap["bars_pass"]}
    summary["prevented_by"] = [] if summary["passes"] else [*sorted(trial.faults - unchecked), *sorted(unchecked)]
    sentences = [_opening(result, len(cans))]
    if sized.dimension is not None:
        summary["foundation"] = {"key": sized.dimension.key, "start": sized.dimension.start, "value": sized.value}
        held = f", held by {sized.held_by}" if sized.held_by else ""
        sentences.append(f"{sized.dimension.key} goes from {sized.dimension.start:g} to {sized.value:g} m{held}.")
        result.notes.insert(0, sized.dimension.note)
    if summary["passes"] and trial.faults:
        sentences.append(f"No walls reach the utilisation of {search.limit:g} in {', '.join(sorted(trial.faults))}.")
    sentences += _sampling_margin(result, trial)
    summary["conclusion"] = sentences + summary["conclusion"]
    if not summary["passes"]:
        result.failures.insert(0, sentences[0])
    result.notes.insert(
        0,
        f"Walls are {1e3 * search.plates.thickness[0]:g} mm or more, and neighbours differ by at most "
        f"{1e3 * search.plates.step:g} mm. The search is local, so a slightly lighter tower may exist.",
    )
    if start.design.loads:
        result.notes.insert(1, "Load tables stay as given. Have the turbine maker confirm them for the new stiffness.")
    of_start = [profile for name, profile in before.profiles.items() if before.worst(name)]
    result.arrays |= {
        "starting_elevation": Data(start.walls.elevation, "m"),
        "starting_wall": Data(start.walls.thickness, "m"),
        "starting_utilisation": Data(np.fmax.reduce([np.nan * start.walls.shown, *of_start])),
    }


def _can_table(sized: Sized) -> Table:
    search, design = sized.search, sized.design
    cans, trial = search.cans, search.trial(design)
    columns = {
        "can": np.arange(1, len(cans) + 1),
        "bottom": cans.bottom,
        "top": cans.top,
        "diameter": cans.diameter_at(cans.middle),
        "starting_wall": cans.starting_walls,
        "wall": trial.walls,
        "mass": cans.masses(trial.walls),
        "utilisation": np.max(list(trial.utilisations.values()), axis=0),
        "governing": [search.governing(design, can) or "room for the loads to change" for can in range(len(cans))],
    }
    units = dict.fromkeys(("bottom", "top", "diameter", "starting_wall", "wall"), "m") | {"mass": "kg"}
    note = (
        "Governing is what keeps a can from the next thinner plate. A load that may be too low counts here as high as "
        "it may be. Diameters and starting walls are at mid-height."
    )
    return Table("Cans", columns, units, note, headline=True)


def _opening(result: Result, count: int) -> str:
    summary = result.summary
    mass, start = summary["mass"], summary["starting_mass"]
    weighs = f"{mass / 1e3:.1f} t in {count} cans, from {start / 1e3:.1f} t ({mass / start - 1:+.1%})"
    if summary["passes"]:
        return f"SIZED: the tower's shell weighs {weighs}."
    prevented = "; ".join(summary["prevented_by"][:8])
    if summary["verdict"] == "incomplete":
        return f"NO WALLS PASS while something is unchecked: {prevented}. Do not rely on these, which weigh {weighs}."
    return f"NO WALLS PASS, because of: {prevented}. Sized for the other checks, the shell weighs {weighs}."


def _sampled(trial: Trial, context: Context) -> list[Utilisation]:
    """The utilisations that have a sampling error. That of the sea's damage is the whole fatigue check's."""
    with collect_warnings():
        findings, _ = assess(with_pile_forces(context))
    sampled = [one for one in findings.utilisations if one.sampling_error and one.value]
    sea, profile = trial.simulated.sea_damage, findings.profiles.get("fatigue")
    if (
        sea is None
        or profile is None
        or "standard_error" not in sea.columns
        or not (worst := findings.worst("fatigue"))
    ):
        return sampled
    at = np.nanargmax(profile)
    waves, error = (
        np.interp(context.walls.elevation[at], sea["elevation"], sea[name]) for name in ("damage", "standard_error")
    )
    # D^0.4 is the sum of each load's, so an error in the waves' damage reaches D in this share.
    relative = float(error / waves * min(waves / worst.value, 1.0) ** 0.4) if waves > 0 else 0.0
    return [*sampled, replace(worst, sampling_error=relative)] if relative > 0 else sampled


def _sampling_margin(result: Result, trial: Trial) -> list[str]:
    """How many standard errors of its load the nearest check lies from its limit."""
    if trial.context is None or not trial.simulated.load_cases:
        return []
    sampled, (governing, check) = (
        _sampled(trial, trial.context),
        max(result.summary["checks"].items(), key=lambda pair: pair[1]["utilisation"] or 0),
    )
    is_simulated = check["load_case"] in {one.name for one in trial.simulated.load_cases}
    is_simulated |= governing == "fatigue" and trial.simulated.sea_damage is not None
    sentences = [_nearest(result, sampled)] if sampled else []
    if is_simulated and all((one.check, one.load_case) != (governing, check["load_case"]) for one in sampled):
        sentences.append(f"The {label(governing)} check has no estimate of its sampling error, so try another seed.")
    return sentences


def _nearest(result: Result, sampled: list[Utilisation]) -> str:
    margins = [(1 / one.value - 1) / one.sampling_error for one in sampled]
    margin, nearest = min(margins), sampled[int(np.argmin(margins))]
    result.summary["sampling"] = {
        "check": nearest.check,
        "load_case": nearest.load_case,
        "utilisation": nearest.value,
        "standard_error": nearest.sampling_error,
        "standard_errors_to_limit": margin,
    }
    text = (
        f"Nearest to the sampling error is {label(nearest.check)}, at {nearest.value:.3f} under “{nearest.load_case}”: "
        f"{margin:.1f} standard errors of {nearest.sampling_error:.1%} from its limit."
    )
    if margin >= 3:
        return text
    safe = np.floor(100 / (1 + 3 * nearest.sampling_error)) / 100
    return f"{text} Another seed may fail it: raise --samples or --waves, or size with --utilisation {safe:g}."
