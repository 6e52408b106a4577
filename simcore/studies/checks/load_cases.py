"""A load case: section forces along the height with their factors, from a table or from a study."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from simcore.arrays import Array
from simcore.case.design import FORCES, LoadTable
from simcore.studies.checks.walls import TOLERANCE

_LEAST_SHEAR = 0.1  # of the moment's slope


class Shortfall(NamedTuple):
    """Something that a load case leaves out."""

    factor: float  # by which its forces may be too low
    reason: str  # with the remedy


@dataclass(frozen=True, eq=False)
class LoadCase:
    """Forces are unfactored, in N and N·m, and linear between `elevation`s."""

    name: str
    kind: str  # extreme, service, earthquake or fatigue
    basis: str  # the statistic and the ensemble, in words
    factor: float
    gravity_factor: float
    elevation: Array
    forces: dict[str, Array] = field(default_factory=dict)  # self-weight is added unless they have an axial force
    static_moment: float = 0.0  # of the eccentric rotor and nacelle, where the forces lack it
    footing: tuple[float, float] | None = None  # shear and moment on the soil, where a study gives them
    sampling_error: float = 0.0  # relative standard error
    sampling_errors: Array | None = None  # [elevation or that error, place], where it is known along the height
    table: LoadTable | None = None  # that it was read from
    around: dict[float, LoadTable] = field(default_factory=dict)  # the cycles at the joints, by degrees from the wind
    load: str = ""  # that it is part of, by default itself; the cases of one load reach the structure together
    doubts: tuple[str, ...] = ()  # such as a suspect unit; each bars a pass
    shortfalls: tuple[Shortfall, ...] = ()  # they bar a pass only where the higher forces would fail
    carried_from: float | None = None  # m: below this, a table's forces follow by statics
    largest: "LoadCase | None" = None  # for rows of a matrix: its largest forces by height, over this factor
    is_between_rows: bool = False  # whether it only joins two rows of a matrix, which are load cases of their own
    is_at_the_foot: bool = False  # whether it is a row that is carried down though its matrix has others beneath it
    missing: "tuple[LoadCase, ...]" = ()  # that its matrix may have left out, each with the reason as its basis

    def __post_init__(self) -> None:
        object.__setattr__(self, "load", self.load or self.name)

    @property
    def implied_shear(self) -> float:
        """The moment's mean slope above its peak, in N. In a matrix, that of its largest forces."""
        if self.largest:
            return self.largest.implied_shear
        moment = np.abs(self.forces["moment"])
        peak = moment.argmax()
        height = self.elevation[-1] - self.elevation[peak]
        return float((moment[peak] - moment[-1]) / height) if height > TOLERANCE else 0.0

    @property
    def lacks_shear(self) -> bool:
        """Whether a table gives none, or far too little for its moment."""
        if self.largest:
            return self.largest.lacks_shear
        shear = np.abs(self.forces.get("shear", 0 * self.elevation))
        given = shear if self.carried_from is None else shear[self.elevation > self.carried_from]
        return bool(len(given) and given.max() < _LEAST_SHEAR * self.implied_shear)

    def error_at(self, elevation: float) -> float:
        return (
            self.sampling_error if self.sampling_errors is None else float(np.interp(elevation, *self.sampling_errors))
        )

    def scaled(self, factor: float) -> Self:
        """With all but its weight this many times as large."""
        forces = {name: values if name == "axial" else factor * values for name, values in self.forces.items()}
        footing = self.footing and (factor * self.footing[0], factor * self.footing[1])
        return replace(self, forces=forces, footing=footing)

    def with_ranges_times(self, factor: float) -> Self:
        """Fatigue is counted from the table, and not from the forces."""
        if self.table is None or self.kind != "fatigue":
            return self
        return replace(self, table=self.table.model_copy(update={"factor": (self.table.factor or 1.0) * factor}))

    def at_point(self, degrees: float | None) -> Self:
        """With the cycles of that point around the tube, where they are known."""
        if self.table is None or degrees is None or degrees not in self.around:
            return self
        return replace(self, table=self.around[degrees].model_copy(update={"factor": self.table.factor}))

    def lifting(self, elevation: float, weight: float, favourable: float) -> tuple[float, float]:
        """The factored moment at one place, and the least compression that holds it down; NaN where there is none."""
        place, model = np.array([elevation]), np.array([weight])
        compression = min(float(self.at(place, model, factored=False)["axial"][0]), weight)
        return float(self.at(place, model)["moment"][0]), favourable * compression

    def at(self, elevation: Array, weight: Array, *, factored: bool = True) -> dict[str, Array]:
        """The four section forces where the model has this self-weight. They are NaN where the case gives none."""
        factor, gravity = (self.factor, self.gravity_factor) if factored else (1.0, 1.0)
        reached = (elevation >= self.elevation[0] - TOLERANCE) & (elevation <= self.elevation[-1] + TOLERANCE)
        forces = {"axial": gravity * weight, "shear": 0 * weight, "torsion": 0 * weight}
        forces |= {name: factor * np.abs(np.interp(elevation, self.elevation, v)) for name, v in self.forces.items()}
        forces["moment"] += gravity * self.static_moment
        return {name: np.where(reached, forces[name], np.nan) for name in FORCES}
