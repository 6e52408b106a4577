"""The storm at every yaw, and the sea, as load cases."""

from functools import partial

import numpy as np

from simcore.case.design import Design
from simcore.case.loads.fatigue import DAMAGE_KEYS
from simcore.case.model import Case
from simcore.loads.sea_state import sea_of
from simcore.loads.storm import wind_of
from simcore.notices import Idle, Unsafe, Unstable, warn
from simcore.results.model import Result
from simcore.runtime.threads import thread_stream
from simcore.studies.checks.findings import Gap
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.design.runs import Simulated, attempt, describe, parked, statistic_of, without
from simcore.studies.sea import SEA
from simcore.studies.wind import WIND

YAWS = tuple(float(yaw) for yaw in range(-165, 181, 15))
DEFAULT_RECORDS = 24  # of each load case: the mean peak is then uncertain by about 2%
_WIDEST_YAW_STEP = 30  # degrees
_SEA_STATE = 3600.0  # s


def with_default_records(case: Case) -> Case:
    """Fewer records than a single study takes, since there are many load cases."""
    changes = {}
    if case.wind is not None and "samples" not in case.wind.model_fields_set:
        changes["wind.samples"] = DEFAULT_RECORDS
    if case.sea is not None and case.sea.samples is None and (case.wind or not case.sea.components):
        changes["sea.samples"] = changes.get("wind.samples", case.wind.samples if case.wind else DEFAULT_RECORDS)
    return case.replace(changes)


def add_storms(simulated: Simulated, case: Case, design: Design) -> None:
    """One run for each terrain and yaw, since the yaw that governs the base need not govern the top."""
    wind, base = wind_of(case), parked(case)
    yaws = wind.sweep_yaw_degrees or sorted({*YAWS, *([] if wind.yaw_degrees is None else [wind.yaw_degrees])})
    single = wind.replace({"sweep_yaw_degrees": None, "sweep_terrains": None})
    if case.sea is not None and (case.sea.significant_height or case.sea.components):
        base = base.replace({"sea.scatter": None})
        title, run, reduce = "Storm and sea", SEA.load(), partial(_sea, design, simulated.static_moment)
    else:
        base, title, run, reduce = (
            without(base, "sea"),
            "Storm",
            WIND.load(),
            partial(_storm, design, simulated.static_moment),
        )
    storms = {
        f"{title}{f', terrain {terrain}' * bool(wind.sweep_terrains)}, yaw {yaw:g}°": base.model_copy(
            update={"wind": single.replace({"terrain": terrain, "yaw_degrees": yaw})}
        )
        for terrain in wind.sweep_terrains or (wind.terrain,)
        for yaw in yaws
    }
    if len(storms) == 1:  # its records then share the threads
        outcomes = iter([attempt(name, run, storm) for name, storm in storms.items()])
    else:
        outcomes = thread_stream(lambda name: attempt(name, run, storms[name]), list(storms), f"{title} over yaw")
    galloping: set[float] = set()  # by the formulas, which each run evaluates at every yaw
    for name, outcome in zip(storms, outcomes, strict=True):
        simulated.enter(name, outcome, reduce)
        if outcome.result and (outlook := outcome.result.tables.get("formula_by_yaw")):
            galloping.update(outlook["yaw_degrees"][outlook["galloping"]].tolist())
    around = np.sort(np.mod(yaws, 360))
    if np.diff(around, append=around[0] + 360).max() > _WIDEST_YAW_STEP:
        reason = "wind.sweep_yaw_degrees leaves them out, which holds only for a yaw system with backup power."
        simulated.gaps.append(Gap("storm at other yaws", reason))
        if angles := ", ".join(f"{yaw:g}°" for yaw in sorted(galloping - set(yaws))):
            warn(Unstable(f"The tower would gallop at yaws that wind.sweep_yaw_degrees leaves out: {angles}."))


