"""The thin layer method against closed forms, published fits and an axisymmetric finite-element model."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import kv

from simcore.soil import thin_layers
from simcore.soil.column import Column
from simcore.soil.thin_layers import inner_soil, ring_flexibility, tube_impedance, wave_modes


def uniform(thicknesses, poisson, damping=0.0):
    """G = 1 and density 1, so Vs = 1."""
    one = np.ones(len(thicknesses) + 1)
    return Column(np.append(0.0, np.cumsum(thicknesses)), one, one, damping * one, poisson * one)


def growing(first, depth, factor=1.2):
    layers = [first]
    while sum(layers) < depth:
        layers.append(layers[-1] * factor)
    return np.array(layers) * depth / sum(layers)


def bedded(length, h, below, poisson, damping=0.0):
    return uniform([*[h] * round(length / h), *growing(h, below, 1.1)], poisson, damping)


def point_load(modes, source, receiver, r):
    """u_x along and across a unit horizontal load."""
    flexibility = ring_flexibility(modes, np.array([receiver, source]), np.array([r, 1e-6]))
    return flexibility[0, :2, 1, :2].sum(axis=1) / 2


def disk(column, rings, half_space):
    modes, radii = wave_modes(column, 0.0, half_space, column.thickness[-1]), np.arange(1, rings + 1) / rings
    flexibility = ring_flexibility(modes, np.zeros(rings, int), radii)
    sway = np.linalg.inv(flexibility[:, :2, :, :2].reshape(2 * rings, -1)).sum()
    return sway.real, (radii @ np.linalg.solve(flexibility[:, 2, :, 2], radii)).real


def rigid_body(impedance, depths):
    motion = np.zeros((len(depths), 2, 2))
    motion[:, 0, 0], motion[:, 0, 1], motion[:, 1, 1] = 1.0, depths, 1.0
    return np.einsum("iak,iajb,jbl->kl", motion, impedance, motion).real


def on_pile(soil, lengths, bending, shear=np.inf):
    """The head's impedance of a massless beam in `soil`."""
    matrix = soil.reshape(2 * len(soil), -1).copy()
    for index, h in enumerate(lengths):
        g = 12 * bending / (shear * h**2)
        rows = [[12, 6 * h, -12, 6 * h], [6 * h, (4 + g) * h**2, -6 * h, (2 - g) * h**2]]
        rows += [[-12, -6 * h, 12, -6 * h], [6 * h, (2 - g) * h**2, -6 * h, (4 + g) * h**2]]
        matrix[2 * index : 2 * index + 4, 2 * index : 2 * index + 4] += bending / (h**3 * (1 + g)) * np.array(rows)
    return np.linalg.inv(np.linalg.inv(matrix)[:2, :2])


@pytest.mark.parametrize(("per_wavelength", "error"), [(10, 0.0038), (20, 0.001), (40, 0.00025)])
def test_rayleigh_speed(per_wavelength, error):
    modes = wave_modes(uniform([1 / per_wavelength] * 3 * per_wavelength, 0.25), 2 * np.pi * 0.919402, "rigid")
    k = modes.wavenumbers[~modes.love]
    assert k.real[np.abs(k.imag) < 1e-3].max() == approx(2 * np.pi, rel=error)


def test_love_mode_of_a_stratum():
    modes = wave_modes(uniform([0.05] * 20, 0.3), 3.0, "rigid")
    assert modes.wavenumbers[modes.love].real.max() == approx(np.sqrt(9 - np.pi**2 / 4), rel=1.1e-4)


def mindlin(r, depth, nu):
    far = np.hypot(r, 2 * depth)
    corner = 4 * (1 - nu) * (1 - 2 * nu) / (far + 2 * depth)
    across = (3 - 4 * nu) / r + 1 / far + 2 * depth**2 / far**3 + corner
    along = 1 / r + r**2 * ((3 - 4 * nu) / far**3 - 6 * depth**2 / far**5 - corner / (far * (far + 2 * depth)))
    return np.array([across + along, across]) / (16 * np.pi * (1 - nu))


@pytest.mark.parametrize(("h", "nu", "error"), [(1.0, 0.3, 0.0085), (0.5, 0.3, 0.0017), (0.5, 0.49, 0.0015)])
def test_static_point_loads_of_cerruti_and_mindlin(h, nu, error):
    column = bedded(20, h, 100, nu)
    modes = wave_modes(column, 0.0, nearest=column.thickness[-1] / 3)
    for depth in (0, 5):
        node = round(depth / h)
        assert point_load(modes, node, node, 4.0).real == approx(mindlin(4.0, depth, nu), rel=error)


