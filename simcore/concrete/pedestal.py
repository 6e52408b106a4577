"""Half of a pedestal as a solid model. The footing is at z = 0, y = 0 is the plane of symmetry, and x > 0 lifts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.structure.pedestal import Pedestal
from simcore.concrete.grid import Mesh, divide, revolve
from simcore.concrete.laws import Concrete, interlock_strength
from simcore.concrete.loading import LoadCurve, load_past_peak, settle
from simcore.concrete.plate import bolts, contacts
from simcore.concrete.solid import Solid
from simcore.errors import InputError

POISSON = 0.17
BOLT_MODULUS = 200e9
CONCRETE_DENSITY, STEEL_DENSITY = 2300.0, 7850.0
TYPICAL_WEIGHT = 0.6e6  # N per m² of r²; the bundled 500 kW and 2 MW turbines give 0.58e6 and 0.62e6
# By F_c in MPa: Table 1 of Sano and Ishihara. The values above 50 MPa continue its flattening trend.
MODULI = {18: 22e9, 24: 25e9, 30: 28e9, 40: 31e9, 50: 33e9, 60: 35e9, 80: 38e9}
SECTORS = 16
LAYERS = 16  # The finest elements are the embedment divided by this.
GROWTH = 0.25  # Elements grow by this fraction of their distance from the crack's path.
MAX_ELEMENTS = 250_000


def concrete_of(pedestal: Pedestal) -> Concrete:
    """The concrete's properties in SI, with defaults from F_c in MPa where the case gives none.

    f_t = 0.23 F_c^(2/3) in MPa, G_f = 10 (20 F_c)^(1/3) in N/m, and E is from `MODULI`.
    Source: Sano and Ishihara for f_t and E. G_f is the JSCE estimate for 20 mm aggregate, not checked against the
    standard.
    Range: 18 ≤ F_c ≤ 50 MPa.
    """
    megapascals = pedestal.concrete_strength / 1e6
    tabulated = np.interp(megapascals, list(MODULI), list(MODULI.values())) * min(1, megapascals / 18) ** 0.5
    return Concrete(
        modulus=pedestal.elastic_modulus or float(tabulated),
        poisson=POISSON,
        compressive_strength=pedestal.concrete_strength,
        tensile_strength=pedestal.tensile_strength or 0.23e6 * megapascals ** (2 / 3),
        fracture_energy=pedestal.fracture_energy or 10 * (20 * megapascals) ** (1 / 3),
        interlock_strength=interlock_strength(pedestal.concrete_strength),
    )


def tower_weight(pedestal: Pedestal) -> float:
    return TYPICAL_WEIGHT * pedestal.tower_radius**2 if pedestal.tower_weight is None else pedestal.tower_weight


@dataclass(frozen=True, eq=False)
class Layout:
    """Grid lines."""

    radii: Array
    angles: Array
    heights: Array


def layout(pedestal: Pedestal, concrete: Concrete) -> Layout:
    r, width, outer = pedestal.tower_radius, pedestal.anchor_plate_width, pedestal.outer_radius
    depth, top, refinement = pedestal.embedment, pedestal.total_height, pedestal.refinement
    process_zone = concrete.modulus * concrete.fracture_energy / concrete.tensile_strength**2
    level, size = top - depth, max(depth / (2 * LAYERS), min(depth / LAYERS, (outer - r) / 4, process_zone / 2))

    def graded(low: float, high: float, largest: float) -> Callable[[Array], Array]:
        return lambda x: np.clip(size + GROWTH * np.maximum(low - x, x - high), size, largest) / refinement

    breaks = [0, *(r + width * np.linspace(-0.5, 0.5, 5)), outer]
    half_base = pedestal.footprint / 2
    breaks += [edge for edge in (r - half_base, r + half_base) if np.abs(np.array(breaks) - edge).min() > width / 16]
    radii = divide(sorted(breaks), graded(r - depth / 2, r + 1.25 * depth, np.inf))
    heights = divide(
        [0, level - pedestal.anchor_plate_thickness, level, top], graded(level - depth / 8, level + depth / 3, 3 * size)
    )
    angles = np.linspace(0, np.pi, round(SECTORS * refinement) + 1)
    if (count := (len(radii) - 1) * (len(angles) - 1) * (len(heights) - 1)) > MAX_ELEMENTS:
        raise InputError(f"pedestal.refinement gives {count:,} elements, over the limit of {MAX_ELEMENTS:,}. Lower it.")
    return Layout(radii, angles, heights)


def build(pedestal: Pedestal, grid: Layout, concrete: Concrete) -> Solid:
    mesh = revolve(grid.radii, grid.angles, grid.heights)
    level = pedestal.total_height - pedestal.embedment
    corners = mesh.nodes[mesh.cells]
    radius, height = np.hypot(corners[..., 0], corners[..., 1]).mean(axis=1), corners[..., 2].mean(axis=1)
    in_ring = np.abs(radius - pedestal.tower_radius) < pedestal.anchor_plate_width / 2
    underside = level - pedestal.anchor_plate_thickness
    steel = in_ring & (height < level) & (height > underside)
    fixed = np.zeros(mesh.nodes.shape, dtype=bool)
    fixed[mesh.nodes[:, 2] == 0] = True
    fixed[np.abs(mesh.nodes[:, 1]) < 1e-9, 1] = True
    solid = Solid(mesh, concrete, fixed, _links(pedestal, grid, mesh, concrete), steel)
    solid.shear_per_load = 1 / pedestal.load_height
    if not pedestal.anchor_plate_bonded:
        below = in_ring & np.isclose(corners[:, -1, 2], underside)
        solid.points["nonlinear"][below] = 1
        solid.points["band"][below, 2] = np.ptp(corners[below, :, 2], axis=1)
        solid.points["crack_stiffness"][below, 2] = 0
    return solid


def _links(pedestal: Pedestal, grid: Layout, mesh: Mesh, concrete: Concrete) -> Array:
    """Two circles of bolts at the anchor plate's quarter points, and contacts under the base plate."""
    x, y, z = mesh.nodes.T
    radius, r, top = np.hypot(x, y), pedestal.tower_radius, pedestal.total_height
    arc = grid.angles[1] * np.where(np.abs(y) < 1e-9, 0.5, 1.0)
    on_circles = np.isclose(np.abs(radius - r), pedestal.anchor_plate_width / 4)
    held = np.flatnonzero(on_circles & np.isclose(z, top - pedestal.embedment))
    area = pedestal.bolts * pedestal.bolt_area / 2 * arc[held] / (2 * np.pi)
    anchors = bolts(held, x[held], BOLT_MODULUS * area / pedestal.embedment, pedestal.bolt_yield_strength * area)

    half_base = pedestal.footprint / 2
    first, last = (grid.radii[np.abs(grid.radii - edge).argmin()] for edge in (r - half_base, r + half_base))
    pressed = np.flatnonzero((radius > first - 1e-9) & (radius < last + 1e-9) & np.isclose(z, top))
    area = np.interp(radius[pressed], grid.radii, np.gradient(grid.radii)) * r * arc[pressed]
    penalty = 4 * concrete.modulus / (top - grid.heights[-2])  # It is four times as stiff as the element below.
    return np.concatenate([anchors, contacts(pressed, x[pressed], penalty * area)])


