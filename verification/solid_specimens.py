"""Laboratory specimens built from the elements, laws and solver of the pedestal model."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from simcore.arrays import Array
from simcore.concrete.grid import Mesh, box, divide, revolve
from simcore.concrete.laws import Concrete, interlock_strength
from simcore.concrete.loading import LoadCurve, load_past_peak, settle
from simcore.concrete.pedestal import lowest_period
from simcore.concrete.plate import bolts, contacts
from simcore.concrete.solid import Solid

# What the pedestal model derives from F_c = 30 MPa.
C30 = Concrete(28e9, 0.17, 30e6, 2.221e6, 84.3, interlock_strength(30e6))

# Petersson, "Crack growth and development of fracture zones in plain concrete and similar materials", with the
# dimensions and properties of Code_Aster's test V6.03.166. The compressive strength is assumed, and hardly matters.
PETERSSON = Concrete(30e9, 0.2, 40e6, 3.3e6, 124.0, interlock_strength(40e6))
SPAN, DEPTH, WIDTH, NOTCH = 2.0, 0.2, 0.05, 0.1


def bar_energy(layers: int, across: int, concrete: Concrete = C30) -> float:
    """The work, per unit area, that breaks a bar 100 mm long. A waist of 4% makes it crack in the middle."""
    length, side = 0.1, np.linspace(0, 0.05, across + 1)
    mesh = box(side, side, np.linspace(0, length, layers + 1))
    nodes = mesh.nodes
    nodes[:, 0] *= np.where(np.abs(nodes[:, 2] - length / 2) < 0.6 * length / layers, 0.96, 1.0)
    x, y, z = nodes.T
    top = np.flatnonzero(np.isclose(z, length))
    grips = bolts(top, 1.0, concrete.modulus * side[1] ** 2 * layers / length)
    solid = Solid(mesh, concrete, np.column_stack([x == 0, y == 0, z == 0]), grips)
    period, final = lowest_period(solid), 5.5 * concrete.fracture_energy / concrete.tensile_strength
    history = [(0.0, 0.0)]
    for plate_motion in final * np.linspace(0, 1, 201)[1:] ** 2:
        solid.advance(steps := int(period), np.pi / period, (plate_motion - solid.plate_motion) / steps)
        settle(solid, period)  # Settling first keeps damping from doing any of the work.
        history.append((solid.load, solid.plate_motion))
    return float(np.trapezoid(*np.array(history).T) / (0.96 * side[-1] ** 2))


def notched_beam(layers: int, concrete: Concrete = PETERSSON) -> LoadCurve:
    """Three-point bending without self-weight, with this many elements over the ligament."""
    size = (DEPTH - NOTCH) / layers
    half = divide([size / 2, SPAN / 2], lambda x: np.minimum(size + 0.25 * x, 0.08))
    heights = divide([0, NOTCH, DEPTH], lambda z: size + 0.4 * np.maximum(0, NOTCH - z))
    mesh = box(np.concatenate([-half[::-1], half]), np.array([0, WIDTH]), heights)
    mesh = mesh.keeping((np.abs(mesh.centres[:, 0]) > size / 2) | (mesh.centres[:, 2] > NOTCH))
    x, y, z = mesh.nodes.T
    loaded = np.isclose(z, DEPTH) & (np.abs(x) < size)
    fixed = np.column_stack([loaded & (x < 0), y == 0, (z == 0) & np.isclose(np.abs(x), SPAN / 2)])
    solid = Solid(mesh, concrete, fixed, contacts(np.flatnonzero(loaded), -1.0, concrete.modulus * WIDTH / 10))
    stiffness = 24 * concrete.modulus * WIDTH * DEPTH**3 / 12 / SPAN**3  # the notch about halves it
    period = 2 * np.pi * np.sqrt(solid.mass @ np.cos(np.pi * x / SPAN) ** 2 / stiffness)
    return load_past_peak(solid, period, expected=0.5e-3, limit=2e-3)


def cohesive_beam_peak(concrete: Concrete = PETERSSON, layers: int = 40) -> float:
    """The same beam's peak by another method: one discrete cohesive crack, advanced node by node in an elastic beam."""
    compliance, areas = _ligament_compliance(concrete, layers)
    strength, unit = concrete.tensile_strength, concrete.fracture_energy / concrete.tensile_strength
    stiffness = np.linalg.inv(compliance[:-1, :-1])
    by_load = stiffness @ compliance[:-1, -1] / areas  # stresses are P × by_load − by_opening @ opening
    by_opening = stiffness / areas[:, None] / 2
    loads = []
    for tip in range(1, 3 * layers // 4):
        opening = np.zeros(tip)
        for _ in range(10):  # Repeat until each node is on the right branch of the bilinear law.
            tail = opening > 0.75 * unit
            slope, start = np.where(tail, 1 / 17, 1) * strength / unit, np.where(tail, 5 / 17, 1) * strength
            matrix = np.column_stack([np.eye(tip + 1, tip) * slope - by_opening[: tip + 1, :tip], by_load[: tip + 1]])
            *openings, load = np.linalg.solve(matrix, np.append(start, strength))
            opening = np.array(openings)
        loads.append(load)
    return float(max(loads))


def _ligament_compliance(concrete: Concrete, layers: int) -> tuple[Array, Array]:
    """Plane-stress displacements of half the beam: across the ligament and, last, under half of the load."""
    size, nu = (DEPTH - NOTCH) / layers, concrete.poisson
    xs = divide([0, SPAN / 2], lambda x: np.minimum(size + 0.05 * x, 0.02))
    zs = np.linspace(0, DEPTH, round(DEPTH / size) + 1)
    law = concrete.modulus / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    signs = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    entries = []
    for column, length in enumerate(np.diff(xs)):
        element = np.zeros((8, 8))
        for place in signs / np.sqrt(3):
            dx, dz = (signs * (1 + signs * place)[:, ::-1] / 2 / [length, size]).T
            strain = np.zeros((3, 8))
            strain[0, ::2], strain[1, 1::2], strain[2, ::2], strain[2, 1::2] = dx, dz, dz, dx
            element += strain.T @ law @ strain * length * size * WIDTH / 4
        for row in range(len(zs) - 1):
            corners = column * len(zs) + row + np.array([0, 1, len(zs), len(zs) + 1])
            unknowns = (2 * corners[:, None] + [0, 1]).ravel()
            entries.append((element.ravel(), np.repeat(unknowns, 8), np.tile(unknowns, 8)))
    held = np.array([2 * (len(zs) - 1), 2 * (len(xs) - 1) * len(zs) + 1])  # the top of the ligament, and the support
    entries.append((np.full(2, 1e6 * concrete.modulus), held, held))
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    # The top of the ligament is a hinge, so its next node is held as well and the crack never reaches it.
    ligament = 2 * np.arange(len(zs) - 1 - layers, len(zs) - 2)
    spring = coo_array(([1e6 * concrete.modulus], ([ligament[-1] + 2], [ligament[-1] + 2])), (rows.max() + 1,) * 2)
    forces = np.zeros((rows.max() + 1, len(ligament) + 1))
    forces[ligament, np.arange(len(ligament))] = 1
    forces[held[0] + 1, -1] = -0.5
    areas = np.append(0.5, np.ones(len(ligament) - 1)) * size * WIDTH
    return forces.T @ splu((coo_array((values, (rows, columns))) + spring).tocsc()).solve(forces), areas


def anchor_load(depth: float, layers: int = 16, concrete: Concrete = C30) -> float:
    """The pull-out load of a headed anchor, or NaN if no peak is found, from one sector of 32 around it.

    The head is 0.3 of the depth across. The slab is twice as thick as the depth, and held down twice as far out.
    Concrete over a real head is confined and bears many times F_c; Eq. 1 is uniaxial, so crushing is switched off.
    """
    size, head, angle = depth / layers, 0.15 * depth, np.pi / 16
    radii = divide([0, head, 2 * depth, 2.5 * depth, 3 * depth], lambda r: size + 0.2 * np.maximum(0, r - 1.5 * depth))
    heights = divide([0, depth - size, depth, 2 * depth], lambda z: size + 0.25 * np.maximum(0, 0.8 * depth - z))

    def inside(mesh: Mesh, top: float) -> Array:
        return (mesh.centres[:, 0] < head) & (np.abs(mesh.centres[:, 2] - top + size / 2) < 0.4 * size)

    mesh = revolve(radii, np.array([0, angle]), heights)
    mesh = mesh.keeping(~inside(mesh, depth - size))  # A gap keeps the head from sticking to the concrete below.
    x, y, z = mesh.nodes.T
    r = np.hypot(x, y)
    fixed = np.column_stack([r == 0, y == 0, np.isclose(z, 2 * depth) & (np.abs(r / depth - 2.25) < 0.2501)])
    pulled = np.flatnonzero(np.isclose(z, depth) & (r > 0) & (r < 1.001 * head))
    shank = bolts(pulled, 1.0, concrete.modulus * r[pulled] * angle)
    solid = Solid(mesh, concrete._replace(compressive_strength=1e12), fixed, shank, inside(mesh, depth))
    solid.rollers[y > 0] = (-np.sin(angle), np.cos(angle), 0)
    expected = 6 * empirical_anchor_load(depth, concrete.compressive_strength) / (concrete.modulus * depth)
    curve = load_past_peak(solid, 3 * lowest_period(solid), expected, limit=4 * expected, speed=1.5)
    return curve.peak * 2 * np.pi / angle if curve.passed_peak else float("nan")


def empirical_anchor_load(depth: float, strength: float) -> float:
    """The mean of cone tests, 16.8 √F_c h^1.5 in N, MPa and mm."""
    return float(16.8 * np.sqrt(strength / 1e6) * (1e3 * depth) ** 1.5)
