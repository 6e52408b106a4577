"""The matrices of the model whose modes `studies.modes` lists, with a label for each freedom."""

from typing import Any

import numpy as np

from simcore.case.model import Case
from simcore.errors import InputError, blaming
from simcore.notices import by_danger, warn
from simcore.results.model import Result, Table
from simcore.results.modes import Matrices
from simcore.runtime.threads import computing
from simcore.simulation.builder import COUPLED, ModelBuilder
from simcore.simulation.conditions import linearised
from simcore.simulation.model import structure_of
from simcore.structure.attachments import Attachment
from simcore.structure.matrices import DIRECTIONS, Direction
from simcore.structure.rotor import RotorAttachment
from simcore.structure.system import System
from simcore.studies.basic.modes import supported_on_governing_soil, undamped_if_unstated

MAX_FREEDOMS = 6000  # a dense matrix then takes 290 MB

_NODE_FREEDOMS = (("translation", "m"), ("rotation", "rad"), ("twist", "rad"))
_WHIRLING_COORDINATES = ("collective", "cosine", "sine")
_PLANES: dict[str, tuple[Direction, ...]] = {**{way: (way,) for way in DIRECTIONS}, "both": DIRECTIONS}


def matrices_of(case: Case, direction: str | None, workers: int | None) -> Matrices:
    if direction is not None and not (isinstance(direction, str) and direction.lower() in _PLANES):
        raise InputError(f'direction is {direction!r:.40}. Give "fore-aft", "side-to-side" or "both".')
    soil_state = Result("modes", case)
    with blaming(case.source), computing(workers) as warnings:
        for message in (*case.notices, *case.all_cautions()):
            warn(message)
        case = undamped_if_unstated(case)
        builder = ModelBuilder(linearised(case), _PLANES[direction.lower()] if direction else case.shaking_directions)
        (supported,) = supported_on_governing_soil(soil_state, builder)
        if (size := supported.system.free.sum()) > MAX_FREEDOMS:
            raise InputError(f"has {size:,} freedoms, over the limit of {MAX_FREEDOMS:,}. Lower tower.elements.")
        system = structure_of(builder, supported).system
    free = np.flatnonzero(system.free)
    whole = (system.mass, system.damping, system.stiffness, system.turning_stiffness)
    mass, damping, stiffness, turning = (matrix[free][:, free].toarray() for matrix in whole)
    labels = _labels(system)
    freedoms = Table.from_rows("Freedoms", [labels[number] for number in free.tolist()], units={"elevation": "m"})
    remarks = soil_state.failures + by_danger(warnings)
    return Matrices(mass, damping, stiffness, turning, freedoms, _notes(builder, soil_state), remarks)


def _labels(system: System) -> dict[int, dict[str, Any]]:
    """A row for each freedom, by its number."""

    def label(node: int, plane: str, kind: str, name: str, unit: str) -> dict[str, Any]:
        place = {"node": node, "elevation": system.chain.elevation[node]}
        return place | {"plane": plane, "kind": kind, "name": name, "unit": unit}

    labels = {}
    for way in system.directions:
        for (node, column), number in np.ndenumerate(system.index(way)):
            kind, unit = _NODE_FREEDOMS[column]
            labels[number] = label(node, way, kind, f"node {node} {way} {kind}", unit)
    for body, numbers in zip(system.attachments, system.attached, strict=True):
        plane = body.directions[0] if len(body.directions) == 1 else "both"
        private = numbers[len(numbers) - len(body.kinds) :]
        for number, kind, (name, unit) in zip(private, body.kinds, _private_names(body), strict=True):
            labels[number] = label(body.node, plane, kind, name, unit)
    return labels


def _private_names(body: Attachment) -> list[tuple[str, str]]:
    """The name and unit of each freedom that an attachment adds."""
    if not body.kinds:
        return []
    if not isinstance(body, RotorAttachment):
        number = np.flatnonzero(body.gauges["damper_stroke"][0, :, 0, -1])[0] + 1
        return [(f"damper {number} {body.directions[0]} stroke", "m")]
    kinds, shares = body.motion.modes.kinds if body.motion.modes else (), body.motion.shares
    modes = [f"{kind} {kinds[: index + 1].count(kind)}" for index, kind in enumerate(kinds)]
    is_running = shares[1].any()
    owners = _WHIRLING_COORDINATES if is_running else [f"blade {n + 1}" for n in range(shares.shape[-1])]
    shaft = [("shaft twist", "rad")] if "drivetrain" in body.kinds else []
    return [(f"{owner} {mode}", "m·√kg") for owner in owners for mode in modes] + shaft


def _notes(builder: ModelBuilder, soil_state: Result) -> list[str]:
    case = builder.case
    notes = {
        "The springs are those of the soil that the case's earthquake leaves.": "site" in soil_state.tables,
        "The p-y springs have their first slopes.": builder.curves is not None,
        "The footing is in full contact.": builder.bed is not None,
        "The stiffness is softened by self-weight, about the upright position.": case.analysis.geometry != "linear",
        "The 3D soil model depends on frequency, so these are its condensed springs. `modes` corrects the first two "
        "bending modes for that, and they differ from those of the matrices.": builder.model == COUPLED,
    }
    return [note for note, applies in notes.items() if applies]
