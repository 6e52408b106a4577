"""What the structure stands on."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from simcore.case.base import (
    REQUIRED,
    Count,
    NonNegative,
    Number,
    Positive,
    Section,
    file_key,
    key,
    require_ascending,
    sheet_key,
)
from simcore.case.structure.p_y import DEPTH_TOLERANCE, MAX_LAYERS, PYLayer, layer_bottoms, with_known_type
from simcore.case.structure.tower import MAX_STATIONS, PointMass, tube_cautions
from simcore.notices import Idle, Implausible, Unsafe

FOOTING_SPRINGS = ("sway_stiffness", "rocking_stiffness", "sway_damping", "rocking_damping")
PER_METRE = ("stiffness", "damping")
SPRING_UNITS = {"ka": "N/m", "ca": "N·s/m", "kb": "N/m", "cb": "N·s/m", "kr": "N·m/rad", "cr": "N·m·s/rad"}


class _Foundation(Section):
    water_depth: NonNegative = key(0.0, "Depth of water above the seabed, in m; it adds mass to what it covers.")

    @model_validator(mode="after")
    def _keep_type(self) -> Self:
        self.model_fields_set.add("type")  # a stored case must say which kind it is
        return self


class Fixed(_Foundation):
    type: Literal["fixed"] = key("fixed", "Clamped at the lowest station.")


class SwayRocking(_Foundation):
    type: Literal["sway-rocking"] = key("sway-rocking", "A rigid footing on springs and dashpots.")
    mass: NonNegative = key(REQUIRED, "Footing mass in kg.")
    rotary_inertia: NonNegative = key(0.0, "Footing inertia about a horizontal axis, in kg·m².")
    sway_stiffness: Positive | None = key(None, "Horizontal spring in N/m.")
    sway_damping: NonNegative | None = key(None, "Horizontal dashpot in N·s/m.")
    rocking_stiffness: Positive | None = key(None, "Rocking spring in N·m/rad.")
    rocking_damping: NonNegative | None = key(None, "Rocking dashpot in N·m·s/rad.")
    width: Positive | None = key(None, "Side of a square footing in m: springs not given then come from [soil].")
    diameter: Positive | None = key(None, "Diameter of a round footing in m, in place of width.")
    height: NonNegative = key(
        0.0, "From the footing's underside, where its springs act, up to the tower, in m; its mass is halfway.", le=50
    )
    embedment: NonNegative = key(0.0, "Depth of the footing's base in [soil], in m.")
    uplift: bool = key(False, "Let the footing lift off soil that takes no tension; it needs width or diameter.")

    @model_validator(mode="after")
    def _has_springs(self) -> Self:
        if self.width and self.diameter:
            raise ValueError("width is for a square footing and diameter for a round one. Remove one")
        if self.from_soil and not (self.width or self.diameter):
            raise ValueError(f"{self.from_soil[0]} is missing. Add it, or give the footing's width and a [soil] table")
        if self.uplift and not (self.width or self.diameter):
            raise ValueError("uplift needs the footing's size. Add width for a square one, or diameter, in m")
        return self

    @property
    def from_soil(self) -> list[str]:
        """The springs and dashpots that are left to the cone model."""
        return [name for name in FOOTING_SPRINGS if getattr(self, name) is None]

    def cautions(self) -> Iterator[str]:
        if 0 < self.mass < 10_000:
            yield Implausible(f"foundation.mass {self.mass:g} kg looks like tonnes. Masses are in kg.")
        if self.sway_stiffness and self.sway_stiffness < 40 * self.mass:  # the footing alone would sway below 1 Hz
            yield Implausible(
                f"foundation.sway_stiffness {self.sway_stiffness:g} N/m looks like kN/m or MN/m. Springs are in N/m."
            )
        if (size := self.width or self.diameter or 0) > 100:
            yield Implausible(f"A footing {size:g} m across looks like millimetres. Lengths are in metres.")
        if self.uplift and self.water_depth:
            yield Unsafe("Uplift leaves out buoyancy, so the submerged footing lifts sooner than reported.")


class SpringTable(Section):
    """Your own pile springs: per metre of pile and linear between depths, or single springs at each depth."""

    file: str | None = file_key(
        "CSV with these columns, in place of the lists; `simcore springs` writes one.",
        fills="depth stiffness damping ka ca kb cb kr cr",
    )
    sheet: str | int | None = sheet_key()
    depth: tuple[NonNegative, ...] = key((), "Rising depths below the seabed, in m.", max_length=MAX_STATIONS)
    stiffness: tuple[NonNegative, ...] = key((), "Horizontal stiffness per metre of pile, in N/m².")
    damping: tuple[NonNegative, ...] = key((), "Horizontal dashpot per metre of pile, in N·s/m².")
    ka: tuple[NonNegative, ...] = key((), "Horizontal spring at each depth in N/m, in place of stiffness.")
    ca: tuple[NonNegative, ...] = key((), "Horizontal dashpot at each depth, in N·s/m.")
    kb: tuple[NonNegative, ...] = key((), "With ka: shear spring from each depth to the next, in N/m; the last is 0.")
    cb: tuple[NonNegative, ...] = key((), "With ka: shear dashpot from each depth to the next, in N·s/m.")
    kr: tuple[NonNegative, ...] = key((), "With ka: rotational spring at each depth, in N·m/rad.")
    cr: tuple[NonNegative, ...] = key((), "With ka: rotational dashpot at each depth, in N·m·s/rad.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.file is not None:
            return self
        given = {name for name in (*PER_METRE, *SPRING_UNITS) if getattr(self, name)}
        if given != set(PER_METRE) and not {"ka", "ca"} <= given <= set(SPRING_UNITS):
            raise ValueError("give stiffness and damping per metre, or else ka and ca at each depth; dashpots may be 0")
        for name in sorted(given):
            if (count := len(getattr(self, name))) != len(self.depth):
                raise ValueError(f"{name} has {count} values for {len(self.depth)} depths. Give one each")
        require_ascending("depth", self.depth, steps=not self.ka)
        if any(values[-1] for values in (self.kb, self.cb) if values):
            raise ValueError("kb and cb join a depth to the next one, so make their last values 0")
        return self


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


AlongPile = Annotated[tuple[Positive, ...], BeforeValidator(_listed)]

_THIN_LAYERS = ("thin-layer", "thin-layer-3d")
_OPTION_OWNERS = {
    "dashpots": ("francis", "p-y"),
    "shear_springs": ("thin-layer",),
    "rotational_springs": ("thin-layer",),
    "dashpot_band": _THIN_LAYERS,
    "half_space": _THIN_LAYERS,
    "inner_soil": _THIN_LAYERS,
}


class Monopile(_Foundation):
    """A tube from its tip up to the first station of the substructure, or else of the tower."""

    type: Literal["monopile"] = key("monopile", "A pile in layered soil.")
    embedment: Positive = key(REQUIRED, "Length below the seabed, in m.", ge=0.1)
    diameter: AlongPile = key((), "Outer diameter in m: one value, or one at each elevation.")
    thickness: AlongPile = key((), "Wall thickness in m: one value, or one at each elevation.")
    elevation: tuple[Number, ...] = key(
        (), "Stations of a varying section in m, from the tip (negative) up; repeat one for a step.",
        max_length=MAX_STATIONS,
    )  # fmt: skip
    file: str | None = file_key(
        "CSV with columns elevation, diameter and thickness, in place of the lists.",
        fills="elevation diameter thickness",
    )
    sheet: str | int | None = sheet_key()
    point_masses: tuple[PointMass, ...] = key((), "A list of {elevation, mass}.", max_length=MAX_STATIONS)
    elements: Count = key(16, "Beam elements above the seabed; below it they follow the sublayers.", ge=1, le=500)
    element: Literal["timoshenko", "euler"] = key("timoshenko", "Beam theory: euler leaves out shear deformation.")
    youngs_modulus: Positive = key(205e9, "Young's modulus in Pa.")
    poisson: NonNegative = key(0.3, "Poisson's ratio of the pile, below 0.5.", lt=0.5)
    density: Positive = key(7850.0, "Density of the pile in kg/m³.")
    springs: Literal["francis", "thin-layer", "thin-layer-3d", "table", "p-y"] = key(
        "francis", "Model of the soil's reaction: francis, thin-layer, thin-layer-3d, table, or p-y, which yields."
    )
    dashpots: Literal["simplified", "gazetas", "none"] = key(
        "simplified",
        "For francis and p-y: simplified radiates only above the soil's frequency, gazetas always, or none. "
        "p-y springs have none unless you choose.",
    )
    shear_springs: bool = key(False, "For thin-layer: add the inter-layer shear springs and dashpots.")
    rotational_springs: bool = key(False, "For thin-layer: add the rotational springs and dashpots.")
    dashpot_band: tuple[Positive, Positive] = key(
        (0.1, 10.0), "For thin layers: a dashpot is the least over this band in Hz; equal ends read one frequency."
    )
    half_space: Literal["matched", "dashpot", "rigid"] = key(
        "matched", "For thin layers: bedrock as perfectly matched layers, as a viscous boundary, or rigid."
    )
    inner_soil: Literal["removed", "kept"] = key("removed", "For thin layers: the soil inside the pile.")
    table: SpringTable | None = key(None, 'For springs = "table": your own springs.')
    p_y: tuple[PYLayer, ...] = key(
        (), 'For springs = "p-y": [[foundation.p_y]] layers from the seabed down, or the name of a CSV.',
        max_length=MAX_LAYERS,
    )  # fmt: skip
    scour: NonNegative | None = key(None, "Depth in m to which the seabed is washed away, for the p_y layers.")
    compare: bool = key(False, "In a seismic study, also run the Francis, thin-layer and 3D models and compare them.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.springs == "table") != (self.table is not None):
            raise ValueError('springs = "table" and [foundation.table] go together. Give both or neither')
        if self.springs == "p-y" and not self.p_y:
            raise ValueError('springs = "p-y" needs layers. Add [[foundation.p_y]] tables, from the seabed down')
        if self.p_y and not any(getattr(layer, "file", None) for layer in self.p_y):
            bottom = layer_bottoms(self.p_y)[-1]
            if bottom < self.embedment - DEPTH_TOLERANCE:
                raise ValueError(
                    f"the p_y layers end at {bottom:g} m, above the pile's tip at {self.embedment:g} m. "
                    "Add layers down to the tip"
                )
        if not 0.01 <= self.dashpot_band[0] <= self.dashpot_band[1] <= 25:
            raise ValueError("dashpot_band must run from low to high within 0.01 to 25 Hz, as in [0.1, 10.0]")
        if self.file is not None:
            return self
        require_ascending("elevation", self.elevation, steps=True)
        for name in ("diameter", "thickness"):
            if not (count := len(getattr(self, name))):
                raise ValueError(f"{name} is missing. Add it, in m")
            if count not in (1, len(self.elevation)):
                raise ValueError(
                    f"{name} has {count} values for {len(self.elevation)} elevations. Give one, or one each"
                )
        if self.elevation and self.elevation[0] > 1e-3 - self.embedment:
            raise ValueError(
                f"elevation starts at {self.elevation[0]:g} m, above the tip. Start it at {-self.embedment:g} or lower"
            )
        return self

    @model_validator(mode="after")
    def _stands_in_soil(self) -> Self:
        if self.scour and not self.p_y:
            raise ValueError("scour acts on p-y curves alone. Add [[foundation.p_y]] layers, or remove it")
        if self.scour and self.scour > 0.9 * self.embedment:
            raise ValueError(f"a scour of {self.scour:g} m leaves the pile next to no soil. Raise embedment")
        return self

    @property
    def has_p_y_dashpots(self) -> bool:
        return self.springs == "p-y" and "dashpots" in self.model_fields_set and self.dashpots != "none"

    def cautions(self) -> Iterator[str]:
        for caution in tube_cautions(self.diameter, self.thickness, self.youngs_modulus, self.density):
            yield Implausible(f"foundation.{caution}")
        for name, owners in _OPTION_OWNERS.items():
            used = self.springs in owners or (self.compare and not name.endswith("_springs"))
            if name in self.model_fields_set and not used:
                yield Idle(f'foundation.{name} has no effect with springs = "{self.springs}"; it is for "{owners[0]}".')


TYPES = ["fixed", "sway-rocking", "monopile"]


Foundation = Annotated[
    Fixed | SwayRocking | Monopile,
    Field(discriminator="type"),
    BeforeValidator(lambda data: with_known_type(TYPES, data)),
]
