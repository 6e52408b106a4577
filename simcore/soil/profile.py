"""From a case's layers to the column at any strain."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.model import needed
from simcore.case.structure.soil import DEFAULT_MIN_DAMPING, Layer, Soil
from simcore.errors import InputError
from simcore.soil.column import Column

_WATER_DENSITY = 1000.0  # kg/m³
_ATMOSPHERE = 101_325.0  # Pa
_CYCLES = 10
_PEAK_OF_DAMPING = 55.0  # strain over the reference strain; beyond it the fit's damping would fall


class Profile:
    """The sublayers of a soil table, with the curves that soften them."""

    def __init__(self, soil: Soil) -> None:
        self.soil = soil
        rock, counts = needed(soil.bedrock, "soil.bedrock"), soil.divisions
        self.layer_index = np.repeat(np.arange(len(counts)), counts)

        def spread(values: Sequence[float | None]) -> Array:
            return np.repeat(np.array(values, dtype=float), [*counts, 1])

        materials = (*soil.layers, rock)
        thickness = np.repeat([layer.thickness / n for layer, n in zip(soil.layers, counts, strict=True)], counts)
        self._unstrained = Column(
            boundaries=np.append(0.0, np.cumsum(thickness)).round(9),
            density=spread([material.density for material in materials]),
            modulus=spread([material.density * material.vs**2 for material in materials]),
            damping=spread([*map(self._least_damping, soil.layers), rock.damping]),
            poisson=spread([material.poissons_ratio for material in materials]),
        )
        self._reference_strain = spread([layer.reference_strain or np.inf for layer in soil.layers] + [np.inf])
        self._max_damping = spread([layer.max_damping or 0.0 for layer in soil.layers] + [0.0])
        names = np.array([layer.curve for layer in soil.layers], dtype=object)[self.layer_index]
        self.tabulated = [(curve, np.flatnonzero(names == curve.name)) for curve in soil.curves]
        self.softening = np.array([layer.softens for layer in soil.layers])[self.layer_index]
        self._darendeli = np.flatnonzero(np.repeat([soil.follows_darendeli(layer) for layer in soil.layers], counts))
        layers = [soil.layers[index] for index in self.layer_index[self._darendeli]]
        self._darendeli_inputs = (
            np.array([layer.plasticity_index or 0.0 for layer in layers]),
            np.array([layer.ocr or 1.0 for layer in layers]),
            self._mean_effective_stress(layers),
        )
        self.small_strain = self.at(np.zeros(len(thickness)))

    def _mean_effective_stress(self, layers: Sequence[Layer]) -> Array:
        """σ′ (1 + 2 K₀)/3 in Pa at the middle of each Darendeli sublayer, unless its layer gives the stress."""
        depths = self._unstrained.boundaries
        masses = self._unstrained.density[:-1] * np.diff(depths)
        head = np.maximum((depths[:-1] + depths[1:]) / 2 - (self.soil.water_table or 0.0), 0.0)
        vertical = GRAVITY * (np.cumsum(masses) - masses / 2 - _WATER_DENSITY * head)[self._darendeli]
        given = np.array([layer.mean_effective_stress for layer in layers], dtype=float)
        stress = np.where(np.isnan(given), vertical * (1 + 2 * (self.soil.k0 or 0.5)) / 3, given)
        if (stress <= 0).any():
            raise InputError("soil: the effective stress is not positive. Give total densities, not submerged ones.")
        return stress

    def _least_damping(self, layer: Layer) -> float:
        if layer.damping is not None:
            return layer.damping
        default = DEFAULT_MIN_DAMPING if layer.curve is None else 0.0
        return default if self.soil.min_damping is None else self.soil.min_damping

    def at(self, max_strain: Array) -> Column:
        """The column that is compatible with each sublayer's peak strain. Strains and damping are fractions.

        With the effective strain γ = strain_ratio × peak, Hardin-Drnevich layers have G/G0 = 1/(1 + γ/γ0.5) and h =
        h_max (1 − G/G0).
        Source: Kawamoto, Nitta, Namba and Ishihara, "Prediction of seismic loads on a monopile supported offshore wind
        turbine by equivalent linear models", Eqs. 23–25.
        Range: strains up to about 1%.
        """
        strain = np.append(self.soil.strain_ratio * max_strain, 0.0)
        ratio = 1 / (1 + strain / self._reference_strain)
        damping = self._max_damping * (1 - ratio)
        for curve, members in self.tabulated:
            level = np.log(np.maximum(strain[members], 1e-300))
            ratio[members] = np.interp(level, np.log(curve.strain), curve.modulus_ratio)
            damping[members] = np.interp(level, np.log(curve.damping_strain or curve.strain), curve.damping)
        if len(members := self._darendeli):
            ratio[members], damping[members] = darendeli(strain[members], *self._darendeli_inputs)
        unstrained = self._unstrained
        return replace(unstrained, modulus=unstrained.modulus * ratio, damping=np.maximum(damping, unstrained.damping))

    def modulus_ratio(self, column: Column) -> Array:
        """G/G0 of each sublayer."""
        return (column.modulus / self._unstrained.modulus)[:-1]


def darendeli(strain: Array, plasticity_index: Array, ocr: Array, stress: Array) -> tuple[Array, Array]:
    """G/G₀ = 1/(1 + x^0.919) and the damping ratio, as fractions, with x = γ/γ_r.

    γ_r = (0.0352 + 0.001 PI OCR^0.3246) p^0.3483 percent, where p is the mean effective `stress` in Pa over one
    atmosphere. The damping is a least value plus Masing's, scaled for 10 cycles at 1 Hz.
    Source: Darendeli's fit to laboratory tests, as pystrata and groundhog code it.
    Range: sands, silts and clays, at strains up to about 1%. It is a mean over many soils, so an estimate for any one.
    """
    pressure = stress / _ATMOSPHERE
    relative = 100 * strain / ((0.0352 + 0.001 * plasticity_index * ocr**0.3246) * pressure**0.3483)
    least = (0.8005 + 0.0129 * plasticity_index * ocr**-0.1069) * pressure**-0.2889
    x = np.clip(relative, 1e-5, _PEAK_OF_DAMPING)
    masing = 100 / np.pi * (4 * (1 + x) * (x - np.log1p(x)) / x**2 - 2)
    masing = 1.0222 * masing - 0.006762 * masing**2 + 6.152e-5 * masing**3
    hysteretic = (0.6329 - 0.0057 * np.log(_CYCLES)) * (1 + x**0.919) ** -0.1 * masing
    return 1 / (1 + relative**0.919), (least + hysteretic) / 100