@pytest.mark.parametrize(("h", "error"), [(1.0, 0.02), (0.5, 0.0065)])
def test_dynamic_point_load_of_stokes(h, error):
    omega, mu = 2 * np.pi / 10, 1 + 0.1j
    modes = wave_modes(uniform([h] * round(80 / h), 0.3, 0.05), omega, nearest=1.0)
    s, ratio = 5j * omega / np.sqrt(mu), np.sqrt(0.4 / 1.4)
    shear_wave, pressure_wave = np.exp(-s), ratio**2 * np.exp(-s * ratio)
    psi = shear_wave * (1 + 1 / s + 1 / s**2) - pressure_wave * (1 / (s * ratio) + 1 / (s * ratio) ** 2)
    chi = shear_wave * (1 + 3 / s + 3 / s**2) - pressure_wave * (1 + 3 / (s * ratio) + 3 / (s * ratio) ** 2)
    found = point_load(modes, round(60 / h), round(63 / h), 4.0)[0]
    assert found == approx((psi - 0.64 * chi) / (20 * np.pi * mu), rel=error)


@pytest.mark.parametrize(
    ("rings", "sway", "rocking"), [(10, 0.0045, 0.043), (20, 0.0031, 0.03), (40, 0.003, 0.022), (80, 0.001, 0.011)]
)
def test_disk_on_a_half_space(rings, sway, rocking):
    found = disk(uniform(growing(1 / rings, 30), 1 / 3), rings, "matched")
    assert found[0] == approx(8 / (2 - 1 / 3), rel=sway)
    assert found[1] == approx(8 / (3 * (1 - 1 / 3)), rel=rocking)


def test_nearly_incompressible_soil_does_not_lock():
    sway, rocking = disk(uniform(growing(1 / 40, 30), 0.499), 40, "matched")
    assert (sway, rocking) == (approx(8 / 1.501, rel=0.005), approx(8 / (3 * 0.501), rel=0.03))


@pytest.mark.parametrize("depth", [2, 4, 8])
def test_disk_on_a_stratum_against_kausels_fit(depth):
    sway, rocking = disk(uniform(growing(1 / 40, depth, 1.15), 1 / 3), 40, "rigid")
    assert sway == approx(4.8 * (1 + 1 / (2 * depth)), rel=0.0075)
    assert rocking == approx(4 * (1 + 1 / (6 * depth)), rel=0.055)


def test_embedded_cylinder_against_kausel_and_elsabees_fit():
    modes = wave_modes(bedded(1, 0.05, 3, 1 / 3), 0.0, "rigid")
    nodes, radii = np.append(np.arange(21), [20] * 19), np.append(np.ones(21), np.arange(1, 20) / 20)
    motion = np.zeros((40, 3, 2))
    motion[:, :2, 0], motion[:, :2, 1], motion[:, 2, 1] = 1.0, (nodes[:, None] / 20 - 1), -radii
    motion = motion.reshape(120, 2)
    stiffness = motion.T @ np.linalg.solve(ring_flexibility(modes, nodes, radii).reshape(120, 120), motion)
    assert np.diag(stiffness).real == approx([11.81, 14.69], rel=0.075)


@pytest.mark.parametrize(("a0", "error"), [(0.5, 0.0065), (1.0, 0.0115)])
def test_plane_strain_of_novak(a0, error):
    mu = 1 + 0.1j
    s = 1j * a0 / np.sqrt(mu)
    p = s / np.sqrt(6)
    above = 4 * kv(1, p) * kv(1, s) + s * kv(1, p) * kv(0, s) + p * kv(0, p) * kv(1, s)
    below = p * kv(0, p) * kv(1, s) + s * kv(1, p) * kv(0, s) + p * s * kv(0, p) * kv(0, s)
    column, radii = uniform([0.5] * 84, 0.4, 0.05), np.ones(81)
    outer = tube_impedance(wave_modes(column, a0, nearest=1.0), radii) - inner_soil(column, a0, radii)
    assert outer[40, 0, :, 0].sum() / 0.5 == approx(np.pi * mu * s**2 * above / below, rel=error)
    assert outer[40, 1, :, 1].sum() / 0.5 == approx(np.pi * mu * (1 + s * kv(0, s) / kv(1, s)), rel=error)


def test_nothing_radiates_below_the_cut_off():
    def loss(fraction):
        total = tube_impedance(wave_modes(uniform([0.5] * 20, 0.4), fraction * np.pi / 20, "rigid"), np.ones(11))
        return np.tan(np.angle(total[:, 0, :, 0].sum()))

    assert loss(0.99) < 3e-5
    assert loss(1.01) > 0.2


