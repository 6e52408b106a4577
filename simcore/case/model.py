"""The whole case. It holds only the tables that its study needs."""

import datetime
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BeforeValidator, InstanceOf, model_validator

from simcore.case.analysis import Analysis
from simcore.case.base import Count, Section, key
from simcore.case.design import Design
from simcore.case.loads.combination import Combination
from simcore.case.loads.earthquake import Earthquake
from simcore.case.loads.forces import MAX_HISTORIES, ForceHistory
from simcore.case.loads.operation import Operation
from simcore.case.loads.sea import Sea
from simcore.case.loads.wind import Wind
from simcore.case.structure.damper import MAX_DAMPERS, Damper
from simcore.case.structure.foundation import Fixed, Foundation, Monopile
from simcore.case.structure.pedestal import Pedestal
from simcore.case.structure.soil import IDLE_BLOW_COUNT, Soil
from simcore.case.structure.tower import Damping, Tower
from simcore.case.structure.turbine import Turbine
from simcore.errors import InputError
from simcore.notices import Idle

Given = TypeVar("Given")

TITLE_BLOCK = ("project", "author", "revision", "date")  # keys that label a report and change no number


def _as_text(value: Any) -> Any:
    """TOML reads `revision = 2` as a number and `date = 2026-03-01` as a date."""
    if isinstance(value, float):  # 1.10 would come out as 1.1
        raise ValueError('must be text or a whole number. Put it in quotes, as in "1.10"')
    return str(value) if type(value) is int or isinstance(value, datetime.date) else value


Label = Annotated[str, BeforeValidator(_as_text)]


class Case(Section):
    name: str = key("case", "Title in tables and reports.", max_length=500)
    project: Label | None = key(None, "The project, for the report's title block.", max_length=500)
    author: Label | None = key(None, "Who made the calculation, for the report's title block.", max_length=500)
    revision: Label | None = key(None, "The revision of the calculation, for the report's title block.", max_length=100)
    date: Label | None = key(None, "The report's date, as in 2026-03-01; that of the run by default.", max_length=100)
    seed: Count = key(1, "Seed of every random draw, a whole number from 0.", ge=0, lt=2**63)
    assumed: tuple[str, ...] = key((), "Values that are assumptions, one sentence each; reports repeat them.")
    turbine: Turbine | None = key(None, "The rotor and nacelle.")
    tower: Tower | None = key(None, "The tower.")
    substructure: Tower | None = key(None, "A tube between the seabed and the tower, with the keys of a tower.")
    damping: Damping | None = key(None, "Structural damping.")
    dampers: tuple[Damper, ...] = key((), "Tuned mass dampers, each a [[dampers]] table.", max_length=MAX_DAMPERS)
    foundation: Foundation = key(Fixed(), "The support; fixed by default.")
    soil: Soil | None = key(None, "Layers over bedrock.")
    earthquake: Earthquake | None = key(None, "Design spectrum, waves and records.")
    forces: tuple[ForceHistory, ...] = key(
        (), "Your own force and moment histories, each a [[forces]] table.", max_length=MAX_HISTORIES
    )
    wind: Wind | None = key(None, "The storm.")
    combination: Combination | None = key(None, "Joint extremes of waves and wind.")
    pedestal: Pedestal | None = key(None, "The concrete pedestal.")
    sea: Sea | None = key(None, "The sea: waves and current.")
    operation: Operation | None = key(None, "The running rotor: its wind, and any gust or stop.")
    design: Design | None = key(None, "Load cases, factors and limits of the design checks.")
    analysis: Analysis = key(Analysis(), "Geometry and time integration.")
    source: str | None = key(None, "The file that the case came from.", exclude=True)
    notices: tuple[InstanceOf[str], ...] = key((), "Warnings raised while its files were read.", exclude=True)
    readings: tuple[str, ...] = key((), "What was understood of each of its files.", exclude=True)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.substructure and self.substructure.base_elevation is not None:
            raise ValueError(
                "substructure.base_elevation is for the tower alone. Count these stations from the ground or seabed"
            )
        operation = self.operation
        if operation and not (
            operation.has_fixed_speed or operation.is_controlled or (self.turbine and self.turbine.controller)
        ):
            raise ValueError(
                "operation: rpm is missing. Give the rotor's speed in revolutions a minute, a thrust_curve, or a "
                "[turbine.controller]"
            )
        return self

    def cautions(self) -> Iterator[str]:
        layers = self.soil.layers if self.soil and self.earthquake is None else ()
        if any(layer.spt_n is not None and not layer.is_vs_estimated for layer in layers):
            yield IDLE_BLOW_COUNT
        turbine, has_torque = self.turbine, any(history.torque for history in self.forces)
        if turbine and turbine.yaw_inertia and not (turbine.twists or has_torque or self.wind or self.operation):
            yield Idle(
                "turbine.yaw_inertia has no effect, because nothing twists the tower without turbine.eccentricity."
            )
        pile = self.foundation
        if isinstance(pile, Monopile) and pile.p_y and pile.springs != "p-y" and self.design is None:
            yield Idle(
                f'foundation.p_y has no effect with springs = "{pile.springs}"; it is for "p-y", and for the design '
                "checks of the pile."
            )

    @property
    def couples_planes(self) -> bool:
        """Whether motion in one plane drives the other, so that the model needs both."""
        return self.operation is not None or (self.turbine is not None and self.turbine.couples_planes)

    @property
    def shaking_directions(self) -> tuple[Literal["fore-aft", "side-to-side"], ...]:
        """The planes that an earthquake loads. By default that of the thrust, or else across the eccentricity."""
        direction = self.earthquake.direction if self.earthquake else None
        if direction == "both":
            return ("fore-aft", "side-to-side")
        is_across = self.turbine and self.turbine.eccentricity and self.operation is None
        return (direction or ("side-to-side" if is_across else "fore-aft"),)

    @property
    def is_one_sea_period(self) -> bool:
        """Whether one repeat period of given components is the whole sea: no storm or controlled rotor acts with it."""
        is_controlled = self.operation is not None and self.operation.is_controlled
        return bool(self.sea and self.sea.components) and self.wind is None and not is_controlled

    @property
    def tubes(self) -> dict[str, Tower]:
        """Those of the substructure and the tower that the case has, from below, as they are modelled."""
        return {name: tube.resolved for name in ("substructure", "tower") if (tube := getattr(self, name)) is not None}


def needed(value: Given | None, name: str, remedy: str = "") -> Given:
    """A table or key that this study cannot do without, as in `needed(case.tower, "[tower]")`."""
    if value is None:
        remedy = remedy or f"Add it; `simcore keys {name.strip('[]').split('.')[0]}` lists the keys."
        raise InputError(f"{name} is missing. {remedy}")
    return value
