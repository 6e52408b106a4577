"""What a class's load cases leave out, by their nature or by the case's choice."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from simcore.notices import Idle, Unsafe, warn
from simcore.studies.checks.findings import Gap
from simcore.studies.design.dlc.climate import bin_edges
from simcore.studies.design.dlc.plan import Part, Plan
from simcore.studies.design.dlc.standard import DLCS, NOT_RUN, NOT_RUN_OFFSHORE, STORM_YAWS, USUAL_DURATION, USUAL_SEEDS

WIDEST_REACH = 1.5  # m/s from a simulated speed to the furthest that it stands for
ONE_RECORD = "sampling error"


def class_gaps(plan: Plan) -> Iterator[Gap]:
    waiver, shortcomings = plan.design.waiver, dict(_shortcomings(plan))
    waived = waiver.load_cases if waiver else ()
    alike = defaultdict(list)
    for number, reason in shortcomings.items():
        alike[reason, DLCS[number].kind, number in waived].append(number)
    for (reason, kind, is_waived), numbers in alike.items():
        subject = f"DLC {', '.join(numbers)} in full"
        if waiver and is_waived:
            yield Gap(f"{subject} (waived)", f"{reason} Waived: {waiver.reason}")
        else:
            remedy = f'Run it in full, or add design.waiver = {{ load_cases = {json.dumps(numbers)}, reason = "..." }}.'
            yield Gap(subject, f"{reason} {remedy}", bars_pass=True, lacks=kind)
    if idle := [number for number in waived if number not in shortcomings]:
        warn(Idle(f"design.waiver has no effect on DLC {', '.join(idle)}, which ran in full."))
    if (seeds := plan.design.load_cases.seeds) < USUAL_SEEDS:
        warn(
            Unsafe(f"The class runs {seeds} of the usual {USUAL_SEEDS} seeds, so its loads and their errors are rough.")
        )
    if seeds == 1:
        yield Gap(ONE_RECORD, "One record of each load case does not show it. Raise --samples.", bars_pass=True)
    if "1.2" in plan.numbers and (names := [table.name for table in plan.design.loads if table.kind == "fatigue"]):
        warn(
            f"The damage of '{names[0]}' adds to that of the class's whole life. Remove it, if it covers that life too."
        )
    yield from _at_sea(plan)
    for subject, content in (NOT_RUN | (NOT_RUN_OFFSHORE if plan.case.foundation.water_depth else {})).items():
        yield Gap(subject, f"{content}: not simulated. A maker's [[design.loads]] can add that.")


def failure_gaps(failed: Mapping[tuple[str, Part], Sequence[tuple[str, str]]]) -> Iterator[Gap]:
    """From the name and the cause of each condition that gave no load, by its load case and part: one for each."""
    for (number, part), ((name, cause), *others) in failed.items():
        subject = f"{name} and {len(others)} more" if others else name
        if part != "together":
            warn(f"The rule that joins separate damages cannot be compared, because {subject} failed. {cause}")
        elif number == "1.2":  # whose records serve an ultimate load case too
            yield Gap(subject, cause, bars_pass=True, is_load_case=True)
        else:
            yield Gap(subject, cause, bars_pass=True, lacks=DLCS[number].kind)


def _shortcomings(plan: Plan) -> Iterator[tuple[str, str]]:
    """By the number of each load case that is left out or thinned, which could hide a failure."""
    chosen, producing = plan.design.load_cases, sorted({state.speed for state in plan.life.producing})
    waived, table = plan.design.waiver.load_cases if plan.design.waiver else (), plan.site.sea_states
    speeds = {"1.1": producing, "1.2": producing, "1.3": plan.speeds}
    for number in DLCS:
        if number not in plan.numbers:
            yield number, "design.load_cases.only leaves it out."
        elif number in speeds and _reach(speeds[number], *plan.running) > WIDEST_REACH:
            yield number, f"Some speeds of production lie over {WIDEST_REACH:g} m/s from any that was run."
        elif chosen.duration < USUAL_DURATION and number not in ("2.3", "5.1"):
            yield number, f"Records of {chosen.duration:g} s miss the slowest gusts and the highest peaks."
        elif number == "6.4" and table and not any(state.speed >= plan.running[1] for state in plan.life.idling):
            yield number, "design.site.sea_states ends below the cut-out speed, so no everyday storm was run."
        elif (
            chosen.seeds < USUAL_SEEDS and number in waived and number != "2.3"
        ):  # unwaived, its loads are tried higher
            yield number, f"It runs {chosen.seeds} of the usual {USUAL_SEEDS} seeds."


def _reach(speeds: list[float], low: float, high: float) -> float:
    if not speeds:
        return np.inf
    edges = bin_edges(speeds, low, high)
    return float(max((edges[1:] - speeds).max(), (speeds - edges[:-1]).max()))


def _at_sea(plan: Plan) -> Iterator[Gap]:
    sea = plan.case.sea
    if not plan.case.foundation.water_depth:
        return
    if plan.site.sea_states is None and set(plan.numbers) - set(STORM_YAWS):
        reason = "The turbine ran without waves. Add design.site.sea_states, with the waves at each wind speed."
        yield Gap("waves in operation", reason, bars_pass=True, is_load_case=True)
    if not (sea and (sea.significant_height or sea.components)) and set(plan.numbers) & set(STORM_YAWS):
        reason = "The storms ran without waves. Add [sea] with the 50-year significant_height and peak_period."
        yield Gap("waves in the storm", reason, bars_pass=True, lacks="extreme")
    highest = max(plan.site.sea_states.significant_height) if plan.site.sea_states else 0.0
    if sea and sea.significant_height and highest > sea.significant_height:
        reason = f"design.site.sea_states reaches Hs = {highest:g} m, above that of [sea]. Give [sea] the 50-year Hs."
        yield Gap("waves in the storm", reason, bars_pass=True, lacks="extreme")