def lowest_period(solid: Solid) -> float:
    """Rayleigh's estimate, in steps, for the body stretching upward from its foot."""
    z = solid.mesh.nodes[:, 2]
    energy = solid.concrete.modulus * solid.elements["volume"].sum()
    return float(2 * np.pi * np.sqrt(solid.mass @ z**2 / energy))


def apply_dead_load(solid: Solid, pedestal: Pedestal, period: float) -> None:
    """Bring on the weights, and tighten the bolts until they hold their preload."""
    mass = solid.to_nodes(solid.elements["volume"] * np.where(solid.steel, STEEL_DENSITY, CONCRETE_DENSITY) / 8)
    links, is_bolt = solid.links, solid.links["is_bolt"] == 1
    for share in np.minimum(np.arange(1, 31) / 15, 1):
        solid.loads[:, 2] = -share * GRAVITY * mass
        solid.plate_weight = share * tower_weight(pedestal) / 2
        if pedestal.total_preload:
            missing = share * pedestal.total_preload / 2 - links["force"][is_bolt].sum()
            links["tightening"][is_bolt] += missing / links["stiffness"][is_bolt].sum()
        settle(solid, period, 0.2 if pedestal.total_preload else 0.07)  # A preload may crack the concrete.


def overturn(pedestal: Pedestal) -> tuple[Solid, LoadCurve]:
    """Turn the base plate past the peak. The curve's load is the moment on the half model."""
    concrete = concrete_of(pedestal)
    solid = build(pedestal, layout(pedestal, concrete), concrete)
    period = lowest_period(solid)
    apply_dead_load(solid, pedestal, period)
    return solid, load_past_peak(
        solid, period, _rough_rotation(pedestal, concrete), pedestal.max_rotation, pedestal.loading_rate
    )


def _rough_rotation(pedestal: Pedestal, concrete: Concrete) -> float:
    """The rotation at which the bolts pull with about the force that drives a crack; it only sets the pace."""
    r, depth = pedestal.tower_radius, pedestal.embedment
    ligament = min(1.0, 0.2 + 0.8 * (pedestal.outer_radius - r) / depth)
    line_load = 1.4 * ligament * np.sqrt(concrete.modulus * concrete.fracture_energy * depth)
    bolt_stiffness = BOLT_MODULUS * pedestal.bolts * pedestal.bolt_area / (2 * np.pi * r * depth)
    stretch = max(0.0, line_load - pedestal.total_preload / (2 * np.pi * r)) / bolt_stiffness
    return float(stretch + 4 * line_load / concrete.modulus) / (1.5 * r)
