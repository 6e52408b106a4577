"""A condition: one situation to simulate, with only the loads that act in it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from simcore.arrays import Array
from simcore.case.loads.fatigue import Fatigue
from simcore.case.model import Case, needed
from simcore.dynamics.runs import Response, Run
from simcore.errors import InputError
from simcore.simulation.motions import has_motions

RotorState = Literal["parked", "linearised", "controlled"]
Measure = Callable[[Run, Response], dict[str, Array | float]]

_LOAD_TABLES = ("earthquake", "forces", "wind", "sea")


def rotor_state(case: Case) -> RotorState:
    """A linearised rotor turns at a fixed speed in steady wind, and is part of the linear system."""
    if case.operation is None:
        return "parked"
    return "controlled" if case.operation.is_controlled else "linearised"


def linearised(case: Case) -> Case:
    """With any running rotor at a fixed speed and pitch: those of the case, or else its controller's steady ones."""
    if case.operation is None or case.operation.has_fixed_speed:
        return case
    from simcore.loads.rotor.steady import at_fixed_speed

    return at_fixed_speed(case)


def _with_precession(case: Case) -> Case:
    """A spinning rotor twists the tower as it nods, if the mass of its blades is known."""
    turbine = case.turbine
    if not (case.operation and case.operation.rpm and turbine and turbine.rotor and turbine.rotor.blade):
        return case
    return case.model_copy(update={"turbine": turbine.model_copy(update={"always_twists": True})})


def as_modelled(case: Case) -> Case:
    """A controlled rotor has flexible blades. Its section forces are whole, so P-delta is on by default."""
    if rotor_state(case) != "controlled":
        return _with_precession(linearised(case))
    from simcore.loads.rotor.steady import controlled_rotor

    if case.damping is not None and case.damping.aerodynamic:
        raise InputError("damping.aerodynamic would count the damping that [operation] computes twice. Remove one.")
    if case.analysis.geometry == "large-displacement":
        raise InputError('analysis.geometry = "large-displacement" cannot take a controlled rotor. Use "p-delta".')
    rotor = controlled_rotor(case).model_copy(update={"flexible": True, "shaft": "locked"})
    analysis = case.analysis.model_copy(update={} if case.analysis.is_stated_linear else {"geometry": "p-delta"})
    turbine = needed(case.turbine, "[turbine]").model_copy(update={"rotor": rotor})
    return case.model_copy(update={"turbine": turbine, "analysis": analysis})


@dataclass(frozen=True)
class Wanted:
    """What to keep of each member beyond its peaks. Cycles are counted only in a steady state."""

    histories: bool = False
    slope: float | None = None  # counts Σ n Δ^slope of each node's moment, along the load and across it
    damage: Fatigue | None = None  # counts that, and Miner's damage too, around the tube in the nacelle's axes
    sections: tuple[float, ...] = ()  # elevations in m: `measure` is given the forces at the nearest nodes
    measure: Measure | None = None  # a function of a module or a frozen dataclass, so that it can go to a cluster
    condense: Callable[[dict[str, Array]], dict[str, Array]] | None = None  # shrinks what all members gave, likewise
    nacelle_axes: bool = False  # in a steady state, in place of axes along the load


@dataclass(frozen=True, eq=False)
class Condition:
    name: str
    case: Case  # its [earthquake], [[forces]], [wind], [sea] and [operation] all act together
    members: range | None = None  # by default as many as the case asks for, from the first
    probability: float = 1.0  # the share of the structure's life that it stands for
    factor: float = 1.0  # the partial factor on its loads
    wanted: Wanted = Wanted()

    @property
    def rotor(self) -> RotorState:
        return rotor_state(self.case)


def without(case: Case, *tables: str) -> Case:
    return case.model_copy(update={name: Case.model_fields[name].default for name in tables})


def only(case: Case, *tables: str) -> Case:
    """The case without any other table of loads."""
    return without(case, *(name for name in _LOAD_TABLES if name not in tables))


def parked(case: Case) -> Case:
    """Without the running rotor, or the dashpot that stands for it."""
    damping = case.damping and case.damping.model_copy(update={"aerodynamic": 0.0})
    return case.model_copy(update={"operation": None, "damping": damping})


def with_ground(case: Case) -> Case:
    """Force histories alone run as an earthquake without a motion."""
    return case.replace({"earthquake.waves": 0}) if case.forces and not has_motions(case.earthquake) else case


def in_earthquake(case: Case) -> Case:
    """The earthquake with the force histories, and with the storm and the sea if it asks for them."""
    remedy = 'Add it, as in spectrum = "japan", or give --record or [[forces]].'
    case = with_ground(case)
    earthquake = needed(case.earthquake, "[earthquake]", remedy)
    beside = [name for name in ("wind", "sea") if getattr(earthquake, f"with_{name}")]
    for name in beside:
        needed(getattr(case, name), f"[{name}]", f"Add it, or remove earthquake.with_{name}.")
    return only(case, "earthquake", "forces", *beside)


def at_each_yaw(case: Case, yaws: tuple[float, ...] = ()) -> list[Case]:
    """The storm in each terrain of its sweep, and at each yaw of that sweep or else of `yaws`."""
    wind = needed(case.wind, "[wind]")
    return [
        case.model_copy(update={"wind": wind.from_dict(wind.as_dict() | {"terrain": terrain, "yaw_degrees": yaw})})
        for terrain in wind.sweep_terrains or (wind.terrain,)
        for yaw in wind.sweep_yaw_degrees or yaws or (wind.yaw_degrees,)
    ]