def add_seas(simulated: Simulated, case: Case, design: Design) -> None:
    """Without the storm and its damping: parked, and running. The last of them also sums any fatigue damage."""
    sea = sea_of(case)
    calm = without(case, "wind")
    if design.fatigue is not None and not sea.fatigue.model_fields_set.intersection(DAMAGE_KEYS):
        calm = calm.replace({"sea.fatigue": sea.fatigue.as_dict() | design.fatigue.as_dict()})
    elif design.fatigue is not None and sea.scatter is not None:
        warn(Idle("design.fatigue has no effect on the sea states, which take the curve and factors of sea.fatigue."))
    is_extreme = bool(sea.significant_height or sea.components)
    seas = {"Sea, parked": parked(calm)}
    if case.operation is not None:
        seas = {"Sea, parked": parked(calm).replace({"sea.scatter": None})} if is_extreme else {}
        seas["Sea, running"] = calm
    for name, variant in seas.items():
        simulated.enter(
            name, outcome := attempt(name, SEA.load(), variant), partial(_sea, design, simulated.static_moment)
        )
        simulated.sea_damage = outcome.result.tables.get("fatigue") if outcome.result else None
    if case.operation is not None and sea.scatter is not None:
        reason = (
            "The rotor runs, and damps the tower, in every sea state. At rest the waves' damage can be many times "
            "higher. Run the case without [operation] too, and add the two damages by their shares of the time."
        )
        simulated.gaps.append(Gap("fatigue at standstill", reason))
    if not is_extreme:
        reason = "Only the highest state of sea.scatter was run, without a storm. Add sea.significant_height."
        simulated.gaps.append(Gap("extreme sea", reason))
    elif sea.significant_height and (sea.duration or (case.wind.duration if case.wind else 0)) < _SEA_STATE:
        warn(Unsafe("The sea's records are shorter than an hour, and its peak grows with time. Raise sea.duration."))


def _sea(design: Design, static_moment: float, name: str, result: Result) -> LoadCase:
    statistic, reference = design.statistics.sea, result.reference
    forces = {
        force: statistic_of(result.arrays[f"peak_{output}"].values.astype(float), statistic)
        for force, output in (("moment", "moment"), ("shear", "shear"), ("torsion", "torque"))
        if f"peak_{output}" in result.arrays
    }
    footing = None
    if "footing_moment" in reference:
        shear, moment = (statistic_of(reference[f"footing_{force}"].values, statistic) for force in ("shear", "moment"))
        footing = float(shear), float(moment)
    return LoadCase(
        name,
        "extreme",
        factor=max(design.factors.sea, design.factors.storm) if result.case.wind else design.factors.sea,
        gravity_factor=design.factors.gravity,
        elevation=result.tables["heights"]["elevation"],
        forces=forces,
        static_moment=static_moment,
        footing=footing,
        **describe(statistic, reference["seabed_moment"], "record"),
    )


def _storm(design: Design, static_moment: float, name: str, result: Result) -> LoadCase:
    statistic, reference, heights = design.statistics.storm, result.reference, result.tables["heights"]
    peaks = reference["resultant_moment"]
    scale = (
        float(statistic_of(peaks.values, statistic)) / peaks.value
    )  # the study keeps only the means along the height
    forces = {force: scale * heights[f"simulated_resultant_{force}"] for force in ("moment", "shear")}
    stresses = result.tables["stresses"]
    forces["torsion"] = scale * np.interp(heights["elevation"], stresses["elevation"], stresses["torque"])
    footing = None
    if "footing_resultant_moment" in reference:
        across = heights["simulated_resultant_shear"][0] / heights["simulated_shear"][0]
        footing = scale * across * reference["footing_shear"].value, scale * reference["footing_resultant_moment"].value
    return LoadCase(
        name,
        "extreme",
        factor=design.factors.storm,
        gravity_factor=design.factors.gravity,
        elevation=heights["elevation"],
        forces=forces,
        static_moment=static_moment,
        footing=footing,
        **describe(statistic, peaks, "record"),
    )
