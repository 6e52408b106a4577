"""Whether saturated sand liquefies, from its blow counts, by the procedure of Boulanger and Idriss (2014)."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.model import Case
from simcore.case.structure.soil import Soil
from simcore.errors import InputError
from simcore.notices import Unsafe, warn
from simcore.results.model import Result, Table

DEEPEST = 20.0  # m
_ATMOSPHERE = 100e3  # Pa
_WATER_DENSITY = 1000.0  # kg/m³
_DENSEST = 37.0  # the corrected count at which the curves end
_STEP = 0.25  # m between the depths that are tried
_ROD_LENGTHS, _ROD_FACTORS = (3.0, 4.0, 6.0, 10.0), np.array([0.75, 0.8, 0.85, 0.95, 1.0])


class Triggering(NamedTuple):
    """At each depth."""

    stress_reduction: Array  # r_d
    cyclic_stress_ratio: Array  # CSR
    cyclic_resistance_ratio: Array  # CRR, at magnitude 7.5 and one atmosphere
    overburden_factor: Array  # K_σ
    magnitude_factor: Array  # MSF

    @property
    def resistance(self) -> Array:
        return self.cyclic_resistance_ratio * self.overburden_factor * self.magnitude_factor


def triggering(
    depth: Array, total: Array, effective: Array, count: Array, acceleration: float, magnitude: float
) -> Triggering:
    """CSR = 0.65 (σ_v/σ_v′)(a/g) r_d, against CRR × K_σ × MSF; all are dimensionless.

    ln CRR = N/14.1 + (N/126)² − (N/23.6)³ + (N/25.4)⁴ − 2.8, with the corrected `count` N held below 37. Depths are in
    m, the `total` and `effective` vertical stresses in Pa, and the surface's peak `acceleration` in m/s².
    Source: Boulanger and Idriss (2014), as liquepy 0.6.34 gives them. MSF is from memory.
    Range: level ground, down to 20 m, and magnitudes of 5.25 to 9.
    """
    n = np.minimum(count, _DENSEST)
    reduction = np.exp(
        -1.012 - 1.126 * np.sin(depth / 11.73 + 5.133) + magnitude * (0.106 + 0.118 * np.sin(depth / 11.28 + 5.142))
    )
    slope = np.minimum(0.3, 1 / (18.9 - 2.55 * np.sqrt(n)))
    return Triggering(
        reduction,
        0.65 * total / effective * acceleration / GRAVITY * reduction,
        np.exp(n / 14.1 + (n / 126) ** 2 - (n / 23.6) ** 3 + (n / 25.4) ** 4 - 2.8),
        np.minimum(1.1, 1 - slope * np.log(effective / _ATMOSPHERE)),
        1 + (np.minimum(2.2, 1.09 + (n / 31.5) ** 2) - 1) * (8.64 * np.exp(-magnitude / 4) - 1.325),
    )


def corrected_count(blows: Array, depth: Array, effective: Array, fines: Array, energy_ratio: float) -> Array:
    """(N₁)₆₀cs = C_N C_R N E/0.6 + ΔN, dimensionless, with the energy ratio E and the `fines` as fractions.

    C_N = (100 kPa/σ_v′)^m ≤ 1.7 with m = 0.784 − 0.0768 √(N₁)₆₀cs, and C_R is 0.75 to 1 by the rod's length, which is
    taken as the depth. ΔN = exp(1.63 + 9.7/F − (15.7/F)²), with F the fines in percent.
    Source: Boulanger and Idriss (2014), from memory.
    Range: a standard sampler in a borehole of 65 to 115 mm.
    """
    percent = 100 * fines + 0.01
    for_fines = np.exp(1.63 + 9.7 / percent - (15.7 / percent) ** 2)
    count = n_60 = blows * energy_ratio / 0.6 * _ROD_FACTORS[np.searchsorted(_ROD_LENGTHS, depth, side="right")]
    for _ in range(30):
        exponent = 0.784 - 0.0768 * np.sqrt(np.minimum(count, 46))
        count = n_60 * np.minimum((_ATMOSPHERE / effective) ** exponent, 1.7) + for_fines
    return count


def weakest_depths(soil: Soil, water_table: float, acceleration: float) -> list[dict[str, float]]:
    """The working at the depth with the least safety factor, for each saturated layer of sand with a blow count."""
    bounds = np.cumsum([0.0, *(layer.thickness for layer in soil.layers)])
    stresses = GRAVITY * np.cumsum([0.0, *(layer.thickness * layer.density for layer in soil.layers)])
    rows = []
    for index, layer in enumerate(soil.layers):
        top, bottom = max(bounds[index], water_table), min(bounds[index + 1], DEEPEST)
        if layer.spt_n is None or not layer.may_liquefy or bottom - top < 1e-6:
            continue
        depth = np.linspace(top, bottom, 2 * int(np.ceil((bottom - top) / _STEP)) + 1)[1::2]
        total = np.interp(depth, bounds, stresses)
        effective = total - GRAVITY * _WATER_DENSITY * (depth - water_table)
        if (effective <= 0).any():
            raise InputError("soil: the effective stress is not positive. Give total densities, not submerged ones.")
        blows, fines = np.full_like(depth, layer.spt_n), np.full_like(depth, layer.fines or 0.0)
        count = corrected_count(blows, depth, effective, fines, soil.liquefaction.energy_ratio)
        ratios = triggering(depth, total, effective, count, acceleration, soil.liquefaction.magnitude)
        safety = ratios.resistance / np.maximum(ratios.cyclic_stress_ratio, 1e-12)
        columns = {"depth": depth, "total_stress": total, "effective_stress": effective, "corrected_count": count}
        columns |= ratios._asdict() | {"safety_factor": safety}
        rows.append({"layer": index + 1} | {name: float(values[safety.argmin()]) for name, values in columns.items()})
    return rows


def water_table_of(case: Case) -> float | None:
    """The groundwater's depth in m, where it is known. Under the sea all soil is saturated."""
    return 0.0 if case.foundation.water_depth else case.soil.water_table if case.soil else None


