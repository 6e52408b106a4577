"""The earthquake as load cases: parked and running, in each direction."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.case.design import Design
from simcore.case.model import Case, needed
from simcore.results.model import Result
from simcore.structure.matrices import DIRECTIONS
from simcore.studies.design.findings import Gap
from simcore.studies.design.load_cases import LoadCase
from simcore.studies.design.runs import Simulated, attempt, describe, parked, statistic_of
from simcore.studies.motions import has_motions
from simcore.studies.seismic import SEISMIC
from simcore.studies.support import Structure

_FEWEST_FOR_A_QUANTILE = 7


def add_earthquakes(simulated: Simulated, case: Case, design: Design, structure: Structure) -> None:
    for name, variant in _earthquakes(case, structure):
        simulated.enter(name, attempt(name, SEISMIC.run, variant), partial(_earthquake, design))
    if has_motions(case.earthquake) and case.operation is None:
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
    return not structure.foundation.chain.twists and all(
        getattr(first, name).shape == getattr(second, name).shape
        and np.allclose(getattr(first, name), getattr(second, name), rtol=1e-6)
        for name in ("periods", "damping_ratios")
    )


def _earthquake(design: Design, name: str, result: Result) -> LoadCase:
    earthquake, reference = needed(result.case.earthquake, "[earthquake]"), result.reference
    is_few, is_shaken = reference["base_moment"].values.size < _FEWEST_FOR_A_QUANTILE, has_motions(earthquake)
    statistic = design.statistics.earthquake or ("largest" if is_few else earthquake.quantile)
    # Where one plane only follows the other, the study's profiles leave it out. Its peak is joined as if simultaneous.
    cross = (
        reference["cross_base_moment"].value / reference["base_moment"].value if "cross_base_moment" in reference else 0
    )

    def load(values: Array) -> Array:
        return np.hypot(1, cross) * statistic_of(values, statistic)

    forces = {force: load(result.arrays[f"profile_{force}"].values) for force in ("moment", "shear")}
    if "profile_torque" in result.arrays:
        forces["torsion"] = statistic_of(result.arrays["profile_torque"].values, statistic)
    footing = None
    if "footing_moment" in reference:
        footing = float(load(reference["footing_shear"].values)), float(load(reference["footing_moment"].values))
    is_alone = not (cross or earthquake.with_wind or result.case.forces or result.case.operation)
    return LoadCase(
        name,
        "earthquake" if is_shaken else "extreme",
        factor=design.factors.earthquake if is_shaken else design.factors.table,
        gravity_factor=design.factors.earthquake if is_shaken else design.factors.gravity,
        elevation=result.tables["profile_moment"]["elevation"],
        forces=forces,
        static_is_across=is_alone and earthquake.direction == "side-to-side",
        footing=footing,
        **describe(statistic, reference["base_moment"], "motion" if is_shaken else "run"),
    )
