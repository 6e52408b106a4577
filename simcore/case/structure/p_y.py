"""The layers that give a pile its p-y curves."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from simcore.case.base import (
    REQUIRED,
    Fraction,
    NonNegative,
    Positive,
    Section,
    file_key,
    key,
    require_ascending,
    sheet_key,
)
from simcore.errors import suggestion
from simcore.notices import Implausible, Unsafe

MAX_LAYERS = 500  # also the most depths of one table
MAX_POINTS = 200  # of one curve
DEPTH_TOLERANCE = 1e-3  # m
_ROUNDING = 0.005  # by which a slope may exceed an earlier one, in a curve that is taken as it is
# How far rounding can put a point under the concave curve: shares of its own p, of the table's largest p, and of y.
_OF_ITS_OWN, _OF_THE_LARGEST, _OF_THE_DEFLECTION = 0.05, 0.001, 0.002
_WEIGHT = "Weight less buoyancy, in N/m³."


class _Layer(Section):
    name: str = key("", "A label for the layer.", max_length=200)

    @model_validator(mode="after")
    def _keep_type(self) -> Self:
        self.model_fields_set.add("type")  # a stored case must say which kind it is
        return self

    def cautions(self) -> Iterator[str]:
        weight = getattr(self, "effective_unit_weight", None)
        if weight is not None and not 1000 <= weight <= 25_000:
            yield Implausible(f"foundation.p_y: effective_unit_weight is {weight:g} N/m³, where 10000 is usual.")


class ApiSand(_Layer):
    type: Literal["api-sand"] = key("api-sand", "The hyperbolic tangent curve for sand.")
    thickness: Positive = key(REQUIRED, "Thickness of the layer in m.")
    friction_angle_degrees: Positive = key(REQUIRED, "Angle of internal friction, 15 to 50 degrees.", ge=15, le=50)
    subgrade_modulus: Positive = key(REQUIRED, "Initial modulus k in N/m³: the curve starts at k × depth.")
    effective_unit_weight: Positive = key(REQUIRED, _WEIGHT)
    loading: Literal["static", "cyclic"] = key("static", "cyclic lowers the capacity near the seabed.")

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        if not 5e5 <= self.subgrade_modulus <= 5e8:
            yield Implausible(
                f"foundation.p_y: subgrade_modulus is {self.subgrade_modulus:g} N/m³, where 5e6 to 5e7 is usual."
            )
        if not 20 <= self.friction_angle_degrees <= 42:
            yield Unsafe(
                f"foundation.p_y: the sand curve is for friction angles of about 20 to 42°, not "
                f"{self.friction_angle_degrees:g}°."
            )


def _top_and_bottom(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value, value]


class ApiSoftClay(_Layer):
    type: Literal["api-soft-clay"] = key("api-soft-clay", "Matlock's curve for soft clay, in five straight pieces.")
    thickness: Positive = key(REQUIRED, "Thickness of the layer in m.")
    undrained_strength: Annotated[tuple[NonNegative, NonNegative], BeforeValidator(_top_and_bottom)] = key(
        REQUIRED, "Undrained shear strength in Pa: one value, or [top, bottom] of the layer."
    )
    strain_50: Annotated[Fraction, Field(ge=1e-5)] = key(
        REQUIRED, "Strain at half the peak stress, as a fraction such as 0.01."
    )
    j: NonNegative = key(0.5, "Matlock's J, usually 0.25 to 0.5.", le=3)
    effective_unit_weight: Positive = key(REQUIRED, _WEIGHT)
    loading: Literal["static", "cyclic"] = key("static", "cyclic is only for depths at which it does not soften.")

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        if (strength := max(self.undrained_strength)) < 1000:
            yield Implausible(f"foundation.p_y: undrained_strength {strength:g} Pa looks like kPa. Stresses are in Pa.")
        elif strength > 150e3:
            yield Unsafe(f"foundation.p_y: clay of {strength / 1e3:g} kPa is stiff, and more brittle than this curve.")
        if self.strain_50 > 0.05:
            yield Implausible(f"foundation.p_y: strain_50 = {self.strain_50:g} looks like percent. Give a fraction.")


def _as_rows(value: Any) -> Any:
    return [value] if isinstance(value, list | tuple) and value and not isinstance(value[0], list | tuple) else value


Rows = Annotated[tuple[tuple[NonNegative, ...], ...], BeforeValidator(_as_rows)]


class PYTable(_Layer):
    """Your own curves: from the origin, linear in y and in depth, and flat beyond the last point."""

    type: Literal["table"] = key("table", "Your own curves.")
    thickness: Positive | None = key(None, "Thickness of the layer in m; by default it ends at the last depth.")
    file: str | None = file_key("CSV with the columns depth, y and p, in place of the lists.", fills="depth y p")
    sheet: str | int | None = sheet_key()
    depth: tuple[NonNegative, ...] = key(
        (), "Rising depths of the curves below the seabed, in m; repeat one for a step.", max_length=2 * MAX_LAYERS
    )
    y: Rows = key((), "Rising deflections in m: one list for all depths, or one for each.")
    p: Rows = key((), "Resistance in N per metre of pile at each y: one list for each depth.")
    effective_unit_weight: Positive | None = key(None, f"{_WEIGHT} Only sand or clay beneath needs it.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.file is not None:
            return self
        if missing := [name for name in ("y", "p") if not getattr(self, name)]:
            raise ValueError(f"{missing[0]} is missing. Give depth, y and p, or a file")
        if not self.depth and (len(self.p) > 1 or self.thickness is None):
            raise ValueError("depth is missing. Give the depth of each curve in m, or one curve and a thickness")
        if len(self.p) != max(len(self.depth), 1) or len(self.y) not in (1, len(self.p)):
            raise ValueError(
                f"there are {len(self.depth)} depths, {len(self.y)} lists of y and {len(self.p)} of p. Give one list "
                "of p for each depth, and one of y for all or for each"
            )
        require_ascending("depth", self.depth, steps=True)
        for index, (y, p) in enumerate(self._given_curves):
            if fault := curve_fault(y, p, max(max(row, default=0.0) for row in self.p)):
                raise ValueError(f"the curve{f' at {self.depth[index]:g} m' if self.depth else ''} {fault[1]}")
        return self

    @property
    def curves(self) -> list[tuple[tuple[float, ...], tuple[float, ...]]]:
        """The y and p of each depth, without any dents that rounding has left."""
        return [(y, _concave(y, p) if _stiffens(y, p) else p) for y, p in self._given_curves]

    @property
    def _given_curves(self) -> list[tuple[tuple[float, ...], tuple[float, ...]]]:
        return list(zip(self.y * len(self.p) if len(self.y) == 1 else self.y, self.p, strict=True))

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        pairs = [pair for (_, p), given in zip(self.curves, self.p, strict=True) for pair in zip(p, given, strict=True)]
        if (dent := max((1 - given / used for used, given in pairs if used), default=0.0)) > _OF_ITS_OWN:
            yield Unsafe(
                f"foundation.p_y: a curve stiffens slightly, as rounding would make it. It is made concave, which "
                f"raises one p by {dent:.0%} of its new value. Give more digits."
            )
        if self.p and max(map(max, self.p)) < 2e4:
            yield Implausible("foundation.p_y: p stays under 20 kN/m, so it looks like kN/m. Give it in N/m.")
        if self.y and min(next(filter(None, row), 0.0) for row in self.y) >= 0.5:
            yield Implausible("foundation.p_y: y starts at 0.5 m or more, so it looks like mm. Give it in metres.")


def curve_fault(y: Sequence[float], p: Sequence[float], largest: float) -> tuple[int, str] | None:
    """The first point that elastic-plastic elements in parallel cannot follow, and what is wrong there.

    `largest` is the highest p of the whole table, whose digits show how coarsely a shallow curve may be rounded.
    """
    if len(y) != len(p) or not 0 < len(y) <= MAX_POINTS:
        return 0, f"has {len(p)} values of p for {len(y)} of y. Give one each, and at most {MAX_POINTS}"
    for point, ((y0, p0), (y1, p1)) in enumerate(pairwise([(0.0, 0.0), *zip(y, p, strict=True)])):
        if point == y1 == 0 and len(y) > 1:
            if p1:
                return 0, "resists at y = 0, so it starts vertically. Start it at the origin"
        elif y1 <= y0:
            return point, f"has y = {y1:g} m after {y0:g} m. Make y rise from the origin"
        elif p1 < p0:
            return point, f"softens beyond y = {y0:g} m, which Masing's rule cannot follow. Keep p from falling"
    if not _stiffens(y, p):
        return None
    for at, given, concave in zip(y, p, _concave(y, p), strict=True):
        allowed = concave * (_OF_ITS_OWN + _OF_THE_DEFLECTION * y[-1] / at) + _OF_THE_LARGEST * largest if at else 0.0
        if concave - given > allowed:
            point = list(y).index(at) + 1
            return point, f"stiffens beyond y = {at:g} m, which Masing's rule cannot follow. Keep its slope from rising"
    return None


def _stiffens(y: Sequence[float], p: Sequence[float]) -> bool:
    least_slope = float("inf")
    for (y0, p0), (y1, p1) in pairwise([(0.0, 0.0), *zip(y, p, strict=True)]):
        if y1 > y0:
            slope = (p1 - p0) / (y1 - y0)
            if slope > least_slope * (1 + _ROUNDING) + 1e-5 * p1 / (y1 - y0) * (p0 > 0):
                return True
            least_slope = min(least_slope, slope)
    return False


def _concave(y: Sequence[float], p: Sequence[float]) -> tuple[float, ...]:
    """The lowest concave curve from the origin that no point lies above."""
    hull = [(0.0, 0.0)]
    for y2, p2 in (point for point in zip(y, p, strict=True) if point[0] > 0):
        while len(hull) > 1:
            (y0, p0), (y1, p1) = hull[-2:]
            if (p1 - p0) * (y2 - y0) > (p2 - p0) * (y1 - y0):
                break
            hull.pop()
        hull.append((y2, p2))
    return tuple(np.interp(y, *np.transpose(hull)).tolist())


def layer_bottoms(layers: Sequence[ApiSand | ApiSoftClay | PYTable]) -> list[float]:
    """The depth in m at which each layer ends. Raises ValueError where the layers do not fit together."""
    depths, weightless = [0.0], None
    for index, layer in enumerate(layers):
        top, given = depths[-1], layer.depth if isinstance(layer, PYTable) else ()
        depths.append(top + layer.thickness if layer.thickness else given[-1])
        if given and (given[0] > top + DEPTH_TOLERANCE or given[-1] < depths[-1] - DEPTH_TOLERANCE or given[-1] <= top):
            ending = f" and ends at {depths[-1]:g} m" if layer.thickness else ""
            raise ValueError(
                f"p_y[{index}] has curves from {given[0]:g} to {given[-1]:g} m below the seabed, but the layer starts "
                f"at {top:g} m{ending}. Give curves that cover it"
            )
        if layer.effective_unit_weight is None:
            weightless = index
        elif weightless is not None and not isinstance(layer, PYTable):
            raise ValueError(f"p_y[{weightless}] weighs on the layers beneath it. Add its effective_unit_weight")
    return depths[1:]


def with_known_type(types: list[str], data: Any) -> Any:
    """A table whose `type` picks its class, with that key in lower case."""
    if not isinstance(data, Mapping):
        return data
    if "type" not in data:
        raise ValueError(f"type is missing. Add one of: {', '.join(types)}")
    kind = str(data["type"]).strip().lower()
    if kind not in types:
        raise ValueError(f"unknown type '{kind:.80}'. {suggestion(kind, types)}")
    return {**data, "type": kind}


LAYER_TYPES = ["api-sand", "api-soft-clay", "table"]
PYLayer = Annotated[
    ApiSand | ApiSoftClay | PYTable,
    Field(discriminator="type"),
    BeforeValidator(lambda data: with_known_type(LAYER_TYPES, data)),
]
