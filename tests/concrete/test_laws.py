"""Each law against its equation, through one element of the compiled model."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from simcore.concrete.grid import box
from simcore.concrete.plate import bolts, contacts
from simcore.concrete.solid import Solid
from verification import solid_specimens as specimens

C30, SIDE = specimens.C30, 0.1
E, FC, FT, GF = C30.modulus, C30.compressive_strength, C30.tensile_strength, C30.fracture_energy
PEAK_STRAIN = 2 * FC / E


class Cube:
    """Strains are imposed along `held` axes; the other faces are free."""

    def __init__(self, held="xyz", side=SIDE, concrete=C30, links=None):
        mesh = box(*[np.array([0, side])] * 3)
        self.held = np.array([axis in held for axis in "xyz"])
        self.solid = Solid(mesh, concrete, self.held | (mesh.nodes == 0), links)
        self.gradient, self.work = np.zeros((3, 3)), 0.0

    def to(self, gradient, steps=200):
        stress = self.solid.snapshot().stress[0]
        change = (gradient - self.gradient) / steps
        for step in np.linspace(self.gradient, gradient, steps + 1)[1:]:
            self.solid.displacement[:, self.held] = (self.solid.mesh.nodes @ step.T)[:, self.held]
            self.solid.advance(40, 0.5)
            before, stress = stress, self.solid.snapshot().stress[0]
            self.work += ((before + stress)[[[0, 5, 4], [5, 1, 3], [4, 3, 2]]] * change).sum() / 2
        self.gradient = np.array(gradient)
        return stress

    def axial(self, strain, across=0.0):
        return self.to(np.diag([across, 0, strain]))[2]


def equation_1(strain, largest):
    stiffness = np.exp(-0.73 * largest * (1 - np.exp(-1.25 * largest)))
    return 2 * stiffness * (strain - largest + 20 / 7 * (1 - np.exp(-0.35 * largest)))


def test_compression_follows_equation_1_and_unloads_to_its_plastic_strain():
    cube, largest = Cube("z"), 0
    for strain in (0.3, 1.0, 0.5, 0.2, 0.9, 1.5, 0.8, 3.0):
        largest = max(largest, strain)
        assert -cube.axial(-strain * PEAK_STRAIN) / FC == pytest.approx(equation_1(strain, largest), abs=0.003)


def test_tension_softens_with_crack_width_unloads_to_the_origin_and_closes():
    cube = Cube("z")
    assert cube.axial(0.99 * FT / E) == pytest.approx(0.99 * FT, rel=1e-3)
    for opening, share in ((0.3, 0.7), (0.75, 0.25), (2.875, 0.125)):
        strain = share * FT / E + opening * GF / FT / SIDE
        assert cube.axial(strain) == pytest.approx(share * FT, rel=2e-3)
        assert cube.solid.snapshot().crack_width[0] == pytest.approx(opening * GF / FT, rel=2e-3)
        assert cube.axial(strain / 2) == pytest.approx(share * FT / 2, rel=2e-3)
        assert cube.axial(-2e-5) == pytest.approx(-2e-5 * E, rel=0.01)
    assert cube.axial(5.01 * GF / FT / SIDE) == 0


@pytest.mark.parametrize("side", [0.01, 0.1, 1.0])
def test_an_element_of_any_size_dissipates_the_fracture_energy(side):
    cube = Cube("z", side)
    cube.to(np.diag([0, 0, 2 * FT / E]))
    cube.to(np.diag([0, 0, 9 * GF / FT / side]), steps=600)
    assert cube.work * side == pytest.approx(GF, rel=0.01)


def test_crushing_lowers_the_tensile_strength_by_the_cube_of_its_stiffness():
    cube = Cube("z")
    cube.axial(-PEAK_STRAIN)
    plastic = (1 - 20 / 7 * (1 - np.exp(-0.35))) * PEAK_STRAIN
    cube.axial(-plastic)
    strongest = max(cube.to(np.diag([0, 0, strain - plastic]), 1)[2] for strain in np.linspace(0, FT / E / 2, 300))
    assert strongest == pytest.approx(np.exp(-0.73 * (1 - np.exp(-1.25))) ** 3 * FT, rel=0.02)


@pytest.mark.parametrize(("crack_strain", "omega"), [(0.003, 0.8), (0.007, 0.6)])
def test_a_crack_weakens_compression_along_it(crack_strain, omega):
    cube = Cube("xz", concrete=C30._replace(poisson=0.0, fracture_energy=1e4))
    cube.axial(0, across=crack_strain + FT / E)
    assert -cube.axial(-PEAK_STRAIN, across=crack_strain + FT / E) == pytest.approx(
        omega * equation_1(1, 1) * FC, rel=0.01
    )


def test_shear_across_a_crack_follows_equation_5_times_its_cohesion_and_unloads_elastically():
    cube = Cube(side=0.01, concrete=C30._replace(poisson=0.0))  # small, so that the crack is the softer part
    opening = 0.5 * GF / FT / 0.01
    gradient = np.diag([0, 0, opening + 0.5 * FT / E])
    cube.to(gradient)
    for beta in (0.1, 0.5, 1.0, 3.0):
        gradient[0, 2] = beta * opening
        shear = cube.to(gradient)[4]
        assert shear == pytest.approx(0.5 * 3.83e6 * 30 ** (1 / 3) * beta**2 / (1 + beta**2), rel=1e-3)
    gradient[0, 2] -= 1e-4
    assert cube.to(gradient)[4] == pytest.approx(shear - 1e-4 * E / 2, rel=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_a_crack_forms_across_the_largest_tension_in_any_direction(seed):
    normal = Rotation.random(random_state=seed).as_matrix()[0]
    cube = Cube()
    cube.to(2 * FT / E * np.outer(normal, normal))
    assert abs(cube.solid.snapshot().crack_normal[0] @ normal) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_closed_strain_cycles_create_no_energy(seed):
    corners = np.random.default_rng(seed).normal(0, 2e-4, (3, 3, 3))
    cube = Cube()
    for _ in range(3):
        cube.work = 0.0
        for gradient in (*corners, np.zeros((3, 3))):
            cube.to(gradient, 60)
        assert cube.work > -0.002 * FT * 2e-4


def link_force(solid, plate_motion):
    solid.advance(100, 0, (plate_motion - solid.plate_motion) / 100)
    return solid.load


def test_bolt_is_bilinear_unloads_elastically_and_goes_slack():
    solid = Cube(links=bolts(np.array([7]), 1.0, 1e8, 1e5)).solid
    path = {0.5e-3: 0.5e5, 3e-3: 1.02e5, 2.5e-3: 0.52e5, 1e-3: 0, 2.9e-3: 0.92e5, 4e-3: 1.03e5}
    assert [link_force(solid, plate_motion) for plate_motion in path] == pytest.approx(list(path.values()))


def test_contact_carries_compression_only():
    solid = Cube(links=contacts(np.array([7]), 1.0, 1e8)).solid
    assert [link_force(solid, plate_motion) for plate_motion in (-1e-3, 1e-3, -2e-3)] == pytest.approx([-1e5, 0, -2e5])


@pytest.mark.parametrize("mesh", [(3, 1), (9, 2), (15, 3)])
def test_bar_dissipates_the_fracture_energy(mesh):
    assert specimens.bar_energy(*mesh) == pytest.approx(GF, rel=0.01)


def test_notched_beam_agrees_with_a_discrete_cohesive_crack():
    curve = specimens.notched_beam(5)
    assert curve.passed_peak
    assert curve.peak == pytest.approx(specimens.cohesive_beam_peak(layers=20), rel=0.15)