def untested_layers(soil: Soil, water_table: float) -> list[int]:
    """The numbers of the saturated layers that may be sand, and have no blow count."""
    bounds = np.cumsum([0.0, *(layer.thickness for layer in soil.layers)])
    return [
        number
        for number, layer in enumerate(soil.layers, 1)
        if layer.may_liquefy
        and layer.spt_n is None
        and min(bounds[number], DEEPEST) > max(bounds[number - 1], water_table)
    ]


def liquefaction_table(soil: Soil, rows: list[dict[str, float]], acceleration: float) -> Table:
    shown = ("layer", "depth", "corrected_count", "cyclic_stress_ratio", "cyclic_resistance_ratio", "safety_factor")
    columns = {name: np.array([row[name] for row in rows]) for name in shown}
    columns["utilisation"] = soil.liquefaction.safety_factor / columns["safety_factor"]
    note = (
        f"At each layer's weakest depth, under a mean peak of {acceleration:.2f} m/s² at the surface and the magnitude "
        f"{soil.liquefaction.magnitude:g}, which soil.liquefaction changes. The count's corrections are from memory."
    )
    return Table("Liquefaction", columns, {"depth": "m"}, note)


def add_liquefaction(result: Result, acceleration: float) -> None:
    """A table and any warning, under this peak at the surface in m/s². An unknown water table is at the surface."""
    if (case := result.case).soil is None:
        return
    water_table, limits = water_table_of(case), case.soil.liquefaction
    rows = weakest_depths(case.soil, water_table or 0.0, acceleration)
    if not rows:
        return
    result.tables["liquefaction"] = liquefaction_table(case.soil, rows, acceleration)
    if (worst := min(rows, key=lambda row: row["safety_factor"]))["safety_factor"] < limits.safety_factor:
        condition = " if it is saturated (add soil.water_table)" if water_table is None else ""
        warn(
            Unsafe(
                f"Any sand in layer {worst['layer']} may liquefy{condition}: its safety factor is "
                f"{worst['safety_factor']:.2f} at {worst['depth']:.3g} m depth, for magnitude {limits.magnitude:g}. "
                "The equivalent-linear soil cannot show that, so these results may not hold.",
                "liquefaction",
            )
        )