@pytest.mark.parametrize(("h", "errors"), [(1.0, (0.01, 0.021, 0.032)), (0.25, (0.0025, 0.006, 0.0085))])
def test_rigid_tube_against_finite_elements(h, errors):
    column, count = bedded(10, h, 100, 0.3), round(10 / h) + 1
    impedance = tube_impedance(wave_modes(column, 0.0, nearest=column.thickness[-1] / 3), np.ones(count))
    found = rigid_body(impedance, column.boundaries[:count])
    assert np.all(np.abs(found[[0, 0, 1], [0, 1, 1]] / [33.47, 190.8, 1750] - 1) < errors)


def test_long_pile_against_the_fits_of_gazetas_and_randolph():
    column, radii, young = bedded(40, 0.5, 100, 0.4), np.ones(81), 2.8
    soil = tube_impedance(wave_modes(column, 0.0, nearest=column.thickness[-1] / 3), radii)
    head = on_pile(soil, [0.5] * 80, 999 * young * np.pi / 4).real
    gazetas = young * np.array([2 * 1000**0.21, 0.22 * 4 * 1000**0.5, 0.15 * 8 * 1000**0.75])
    assert head[[0, 0, 1], [0, 1, 1]] == approx(gazetas, rel=0.036)
    ratio = 1000 * young / 1.3
    randolph = np.array([0.27 * ratio ** (-1 / 7), 0.3 * ratio ** (-3 / 7), 0.8 * ratio ** (-5 / 7)]) / 1.3
    assert np.abs(np.linalg.inv(head)[[0, 0, 1], [0, 1, 1]]) == approx(randolph, rel=0.055)


def test_layered_pile_against_finite_elements(linear_case):
    from simcore.soil.profile import Profile

    modes = wave_modes(Profile(linear_case.soil).small_strain, 2 * np.pi * 1.7, "rigid")
    inertia, area = np.pi / 64 * (5.8**4 - 5.68**4), np.pi / 4 * (5.8**2 - 5.68**2)
    head = on_pile(tube_impedance(modes, np.full(28, 2.9)), np.ones(27), 205e9 * inertia, 205e9 / 2.6 * area / 2)
    assert head[[0, 0, 1], [0, 1, 1]] / 1e9 == approx([1.745 + 0.651j, 9.0 + 2.53j, 134.0 + 13.2j], rel=0.002)


@pytest.mark.parametrize("seed", range(5))
def test_any_soil_and_taper_is_reciprocal_and_dissipates(seed):
    random = np.random.default_rng(seed)
    column = Column(
        np.append(0, np.cumsum(random.uniform(0.1, 1.5, 20))),
        random.uniform(1500, 2200, 21),
        np.append(random.uniform(1e7, 3e8, 20), 5e9),
        random.uniform(0.01, 0.2, 21),
        random.uniform(0.2, 0.499, 21),
    )
    omega = 2 * np.pi * [0.01, 0.1, 1, 5, 25][seed]
    matrix = tube_impedance(wave_modes(column, omega), np.linspace(4, 3, 12)).reshape(24, 24)
    assert np.abs(matrix - matrix.T).max() < 1e-6 * np.abs(matrix).max()
    assert np.linalg.eigvalsh(matrix.imag).min() > 0


@pytest.mark.parametrize("half_space", ["matched", "dashpot", "rigid"])
@pytest.mark.parametrize("seed", range(3))
def test_modes_followed_from_a_near_frequency_give_the_dense_solver_s_impedance(monkeypatch, half_space, seed):
    random = np.random.default_rng(seed)
    density, vs, damping, poisson = random.uniform([1, 0.5, 0, 0.2], [2, 3, 0.1, 0.499], (16, 4)).T
    column = Column(np.append(0, random.uniform(0.05, 1, 15).cumsum()), density, density * vs**2, damping, poisson)
    near, dense = (wave_modes(column, omega, half_space, 1.0) for omega in (0.5, 0.55))
    monkeypatch.delattr(thin_layers, "_dense_roots")
    followed, radii = wave_modes(column, 0.55, half_space, 1.0, near.wavenumbers), np.linspace(1, 1.3, 7)
    expected = tube_impedance(dense, radii)
    assert tube_impedance(followed, radii) == approx(expected, abs=1e-7 * np.abs(expected).max())


@pytest.mark.parametrize("spoil", [np.ones_like, lambda k: k * np.nan, lambda k: np.append(k[1], k[1:])])
def test_bad_guesses_of_the_wavenumbers_only_cost_time(spoil):
    column, radii = bedded(2.0, 0.5, 5.0, 0.3, 0.02), np.ones(5)
    dense = wave_modes(column, 0.7)
    guessed = wave_modes(column, 0.7, guesses=spoil(dense.wavenumbers))
    assert tube_impedance(guessed, radii) == approx(tube_impedance(dense, radii), rel=1e-6, abs=1e-7)
