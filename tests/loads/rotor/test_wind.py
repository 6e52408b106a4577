"""The rotor's wind: Kaimal turbulence, TurbSim files, and how a kernel samples them."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.interpolate import RegularGridInterpolator

from simcore.errors import InputError
from simcore.loads.rotor import iec
from simcore.loads.rotor.inflow import Grid, inflow, profile_heights, wind_at
from simcore.loads.rotor.kaimal import fill_field, kaimal_grid
from simcore.loads.rotor.turbsim import read_turbsim
from simcore.numerics.compiled import kernel
from simcore.numerics.lanes import LANES, lane_array, store
from simcore.numerics.vectors import number, vector_at
from tests.loads.rotor.fields import write_bts


def test_the_standard_s_models_give_the_reference_runs_values():
    assert iec.normal_sigma(0.14, 12.0) == pytest.approx(2.044)
    assert iec.gust_amplitude(13.4, iec.normal_sigma(0.14, 13.4), 50.0, 126.0, 90.0) == pytest.approx(5.56177)
    assert iec.extreme_sigma(0.14, 8.0, 10.0) == pytest.approx(2.8)  # the term in the speed vanishes at 8 m/s


@pytest.fixture(scope="module")
def fields():
    grid = kaimal_grid(63.0, 90.0, 600.0)
    values = grid.empty(3)
    for member, field in enumerate(values):
        fill_field(field, grid, 12.0, 2.0, 90.0, 1, member)
    return grid, values[:, :-1]


def test_turbulence_has_the_variance_and_spectrum_asked_for(fields):
    grid, values = fields
    assert values.std(axis=(0, 1, 2, 3), dtype=float)[:3] == pytest.approx([2.0, 1.6, 1.0], rel=0.05)
    power = (np.abs(np.fft.rfft(values[..., 0], axis=1)) ** 2).mean(axis=(0, 2, 3))
    frequency = np.fft.rfftfreq(grid.times, grid.dt)
    shape = power[1:-1] * (1 + 6 * frequency[1:-1] * 340.2 / 12) ** (5 / 3)
    assert shape[30:90].mean() == pytest.approx(shape[600:].mean(), rel=0.05)


@pytest.mark.parametrize("apart", [1, 4])
def test_only_u_is_coherent_and_by_the_standard_s_law(fields, apart):
    grid, values = fields
    lines, frequency = np.fft.rfft(values, axis=1)[:, 20:40], np.fft.rfftfreq(grid.times, grid.dt)[20:40]
    cross = (lines[:, :, :, apart:] * lines[:, :, :, :-apart].conj()).real.mean(axis=(0, 2, 3))
    coherence = (cross[:, :3] / (np.abs(lines) ** 2).mean(axis=(0, 2, 3))[:, :3]).mean(axis=0)
    expected = np.exp(-12 * apart * 7.0 * np.hypot(frequency / 12, 0.12 / 340.2)).mean()
    assert coherence == pytest.approx([expected, 0.0, 0.0], abs=0.04)


@kernel
def _sample(wind, points, time, velocities):
    for at in range(len(points)):
        store(velocities, at, 0, wind_at(wind, vector_at(points, at, 0), time, number(10.0), 0.0))


def sampled(wind, points, time):
    velocities = lane_array(len(points), 1, 3)
    _sample(wind, np.ascontiguousarray(points[:, None]), time, velocities)
    return velocities[:, 0]


@given(st.floats(-180, 180), st.floats(-50, 50))
def test_a_kernel_samples_each_lane_s_field_as_scipy_does(yaw, time):
    random, grid = np.random.default_rng(3), Grid(12, 0.5, 5, 20.0, 4, 25.0, 10.0)
    values = grid.empty(LANES)
    values[:, :-1] = random.normal(size=values[:, :-1].shape)
    values[:, -1] = values[:, 0]
    points = random.uniform([-25, -25, 10], [25, 25, 85], (20, 3))
    (cos, sin) = (f(np.radians(yaw)) for f in (np.cos, np.sin))
    turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    x, y, z = turn @ points.T
    found = sampled(inflow(profile_heights(100.0) / 50, yaw, grid, values, 10.0), points, time)
    for lane in range(LANES):
        field = RegularGridInterpolator(
            (np.arange(13) / 2, 10 + 25 * np.arange(4), 20 * np.arange(-2, 3)), values[lane, ..., :3]
        )
        expected = field(np.column_stack(((time - x / 10) % 6, z, y))) + np.outer(z / 5, [1, 0, 0])
        assert found[..., lane] == pytest.approx(expected @ turn, abs=1e-4)


def test_a_point_that_is_not_a_number_reads_no_foreign_memory():
    grid = Grid(12, 0.5, 5, 20.0, 4, 25.0, 10.0)
    wind = inflow(np.ones(10), 0.0, grid, grid.empty(1), 10.0)
    along = sampled(wind, np.array([[np.nan] * 3, [1e300, -1e300, 1e300], [np.inf, 0.0, -np.inf]]), 0.0)[:, 0]
    assert (np.isnan(along) | (along == 10.0)).all()


@pytest.fixture
def small(tmp_path):
    velocities = np.random.default_rng(1).normal(size=(8, 3, 4, 3)) + np.array([10.0, 0.0, 0.0])
    tower = np.tile([[9.0, 0, 0], [7.0, 0, 0]], (8, 1, 1))
    return write_bts(tmp_path / "small.bts", velocities, spacing=10.0, bottom=20.0, speed=10.0, tower=tower), velocities


def test_a_file_is_read_back_with_its_tower_points(small):
    path, velocities = small
    field = read_turbsim(path)
    assert field.heights == pytest.approx([0, 10, 20, 30, 40])
    assert field.mean_speeds[:2] == pytest.approx([0.0, 7.0], abs=1e-3)
    whole = field.turbulence[0, :-1, ..., :3] + np.multiply.outer(field.mean_speeds[2:], [1, 0, 0])[:, None]
    assert whole == pytest.approx(velocities, abs=1e-3)


@given(st.integers(0, 69), st.binary(min_size=1, max_size=4), st.integers(0, 800))
def test_a_damaged_file_is_refused_or_read_as_finite_wind(small, place, noise, cut):
    content, damaged = small[0].read_bytes(), small[0].with_name(f"{place}-{noise.hex()}-{cut}.bts")
    damaged.write_bytes((content[:place] + noise + content[place + len(noise) :])[: cut if cut % 3 == 0 else None])
    try:
        field = read_turbsim(damaged)
    except InputError as error:
        assert error.source == str(damaged)
    else:
        assert np.isfinite(field.turbulence).all() and np.isfinite(field.mean_speeds).all()
