"""p-y curves, and their form as elastic-plastic elements in parallel (Iwan's model), which gives Masing's loops."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.p_y import ApiSand, ApiSoftClay, PYTable, layer_bottoms
from simcore.errors import InputError
from simcore.soil.pile import Shaft

Layer = ApiSand | ApiSoftClay | PYTable
Curve = tuple[Array, Array]  # y in m and p in N/m, at each knot after the origin

SAND_KNOTS = 20  # keep the straight pieces within 0.3% of the capacity
_EARTH_PRESSURE_AT_REST = 0.4
_CLAY_Y, _CLAY_P = np.array([0.1, 0.3, 1.0, 3.0, 8.0]), np.array([0.23, 0.33, 0.5, 0.72, 1.0])


def sand_curve(sand: ApiSand, depth: float, stress: float, diameter: float, knots: int = SAND_KNOTS) -> Curve:
    """p = A pu tanh(k z y/(A pu)) in N/m, with pu = min(C₁z + C₂D, C₃D) σ′, z and D in m, and σ′ in Pa.

    A = max(0.9, 3 − 0.8 z/D), or 0.9 for cyclic loading. C₁ to C₃ are those of Reese's wedge and flow mechanisms.
    Source: the API sand curve, as openpile 1.0.3 gives it.
    Range: friction angles of about 20° to 42°. It was fitted to slender piles.
    """
    phi, at_rest, tan = np.radians(sand.friction_angle_degrees), _EARTH_PRESSURE_AT_REST, np.tan
    alpha, beta, active = phi / 2, np.pi / 4 + phi / 2, tan(np.pi / 4 - phi / 2) ** 2
    c1 = tan(beta) ** 2 * tan(alpha) / tan(beta - phi) + at_rest * (
        tan(phi) * np.sin(beta) / (np.cos(alpha) * tan(beta - phi)) + tan(beta) * (tan(phi) * np.sin(beta) - tan(alpha))
    )
    c2 = tan(beta) / tan(beta - phi) - active
    c3 = active * (tan(beta) ** 8 - 1) + at_rest * tan(phi) * tan(beta) ** 4
    factor = 0.9 if sand.loading == "cyclic" else max(0.9, 3 - 0.8 * depth / diameter)
    capacity = factor * min(c1 * depth + c2 * diameter, c3 * diameter) * stress
    argument = 4 * (np.arange(1, knots + 1) / knots) ** 1.6
    reference = capacity / (sand.subgrade_modulus * depth) if capacity else diameter / 100  # the seabed has no strength
    return argument * reference, capacity * np.tanh(argument)


def clay_curve(clay: ApiSoftClay, depth: float, stress: float, diameter: float, strength: float) -> Curve:
    """Straight between y/y₅₀ = 0, 0.1, 0.3, 1, 3, 8 and p/pu = 0, 0.23, 0.33, 0.5, 0.72, 1, in m and N/m.

    pu = min((3su + σ′)D + J su z, 9 su D) and y₅₀ = 2.5 ε₅₀ D. Where 9 su D governs, the cyclic curve stops at 0.72.
    Source: Matlock's curve in the API's table; openpile 1.0.3 is up to 1.8% above it.
    Range: soft clay, and slender piles.
    """
    wedge, flow = (3 * strength + stress) * diameter + clay.j * strength * depth, 9 * strength * diameter
    if clay.loading == "cyclic" and wedge < flow:
        raise InputError(
            f"foundation.p_y: with loading = \"cyclic\", the clay's curve softens at {depth:g} m depth, which Masing's "
            'rule cannot follow. Use "static", or give the residual curve as a table.'
        )
    kept = slice(4 if clay.loading == "cyclic" else None)
    return 2.5 * clay.strain_50 * diameter * _CLAY_Y[kept], min(wedge, flow) * _CLAY_P[kept]


def _summed(curves: Sequence[Curve], weights: Sequence[float]) -> Curve:
    weighted = [(weight, *curve) for weight, curve in zip(weights, curves, strict=True) if weight > 0]
    knots = np.unique(np.concatenate([y[y > 0] for _, y, _ in weighted]))
    knots = knots[np.diff(knots, prepend=0.0) > 1e-6 * knots]
    return knots, np.sum([w * np.interp(knots, np.append(0.0, y), np.append(0.0, p)) for w, y, p in weighted], axis=0)


def _table_curve(table: PYTable, depth: float, from_above: bool) -> Curve:
    curves = [(np.array(y), np.array(p)) for y, p in table.curves]
    if len(curves) == 1:
        return _summed(curves, [1.0])
    lower = int(np.clip(np.searchsorted(table.depth, depth, "left" if from_above else "right"), 1, len(curves) - 1))
    top, bottom = table.depth[lower - 1 : lower + 1]
    share = float(np.clip((depth - top) / (bottom - top), 0, 1)) if bottom > top else float(not from_above)
    return _summed(curves[lower - 1 : lower + 1], [1 - share, share])


@dataclass(frozen=True, eq=False)
class Curves:
    """The spring of each node from the seabed down, as elements [node, element]. Unused ones have no stiffness."""

    depths: Array
    lengths: Array  # m of pile that each node stands for
    stiffness: Array  # N/m
    yields: Array  # the stretch in m at which each element slips

    @cached_property
    def initial_stiffness(self) -> Array:
        return self.stiffness.sum(axis=1)

    @cached_property
    def capacity(self) -> Array:
        """Of each node, in N."""
        return (self.stiffness * self.yields).sum(axis=1)

    def backbone(self, node: int) -> Curve:
        """The curve of first loading, per metre of pile."""
        knots = self.yields[node, : np.count_nonzero(self.stiffness[node]) or 1]
        return knots, np.minimum(knots[:, None], self.yields[node]) @ self.stiffness[node] / self.lengths[node]

    def plastic_utilisation(self, force: float, moment: float) -> tuple[float, float]:
        """Of a force in N and a moment in N·m at the seabed, as the pile turns rigidly; and the pivot's depth d in m.

        The soil is at its capacity P on both sides, so that it is the largest over d of (M + H d)/Σ Pᵢ |zᵢ − d|.
        """
        turning = (moment + force * self.depths) / (np.abs(self.depths[:, None] - self.depths) @ self.capacity)
        return float(max(turning.max(), force / self.capacity.sum())), float(self.depths[turning.argmax()])

    def share_of_capacity(self, forces: Array) -> Array:
        """Of forces [..., node] in N; 0 where the soil has no strength."""
        return np.abs(forces) / np.where(self.capacity > 0, self.capacity, np.inf)


def pile_curves(layers: Sequence[Layer], shaft: Shaft, sand_knots: int = SAND_KNOTS, scour: float = 0.0) -> Curves:
    """Each node takes the curve at its depth, over half of each adjacent element and in that element's own layer.

    Above the depth `scour` in m there is no soil, and beneath it sand and clay count depth and stress from there.
    """
    bounds, depths = np.array([0.0, *layer_bottoms(layers)]), shaft.depths
    stresses = np.cumsum([0.0, *np.diff(bounds) * [layer.effective_unit_weight or 0.0 for layer in layers]])
    bounds[-1] = max(bounds[-1], depths[-1])

    def curve(index: int, node: int, element: int) -> Curve:
        layer, depth = layers[index], float(np.clip(max(depths[node], scour), *bounds[index : index + 2]))
        stress, diameter = float(np.diff(np.interp([scour, depth], bounds, stresses))[0]), shaft.diameter[element]
        if isinstance(layer, PYTable):
            return _table_curve(layer, depth, from_above=element < node)
        if isinstance(layer, ApiSand):
            return sand_curve(layer, depth - scour, stress, diameter, sand_knots)
        strength = float(np.interp(depth, bounds[index : index + 2], layer.undrained_strength))
        return clay_curve(layer, depth - scour, stress, diameter, strength)

    nodal, lengths = [], np.zeros(len(depths))
    for node, depth in enumerate(depths):
        parts, weights = [], []
        for element in range(max(node - 1, 0), min(node + 1, len(depths) - 1)):
            half = sorted((depth, depths[element : element + 2].mean()))
            lengths[node] += half[1] - half[0]
            overlaps = np.diff(np.clip(np.maximum(bounds, scour), *half))
            for index in np.flatnonzero(overlaps > 1e-9).tolist():
                parts.append(curve(index, node, element))
                weights.append(overlaps[index])
        nodal.append(_elements(*_summed(parts, weights)) if parts else (np.empty(0), np.empty(0)))
    stiffness = np.zeros((len(depths), max(1, *(len(k) for k, _ in nodal))))
    yields = np.ones_like(stiffness)
    for node, (k, y) in enumerate(nodal):
        stiffness[node, : len(k)], yields[node, : len(k)] = k, y
    if np.count_nonzero(stiffness[:, 0]) < 2:
        raise InputError("foundation.p_y does not hold the pile upright. Give soil that resists at two depths or more.")
    return Curves(depths, lengths, stiffness, yields)


def _elements(y: Array, force: Array) -> tuple[Array, Array]:
    """Each knot's element has the stiffness that the curve loses there."""
    slopes = np.diff(force, prepend=0.0) / np.diff(y, prepend=0.0)
    stiffness = -np.diff(np.minimum.accumulate(slopes), append=0.0)
    is_used = stiffness > 1e-9 * slopes[0]
    return stiffness[is_used], y[is_used]
