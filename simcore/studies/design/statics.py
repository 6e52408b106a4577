"""Loads by statics: a running rotor's steady thrust, and tables carried down from the tower's foot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simcore.arrays import Array
from simcore.case.design import FORCES, Design
from simcore.case.model import Case
from simcore.simulation.attachments import steady_forces
from simcore.simulation.conditions import linearised, only
from simcore.simulation.model import supported_structure
from simcore.structure.chain import Chain
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.steady import static_response
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.missing_rows import highest_foot
from simcore.studies.checks.walls import TOLERANCE, Walls

STEADY_THRUST = "Running rotor, steady"


def steady_thrust(case: Case, design: Design) -> LoadCase:
    """The thrust and the torque of [operation] alone, on the small-strain soil."""
    damping = {} if case.damping else {"damping": {"ratios": [0.0, 0.0]}}
    system = supported_structure(linearised(only(case).replace(damping)), DIRECTIONS).system
    deflection, chain = static_response(system, steady_forces(system)), system.chain
    planes = list(system.outputs(deflection, 0 * deflection, 0 * deflection).values())
    forces = {name: np.hypot(*(plane[name] for plane in planes)) for name in ("moment", "shear")}
    forces["torsion"] = sum((np.abs(plane.get("torque", 0.0)) for plane in planes), 0 * chain.elevation)
    factors = design.factors.table, design.factors.gravity
    static_moment = abs(chain.overhang_moment)
    return LoadCase(STEADY_THRUST, "extreme", "By statics", *factors, chain.elevation, forces, static_moment)


def carried_down(load_cases: Sequence[LoadCase], chain: Chain, walls: Walls) -> list[LoadCase]:
    """Fatigue ranges stay as they are, since those of the moment and the shear need not come together."""
    ground, foot = chain.elevation[chain.ground], highest_foot(chain, walls)
    lowest: dict[str, float] = {}
    for one in load_cases:
        lowest[one.load] = min(lowest.get(one.load, np.inf), one.elevation[0])
    return [
        _carried(one, chain)
        if one.kind != "fatigue"
        and ground + TOLERANCE < one.elevation[0] <= foot
        and (one.is_at_the_foot or one.elevation[0] <= lowest[one.load] + 1e-9)
        else one
        for one in load_cases
    ]


def _carried(load_case: LoadCase, chain: Chain) -> LoadCase:
    """M(z) = M₀ + V (z₀ − z), and the axial force gains the weight in between.

    Where the table lacks the shear, its moment's slope stands for it.
    """
    start = float(load_case.elevation[0])
    given = {name: abs(float(values[0])) for name, values in load_case.forces.items()}
    shear = load_case.implied_shear if load_case.lacks_shear else given.get("shear", 0.0)
    if "shear" not in given and len((load_case.largest or load_case).elevation) == 1:
        return load_case
    nodes = chain.elevation[chain.ground :]
    below = np.append(nodes[nodes < start], start)
    moment = given["moment"] + shear * (start - below)
    weight = _weight(chain, below) - _weight(chain, below[-1:])
    lower = {name: np.full_like(below, value) for name, value in given.items()}
    lower |= {"moment": moment, "shear": np.full_like(below, shear)}
    if "axial" in given:
        lower["axial"] += weight
    upper = {"shear": np.zeros_like(load_case.elevation)} | load_case.forces
    # A table with signs keeps them, and the step at its start keeps the two apart.
    forces = {name: np.concatenate((lower[name], upper[name])) for name in lower}
    basis = f"{load_case.basis}; carried down from {start:g} m by statics"
    elevation = np.concatenate((below, load_case.elevation))
    return replace(load_case, basis=basis, elevation=elevation, forces=forces, carried_from=start)


def steeper_moment(load_case: LoadCase, ground: float) -> Array:
    """What a carried moment would gain if it went on downward at the slope that its table ends with."""
    table, start = load_case.largest or load_case, load_case.carried_from
    elevation, moment = table.elevation, np.abs(table.forces["moment"])
    if start is None or (above := np.searchsorted(elevation, start + TOLERANCE)) == len(elevation):
        return np.zeros_like(load_case.elevation)
    slope = (np.interp(start, elevation, moment) - moment[above]) / (elevation[above] - start)
    sheared = (one for one in (table, load_case) if "shear" in one.forces)
    shear = max(abs(np.interp(start - TOLERANCE, one.elevation, one.forces["shear"])) for one in sheared)
    return max(slope - shear, 0.0) * (start - np.clip(load_case.elevation, ground, start))


def _weight(chain: Chain, elevation: Array) -> Array:
    """On the side below any point mass."""
    return np.interp(elevation - 1e-9, chain.elevation.repeat(2)[1:-1], chain.end_compression.ravel())


def with_waves(load_case: LoadCase, sea: LoadCase) -> LoadCase:
    """A table from the tower's foot lacks the waves' load beneath it, which is what the sea's forces gain there."""
    start = load_case.carried_from
    assert start is not None  # it was carried
    elevation, forces = load_case.elevation, dict(load_case.forces)
    for name in FORCES[1:3]:
        waves = np.interp(np.minimum(elevation, start), sea.elevation, sea.forces[name])
        gain = np.maximum(waves - np.interp(start, sea.elevation, sea.forces[name]), 0.0)
        forces[name] = np.abs(forces[name]) + gain * sea.factor / load_case.factor
    basis = f"{load_case.basis}, with the waves of “{sea.name}” below"
    return replace(load_case, name=f"{load_case.name}, with waves", basis=basis, forces=forces)
