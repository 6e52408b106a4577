"""What a pedestal takes from the structure that stands on it."""

from typing import NamedTuple

from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.notices import Implausible, Unsafe, warn
from simcore.structure.chain import build_chain

TOLERANCE = 0.05  # by which a given radius or weight may differ from the structure's


class Foot(NamedTuple):
    """The lowest section of the substructure, or else of the tower. The fields are keys of [pedestal]."""

    tower_radius: float | None  # m, to the middle of the wall
    tower_weight: float | None  # N, of all that stands on it


def foot_of(case: Case) -> Foot:
    if (tube := next(iter(case.tubes.values()), None)) is None:
        return Foot(None, None)
    radius = (tube.diameter[0] - (tube.thickness or (0.0,))[0]) / 2 if tube.diameter else None
    try:
        return Foot(radius, float(build_chain(case).weight_above[0]))
    except InputError as error:
        warn(Unsafe(f"The weight of '{case.name}' is not known, so the pedestal does not carry it: {error.message}"))
        return Foot(radius, None)


def keys_from(foot: Foot, case: Case, origin: str) -> dict[str, float]:
    """The keys that the case's pedestal leaves to this structure. Those that it gives are compared with it."""
    pedestal, keys = needed(case.pedestal, "[pedestal]"), {}
    known = Foot(pedestal.tower_radius or None, pedestal.tower_weight)
    for name, value, given, (unit, size) in zip(Foot._fields, foot, known, (("m", 1), ("MN", 1e6)), strict=True):
        if value is None:
            continue
        if given is None:
            keys[f"pedestal.{name}"] = value
        elif abs(given - value) > TOLERANCE * value:
            warn(
                Implausible(
                    f"pedestal.{name} is {given / size:.3g} {unit}, but {origin} has {value / size:.3g} {unit} at its "
                    "foot. The first is used: check that they belong together."
                )
            )
    return keys


def under_its_structure(case: Case) -> Case:
    """The case with the pedestal's radius and weight filled in from its own structure, if it has one."""
    keys = keys_from(foot_of(case), case, "the case's structure")
    return case.replace(keys) if keys else case
