"""Horizontal soil layers over bedrock, and how their strain-compatible properties are found."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from math import ceil
from typing import Any, Literal, Self

from pydantic import model_validator

from simcore.case.base import (
    REQUIRED,
    Count,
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
from simcore.notices import Idle, Implausible, Unsafe

MAX_SUBLAYERS = 1000
MAX_CURVE_POINTS = 1000
DEFAULT_MIN_DAMPING = 0.02
DARENDELI = "darendeli"
DARENDELI_KEYS = ("plasticity_index", "ocr", "mean_effective_stress")

# By soil class: the factor in m/s, the power of N, and the highest N of the fit.
_SPT_FITS = {"sand": (80.0, 1 / 3, 50), "clay": (100.0, 1 / 3, 25), None: (96.9, 0.314, 50)}
IDLE_BLOW_COUNT = Idle("soil: spt_n has no effect in a layer that gives vs. Only sand under an earthquake needs both.")
_ITERATION_KEYS = ("min_damping", "strain_ratio", "properties", "tolerance", "max_iterations")


def vs_from_spt(blows: float, soil_class: str | None) -> float:
    """Vs = 80 N^(1/3) in m/s for sand and 100 N^(1/3) for clay, or 96.9 N^0.314 without a class; 50 at N = 0.

    N is the uncorrected blow count. Below 1, Vs is linear in it.
    Source: Japan's road-bridge specifications, recalled without their text; without a class, Imai and Tonouchi.
    Range: N from 1 to 50, or to 25 for clay.
    """
    factor, power, _ = _SPT_FITS[soil_class]
    return factor * blows**power if blows >= 1 else 50 + (factor - 50) * blows


class Curve(Section):
    """Modulus and damping against strain: linear in log strain between points, constant beyond the ends."""

    name: str = key(REQUIRED, "The name that layers give as their curve.")
    file: str | None = file_key(
        "CSV with columns strain, modulus_ratio and damping, in place of the lists.",
        fills="strain modulus_ratio damping damping_strain",
    )
    sheet: str | int | None = sheet_key()
    strain: tuple[Positive, ...] = key((), "Rising shear strains as fractions.", max_length=MAX_CURVE_POINTS)
    modulus_ratio: tuple[Positive, ...] = key((), "G/G0 at each strain.")
    damping: tuple[Fraction, ...] = key((), "Damping ratio at each strain, as a fraction.")
    damping_strain: tuple[Positive, ...] = key(
        (), "The strains of the damping values, where they differ.", max_length=MAX_CURVE_POINTS
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.file is not None:
            return self
        for along, values in (
            ("strain", "modulus_ratio"),
            ("damping_strain" if self.damping_strain else "strain", "damping"),
        ):
            strains, count = getattr(self, along), len(getattr(self, values))
            if len(strains) < 2 or count != len(strains):
                raise ValueError(f"{values} has {count} values for {len(strains)} strains. Give one each, two or more")
            require_ascending(along, strains)
            if strains[-1] >= 1:
                raise ValueError(f"{along} reaches {strains[-1]:g}, but strains are fractions: write 0.01 for 1%")
        if max(self.modulus_ratio) > 1.05:
            raise ValueError(f"modulus_ratio reaches {max(self.modulus_ratio):g}. Give G/G0 as a fraction, up to 1")
        for low, high in pairwise(self.modulus_ratio):
            if high > 1.02 * low:
                raise ValueError(f"modulus_ratio rises from {low:g} to {high:g}. Sort it with its strains, so it falls")
        return self

    def cautions(self) -> Iterator[str]:
        if self.strain and self.strain[-1] > 0.15:
            yield Implausible(
                f"Curve '{self.name}' has a strain of {self.strain[-1]:g}, which looks like percent. Use fractions."
            )
        if self.damping and self.damping[-1] < self.damping[0]:
            yield Implausible(f"The damping of curve '{self.name}' falls with strain. Check its order.")


class _Material(Section):
    name: str | None = key(None, "A label for tables.", max_length=200)
    density: Positive = key(REQUIRED, "Total density in kg/m³.")
    vs: Positive = key(REQUIRED, "Shear-wave speed at small strain, in m/s.")
    vp: Positive | None = key(None, "Pressure-wave speed in m/s; springs need this or poisson.")
    poisson: NonNegative | None = key(None, "Poisson's ratio, below 0.5: about 0.49 for saturated soil.", lt=0.5)

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if self.vp is not None and self.poisson is not None:
            raise ValueError("vp and poisson say the same thing. Remove one")
        if self.vp is not None and self.vp**2 < 2 * self.vs**2:
            raise ValueError(f"vp = {self.vp:g} gives a negative Poisson's ratio. It must be √2 × vs or more, in m/s")
        if not 100 <= self.density <= 20_000:
            raise ValueError(f"density is {self.density:g}. Give it in kg/m³: 1.8 t/m³, or 17.7 kN/m³, is 1800")
        if not 5 <= self.vs <= 1e6:
            raise ValueError(f"vs is {self.vs:g}. Give it in m/s, from 5 to 1e6")
        return self

    @property
    def poissons_ratio(self) -> float | None:
        if self.vp is None:
            return self.poisson
        return (self.vp**2 - 2 * self.vs**2) / (2 * (self.vp**2 - self.vs**2))


class Bedrock(_Material):
    damping: Fraction = key(0.02, "Damping ratio of the half-space, as a fraction.")


class Layer(_Material):
    vs: Positive = key(REQUIRED, "Shear-wave speed at small strain in m/s, unless spt_n is to estimate it.")
    thickness: Positive = key(REQUIRED, "Thickness in m.", ge=0.001, le=10_000)
    damping: Fraction | None = key(None, "Damping ratio of a linear layer; beside a curve, its least value.")
    reference_strain: Fraction | None = key(None, "Hardin-Drnevich: the strain at G/G0 = 0.5, as a fraction.", gt=0)
    max_damping: Fraction | None = key(None, "Hardin-Drnevich: the damping ratio at large strain.")
    curve: str | None = key(None, "Name of a tabulated curve in soil.curves, or darendeli for an estimate.")
    spt_n: NonNegative | None = key(
        None, "Uncorrected SPT blow count, for liquefaction and to estimate a missing vs.", le=300
    )
    soil_class: Literal["sand", "clay"] | None = key(
        None, "Beside spt_n: sand or clay for the road-bridge rule, or else Imai and Tonouchi's is used."
    )
    fines: Fraction | None = key(None, "Beside spt_n: the fraction of fines, for liquefaction; none by default.")
    plasticity_index: NonNegative | None = key(
        None, "For darendeli: the plasticity index, as in 30; or else 0.", le=200
    )
    ocr: Positive | None = key(None, "For darendeli: the overconsolidation ratio, or else 1.", ge=1, le=100)
    mean_effective_stress: Positive | None = key(
        None,
        "For darendeli: in Pa, or else it follows from the overburden, soil.water_table and soil.k0.",
        ge=1e3,
        le=1e8,
    )

    @model_validator(mode="wrap")
    @classmethod
    def _estimated_speed(cls, data: Any, validate: Callable[[Any], Self]) -> Self:
        """The estimate is no given key, so it follows a change of spt_n."""
        if not isinstance(data, Mapping) or "vs" in data or data.get("spt_n") is None:
            return validate(data)
        probe = cls.model_validate({**data, "vs": 5.0})
        layer = validate({**data, "vs": vs_from_spt(probe.spt_n or 0.0, probe.soil_class)})
        layer.model_fields_set.discard("vs")
        return layer

    @property
    def is_vs_estimated(self) -> bool:
        return "vs" not in self.model_fields_set

    @model_validator(mode="after")
    def _one_behaviour(self) -> Self:
        if (self.reference_strain is None) != (self.max_damping is None):
            raise ValueError("a Hardin-Drnevich curve needs both reference_strain and max_damping. Add the other")
        if self.reference_strain is not None and self.curve is not None:
            raise ValueError("curve and reference_strain are two different curves. Remove one")
        if str(self.curve).lower() != DARENDELI and (
            stray := sorted(self.model_fields_set.intersection(DARENDELI_KEYS))
        ):
            raise ValueError(f'{stray[0]} belongs to curve = "{DARENDELI}". Set that curve, or remove the key')
        if self.soil_class is not None and self.spt_n is None:
            raise ValueError("soil_class chooses the rule for spt_n. Add spt_n, or remove it")
        if self.fines is not None and self.spt_n is None:
            raise ValueError("fines corrects a blow count. Add spt_n, or remove it")
        if not self.softens and self.damping is None:
            raise ValueError("add damping for a linear layer, or reference_strain and max_damping, or a curve")
        return self

    @property
    def softens(self) -> bool:
        return self.reference_strain is not None or self.curve is not None

    @property
    def may_liquefy(self) -> bool:
        """A layer of no class counts as sand, unless it is plastic."""
        return self.soil_class == "sand" or (self.soil_class is None and (self.plasticity_index or 0) < 7)

    def cautions(self) -> Iterator[str]:
        if self.spt_n is not None and not self.is_vs_estimated:
            if not self.may_liquefy and self.soil_class is None:
                yield IDLE_BLOW_COUNT
        elif self.spt_n is not None and not 1 <= self.spt_n <= (highest := _SPT_FITS[self.soil_class][2]):
            yield Unsafe(f"soil: spt_n {self.spt_n:g} lies outside 1 to {highest}, so its vs is extrapolated.")
        if self.vs > 5000:
            yield Implausible(f"soil: vs {self.vs:g} is above that of any rock, and looks like cm/s. Give it in m/s.")
        if self.fines is not None and not self.may_liquefy:
            yield Idle("soil: fines has no effect in a layer of clay.")
        if (self.ocr or 1) > 1 and not self.plasticity_index:
            yield Idle("soil: ocr has no effect in a layer without a plasticity_index.")
        if 0 < (self.plasticity_index or 0) < 1:
            yield Implausible(
                f"soil: plasticity_index {self.plasticity_index:g} looks like a fraction. Write 30 for 30%."
            )
        if self.reference_strain is not None and self.reference_strain > 0.015:
            yield Implausible(
                f"soil: reference_strain {self.reference_strain:g} looks like percent. Write 0.001 for 0.1%."
            )
        if (largest := max(self.damping or 0, self.max_damping or 0)) > 0.4:
            yield Implausible(
                f"soil: a damping ratio of {largest:g} is {largest:.0%} of critical. Write 0.005 for 0.5%."
            )


class Liquefaction(Section):
    """How the blow counts of saturated sand are judged."""

    magnitude: Positive = key(7.5, "Moment magnitude of the earthquake, 5.25 to 9.", ge=5.25, le=9)
    energy_ratio: Positive = key(0.6, "Fraction of the hammer's energy that reaches the rods.", ge=0.3, le=1)
    safety_factor: Positive = key(1.25, "Safety factor required.", ge=1, le=5)


class Soil(Section):
    file: str | None = file_key(
        "CSV of layers from the top down, in place of the list; its last row may be bedrock.", fills="layers"
    )
    sheet: str | int | None = sheet_key()
    layers: tuple[Layer, ...] = key(
        (), "Layers from the ground or seabed down.", replaces="file sheet", max_length=MAX_SUBLAYERS
    )
    bedrock: Bedrock | None = key(None, "The half-space beneath them.")
    curves: tuple[Curve, ...] = key((), "Tabulated curves that layers name.", max_length=MAX_SUBLAYERS)
    max_sublayer: Positive = key(1.0, "Each layer is cut into equal parts no thicker than this, in m.")
    input_motion: Literal["outcrop", "within"] = key(
        "outcrop", "Where waves and records apply: on a bedrock outcrop, or within the profile at the top of bedrock."
    )
    strain_ratio: Positive = key(0.65, "Effective strain as a fraction of the peak.", le=1)
    min_damping: Fraction | None = key(
        None, f"Least damping ratio on a curve: {DEFAULT_MIN_DAMPING} for Hardin-Drnevich and 0 for tables by default."
    )
    properties: Literal["each-wave", "mean", "small-strain"] = key(
        "each-wave", "The soil of a wave: compatible with its own strain, with the mean strain, or small-strain."
    )
    water_table: NonNegative | None = key(
        None, "Depth of the groundwater in m, for Darendeli's curves, buoyancy and liquefaction; 0 under the sea."
    )
    k0: Positive | None = key(None, "For darendeli: horizontal over vertical effective stress, or else 0.5.", le=4)
    liquefaction: Liquefaction = key(Liquefaction(), "The earthquake's magnitude and the hammer's energy.")
    tolerance: Positive = key(0.001, "Iterate until modulus and damping change by less than this fraction.", le=0.1)
    max_iterations: Count = key(300, "Most iterations, 1 to 10000.", ge=1, le=10_000)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.file is not None:
            return self
        if not self.layers:
            raise ValueError("layers is missing. List them from the top down, or give a file")
        if self.bedrock is None:
            raise ValueError(
                "bedrock is missing. Add it, as in bedrock = { density = 2100.0, vs = 500.0 }, "
                "or end a soil log with a row that has no thickness"
            )
        if (count := sum(self.divisions)) > MAX_SUBLAYERS:
            raise ValueError(f"{count:.6g} sublayers exceed the limit of {MAX_SUBLAYERS}. Raise max_sublayer")
        names = [curve.name for curve in self.curves]
        if len(set(names)) < len(names):
            raise ValueError("two curves have the same name. Rename one")
        for index, layer in enumerate(self.layers):
            if self.follows_darendeli(layer):
                if self.water_table is None and layer.mean_effective_stress is None:
                    raise ValueError(
                        f"the Darendeli curve of layers[{index}] needs its effective stress. Add water_table, the "
                        "depth of the groundwater in m (0 under the sea), or the layer's mean_effective_stress"
                    )
            elif layer.curve is not None and layer.curve not in names:
                remedy = suggestion(layer.curve, names) if names else "Add it as [[soil.curves]]"
                raise ValueError(f"layers[{index}] names the unknown curve '{layer.curve:.80}'. {remedy}")
        return self

    def follows_darendeli(self, layer: Layer) -> bool:
        """A tabulated curve of that name comes first."""
        return str(layer.curve).lower() == DARENDELI and all(curve.name != layer.curve for curve in self.curves)

    @property
    def divisions(self) -> list[int]:
        """How many sublayers each layer is cut into."""
        return [max(1, ceil(layer.thickness / self.max_sublayer - 1e-9)) for layer in self.layers]

    @property
    def softens(self) -> bool:
        """Whether any property follows the strain."""
        return self.properties != "small-strain" and any(layer.softens for layer in self.layers)

    def _estimates(self) -> Iterator[str]:
        for what, source, flags in (
            ("vs is", "from spt_n", [layer.is_vs_estimated for layer in self.layers]),
            (
                "curves are",
                "by Darendeli's fit, with a plasticity index of 0, an OCR of 1 and a K₀ of 0.5 unless given",
                [self.follows_darendeli(layer) for layer in self.layers],
            ),
        ):
            if numbers := [str(number) for number, flag in enumerate(flags, 1) if flag]:
                more = " and more" if len(numbers) > 20 else ""
                which = f"layers {', '.join(numbers[:20])}{more}" if len(numbers) > 1 else f"layer {numbers[0]}"
                yield f"In soil {which}, the {what} an estimate {source}. Use measured values for a final design."

    def cautions(self) -> Iterator[str]:
        curved = any(layer.softens for layer in self.layers)
        reason = 'properties is "small-strain"' if curved else "every layer is linear"
        for name in () if self.softens or self.file else _ITERATION_KEYS:
            if name in self.model_fields_set and not (curved and name in ("min_damping", "properties")):
                yield Idle(f"soil.{name} has no effect, because {reason}.")
        yield from self._estimates()
        if "k0" in self.model_fields_set and self.layers and not any(map(self.follows_darendeli, self.layers)):
            yield Idle(f'soil.k0 has no effect, because no layer has curve = "{DARENDELI}".')
        for curve in self.curves:
            if self.layers and all(layer.curve != curve.name for layer in self.layers):
                yield Idle(f"Curve '{curve.name}' has no effect, because no layer names it.")
        if self.bedrock and self.layers and self.bedrock.vs < self.layers[-1].vs:
            yield Implausible(
                f"soil.bedrock.vs {self.bedrock.vs:g} m/s is below that of the layer above it. Check the order."
            )
