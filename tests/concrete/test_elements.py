import numpy as np
import pytest

from simcore.concrete.grid import box, revolve
from simcore.concrete.loading import settle
from simcore.concrete.solid import Solid
from verification.solid_specimens import C30

ELASTIC = C30._replace(compressive_strength=1e15, tensile_strength=1e15, fracture_energy=1e25)
E, NU = ELASTIC.modulus, ELASTIC.poisson


def distorted_cube(random):
    mesh = box(*[np.linspace(0, 1, 4)] * 3)
    boundary = ((mesh.nodes == 0) | (mesh.nodes == 1)).any(axis=1)
    mesh.nodes[:] += random.uniform(-0.08, 0.08, mesh.nodes.shape)
    return mesh, boundary


def half_cylinder(_):
    mesh = revolve(np.linspace(0, 1, 4), np.linspace(0, np.pi, 5), np.linspace(0, 1, 4))
    x, y, z = mesh.nodes.T
    return mesh, (y < 1e-9) | (np.hypot(x, y) > 0.99) | (z == 0) | (z == 1)


@pytest.mark.parametrize("shape", [distorted_cube, half_cylinder])
@pytest.mark.parametrize("seed", range(3))
def test_patch(shape, seed):
    random = np.random.default_rng(seed)
    mesh, boundary = shape(random)
    gradient = random.normal(0, 1e-4, (3, 3))
    solid = Solid(mesh, ELASTIC, np.repeat(boundary[:, None], 3, axis=1))
    solid.displacement[boundary] = mesh.nodes[boundary] @ gradient.T
    settle(solid, 40, 30)
    strain = (gradient + gradient.T) / 2
    stress = E / (1 + NU) * (strain + NU / (1 - 2 * NU) * np.trace(strain) * np.eye(3))
    np.testing.assert_allclose(solid.displacement, mesh.nodes @ gradient.T, atol=1e-14)
    np.testing.assert_allclose(solid.snapshot().stress - stress[[0, 1, 2, 1, 2, 0], [0, 1, 2, 2, 0, 1]], 0, atol=1e-3)


def tube_error(rings):
    """Against Lamé's thick tube under inner pressure, in plane strain."""
    inner, outer, angle, pressure = 1.0, 2.0, 0.01, 1e6
    mesh = revolve(np.linspace(inner, outer, rings + 1), np.array([0, angle]), np.array([0, 0.1]))
    x, y, _ = mesh.nodes.T
    r = np.hypot(x, y)
    solid = Solid(mesh, ELASTIC, np.column_stack([r < 0, y == 0, r > 0]))
    solid.rollers[y > 0] = (-np.sin(angle), np.cos(angle), 0)
    bore = np.isclose(r, inner)
    solid.loads[bore, :2] = pressure * angle * 0.1 / 4 * mesh.nodes[bore, :2]
    settle(solid, 1500, 6)
    exact = (1 + NU) * pressure * inner**2 / (E * (outer**2 - inner**2)) * ((1 - 2 * NU) * r + outer**2 / r)
    return np.abs(np.hypot(*solid.displacement[:, :2].T) / exact - 1).max()


def test_thick_tube_converges_at_second_order():
    coarse, fine = tube_error(4), tube_error(8)
    assert fine < 0.002
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.2)


def test_cantilever_one_element_deep_bends_as_a_beam():
    """Only the hourglass stiffness resists here."""
    length, side, load = 1.0, 0.1, 1e3
    mesh = box(np.linspace(0, length, 11), np.array([0, side]), np.array([0, side]))
    x = mesh.nodes[:, 0]
    solid = Solid(mesh, ELASTIC, np.repeat((x == 0)[:, None], 3, axis=1))
    solid.loads[x == length, 2] = load / 4
    settle(solid, 2000, 5)
    timoshenko = 4 * load * length**3 / (E * side**4) + 1.2 * load * length * 2 * (1 + NU) / (E * side**2)
    assert solid.displacement[x == length, 2] == pytest.approx(timoshenko, rel=0.01)


@pytest.mark.parametrize("shape", [distorted_cube, half_cylinder])
def test_stiffness_is_symmetric_and_stable_with_six_rigid_modes(shape):
    mesh, _ = shape(np.random.default_rng(0))
    solid = Solid(mesh, ELASTIC, np.ones(mesh.nodes.shape, dtype=bool))
    columns = []
    for unit in np.eye(mesh.nodes.size):
        solid.displacement[:] = 1e-6 * unit.reshape(-1, 3)
        solid.advance(1, 0)
        columns.append(-1e6 * solid.unbalanced.ravel())
    root = np.sqrt(np.repeat(solid.mass, 3))
    matrix = np.array(columns) / np.outer(root, root)
    np.testing.assert_allclose(matrix, matrix.T, atol=1e-12)
    squares = np.linalg.eigvalsh(matrix)
    assert (np.abs(squares) < 1e-10).sum() == 6
    assert squares[0] > -1e-10 and squares[-1] < 4
