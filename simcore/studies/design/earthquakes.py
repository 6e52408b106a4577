"""The earthquake as load cases: parked and running, in each direction."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.case.design import Design
from simcore.case.model import Case, needed
from simcore.notices import collect_warnings
from simcore.results.model import Result
from simcore.simulation.attachments import steady_forces
from simcore.simulation.model import Structure, supported_structure
from simcore.simulation.motions import has_motions
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.steady import static_response
from simcore.studies.checks.findings import Gap
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.design.runs import Simulated, attempt, describe, parked, small_displacements, statistic_of
from simcore.studies.seismic import SEISMIC

_FEWEST_FOR_A_QUANTILE = 7


def add_earthquakes(simulated: Simulated, case: Case, design: Design, structure: Structure) -> None:
    for name, variant in _earthquakes(case, structure):
        simulated.enter(
            name, attempt(name, SEISMIC.load(), variant), partial(_earthquake, design, simulated.static_moment)
        )
    if not has_motions(case.earthquake):
        simulated.gaps.append(Gap("earthquake", "The case describes none. Add [earthquake]."))
    elif case.operation is None:
        simulated.gaps.append(Gap("earthquake on the running turbine", "The case describes none. Add [operation]."))


def _earthquakes(case: Case, structure: Structure) -> Iterator[tuple[str, Case]]:
    if not has_motions(case.earthquake):
        if case.forces or case.earthquake:
            yield "Force histories" if case.forces else "Earthquake", parked(case)
        return
    earthquake = needed(case.earthquake, "[earthquake]")
    states = {"parked in the storm" if earthquake.with_wind else "parked": parked(case)}
    if case.operation is not None:
        states["running"] = case.replace({"earthquake.with_wind": False})
    for state, variant in states.items():
        alike = state == "parked" and not case.forces and _planes_are_alike(structure)
        for direction in (earthquake.direction,) if earthquake.direction else DIRECTIONS[: 1 if alike else 2]:
            way = "both directions" if direction == "both" else direction
            yield f"Earthquake, {state}, {way}", variant.replace({"earthquake.direction": direction})


def _planes_are_alike(structure: Structure) -> bool:
    """Whether shaking in one direction stands for the other too."""
    first, second = structure.modes, needed(structure.modes.other_plane, "modes")
    return not structure.builder.chain.twists and all(
        getattr(first, name).shape == getattr(second, name).shape
        and np.allclose(getattr(first, name), getattr(second, name), rtol=1e-6)
        for name in ("periods", "damping_ratios")
    )


def _earthquake(design: Design, static_moment: float, name: str, result: Result) -> LoadCase:
    case, reference = result.case, result.reference
    earthquake = needed(case.earthquake, "[earthquake]")
    is_few, is_shaken = reference["base_moment"].values.size < _FEWEST_FOR_A_QUANTILE, has_motions(earthquake)
    statistic = design.statistics.earthquake or ("largest" if is_few else earthquake.quantile)
    peaks = {output: result.arrays.get(f"profile_{output}") for output in ("moment", "shear", "torque")}
    peaks_at_footing = {output: reference.get(output) for output in ("footing_shear", "footing_moment")}
    loads = {n: statistic_of(one.values, statistic) for n, one in (peaks | peaks_at_footing).items() if one is not None}
    across = _other_plane(result, loads)
    if earthquake.direction == "side-to-side" and not (earthquake.with_wind or case.forces):
        # The static moment is fore-aft, and has the earthquake's factor.
        across |= {output: across[output] + static_moment for output in across if output.endswith("moment")}
        static_moment = 0.0
    loads |= {output: np.hypot(loads[output], values) for output, values in across.items()}
    return LoadCase(
        name,
        "earthquake" if is_shaken else "extreme",
        factor=design.factors.earthquake if is_shaken else design.factors.table,
        gravity_factor=design.factors.earthquake if is_shaken else design.factors.gravity,
        elevation=result.tables["profile_moment"]["elevation"],
        forces={"moment": loads["moment"], "shear": loads["shear"], "torsion": loads.get("torque", 0 * loads["shear"])},
        static_moment=static_moment,
        footing=(float(loads["footing_shear"]), float(loads["footing_moment"])) if "footing_shear" in loads else None,
        **describe(statistic, reference["base_moment"], "motion" if is_shaken else "run"),
    )


def _other_plane(result: Result, loads: dict[str, Array]) -> dict[str, Array]:
    """The loads in a plane that only follows the shaken one, of which the study reports just the base moment.

    They are the running rotor's steady loads in that plane, and the rest in proportion to the shaken plane's.
    """
    case, reference, outputs = result.case, result.reference, [output for output in loads if output != "torque"]
    if "cross_base_moment" not in reference:
        return {output: 0 * loads[output] for output in outputs}
    steady, steady_at_base = dict.fromkeys(outputs, np.zeros(())), 0.0
    if case.operation is not None:
        with collect_warnings():  # the run has given them
            system = supported_structure(small_displacements(case), DIRECTIONS).system
        other = next(way for way in DIRECTIONS if way != needed(case.earthquake, "[earthquake]").direction)
        deflection = static_response(system, steady_forces(system))
        at_rest = system.outputs(deflection, 0 * deflection, 0 * deflection)[other]
        steady = {output: np.abs(at_rest[output]) for output in outputs}
        steady_at_base = steady["moment"][system.chain.tower_base]
    share = max(reference["cross_base_moment"].value - steady_at_base, 0.0) / reference["base_moment"].value
    return {output: steady[output] + share * loads[output] for output in outputs}
