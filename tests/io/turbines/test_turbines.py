import numpy as np
import pytest

import simcore
from simcore import InputError, load_case
from simcore.structure.chain import build_chain

OC3 = "nrel5mw_oc3_monopile/NRELOffshrBsline5MW_OC3Monopile_ElastoDyn.dat"


def tower_mass(case):
    return build_chain(case).tower_mass


def first_frequency(case):
    return 1 / simcore.modes(case).modes.periods[0]


def test_nrel_5mw_from_elastodyn_and_bundled(shared, project):
    read, bundled = project.load(shared / "turbines/nrel5mw_land/ElastoDyn.dat"), load_case("nrel-5mw")
    for case in (read, bundled):
        assert tower_mass(case) == pytest.approx(347_460, rel=0.005)
        assert 0.31 < first_frequency(case) < 0.34
    for key in (
        "mass",
        "hub_height",
        "mass_height",
        "eccentricity",
        "rotary_inertia",
        "roll_inertia",
        "yaw_inertia",
        "roll_yaw_inertia",
    ):
        assert getattr(read.turbine, key) == pytest.approx(getattr(bundled.turbine, key), rel=0.01)
    assert read.substructure is None  # the deck has a platform mass, but the platform is locked
    assert read.turbine.rotor.radius[-1] == pytest.approx(63, abs=0.001)


def test_oc3_monopile(shared, project):
    case = project.load(shared / "turbines" / OC3)
    assert (case.substructure.elevation[-1], case.foundation.water_depth) == (30, 20)
    assert 0.27 < first_frequency(case) < 0.29  # other programs give 0.275 to 0.287 Hz


def test_iea_15mw_in_both_layouts_and_bundled(shared, project):
    old = project.load(shared / "turbines/windio1/IEA-15-240-RWT.yaml", turbine={"mass": 943_650})
    new = project.load(shared / "turbines/windio2/IEA-15-240-RWT.yaml")
    for case in (old, new, load_case("iea-15mw")):
        assert tower_mass(case) == pytest.approx(853_500, rel=0.001)
        assert (case.turbine.hub_height, case.foundation.water_depth) == (180, 30)
        assert case.turbine.mass == pytest.approx(943_650, rel=0.005)
        assert 0.17 < first_frequency(case.replace({"damping.ratios": [0.01, 0.01]})) < 0.19
    assert "foundation.water_depth" in new.notices[0]
    assert old.turbine.rotor.twist_degrees == pytest.approx(new.turbine.rotor.twist_degrees, abs=0.01)
    with pytest.raises(InputError, match=r"no mass for: nacelle, hub\. Add turbine\.mass"):
        project.load(shared / "turbines/windio1/IEA-15-240-RWT.yaml")


@pytest.mark.parametrize(("file", "own_roll", "own_nodding"), [("t.yaml", 1e5, 2e5), ("ed.dat", 0, 0)])
def test_rotor_and_nacelle_against_hand_sums(project, file, own_roll, own_nodding):
    case = project.load(file)
    spin = 3 * 100 * (50**3 - 2**3) / 3
    offsets = 40_000 * 5**2 + 100_000 * 2**2
    turbine = case.turbine
    assert (turbine.mass, turbine.eccentricity) == pytest.approx((140_000, 0), abs=1e-3)
    assert (turbine.hub_height, turbine.mass_height) == pytest.approx((122, 122))
    assert turbine.roll_inertia == pytest.approx(spin + own_roll)
    assert turbine.rotary_inertia == pytest.approx(spin / 2 + offsets + own_nodding)
    assert turbine.yaw_inertia == pytest.approx(spin / 2 + offsets + 3e5)
    assert (case.substructure.point_masses[-1].elevation, case.substructure.point_masses[-1].mass) == (30, 50_000)
    assert load_case(case).as_dict() == case.as_dict()


def test_tilt_and_cone_against_a_cloud_of_point_masses(project):
    project.edit("t.yaml", "cone_angle: 0", "cone_angle: 10")
    project.edit("t.yaml", "uptilt: 0", "uptilt: 20")
    cone, tilt, reach = np.radians(10), np.radians(20), np.linspace(2, 50, 4001)[1::2]
    upwind, up = np.array([-np.cos(tilt), 0, np.sin(tilt)]), np.array([np.sin(tilt), 0, np.cos(tilt)])
    blades = [
        np.array([-5, 0, 2])
        + np.outer(reach, np.sin(cone) * upwind + np.cos(cone) * (np.cos(a) * up + np.array([0, np.sin(a), 0])))
        for a in 0.4 + np.arange(3) * 2 * np.pi / 3
    ]
    points, masses = np.vstack([*blades, [-5, 0, 2], [2, 0, 2]]), np.r_[np.full(6000, 2.4), 25_600, 1e5]
    centre = masses @ points / masses.sum()
    x, y, z = masses @ (points - centre) ** 2
    turbine = project.load("t.yaml").turbine
    assert (turbine.eccentricity, turbine.mass_height) == pytest.approx((centre[0], 120 + centre[2]), abs=1e-5)
    inertias = (turbine.roll_inertia, turbine.rotary_inertia, turbine.yaw_inertia)
    assert inertias == pytest.approx((y + z + 1e5, x + z + 2e5, x + y + 3e5))
    product = -masses @ ((points - centre)[:, 0] * (points - centre)[:, 2])
    assert turbine.roll_yaw_inertia == pytest.approx(product)
    assert turbine.roll_nodding_inertia == turbine.nodding_yaw_inertia == 0
    lighter = project.load("t.yaml", turbine={"yaw_inertia": turbine.yaw_inertia / 4}).turbine
    assert lighter.roll_yaw_inertia == pytest.approx(product / 2)


def test_a_nacelle_to_one_side_couples_the_planes(project):
    project.edit("t.yaml", "3e5, 0, 0, 0], location: [2, 0, 2]", "3e5, 1e4, 2e4, 3e4], location: [2, 1.4, 2]")
    case = project.load("t.yaml")
    assert case.turbine.roll_nodding_inertia == pytest.approx(1e4 - 1e5 * 2 * 0.4 - 4e4 * 5 * 1.0)
    assert (case.turbine.roll_yaw_inertia, case.turbine.nodding_yaw_inertia) == pytest.approx((2e4, 0))
    assert any("1.00 m to one side" in notice for notice in case.notices)


@pytest.mark.parametrize(
    ("deck", "product"), [("nrel5mw_rotor", -1.28e6), ("iea15mw_rotor", -1.57e7 + 28_249 * 7.45 * 4.61)]
)
def test_roll_yaw_product_of_the_reference_turbines(shared, project, deck, product):
    """The reference figures are of blades, hub and nacelle; the 15 MW also has a yaw bearing on the tower top."""
    case = project.load(shared / "turbines" / deck / "ElastoDyn.dat")
    assert case.turbine.roll_yaw_inertia == pytest.approx(product, rel=0.02)


def test_elastodyn_factors_damping_and_subdyn_steps(project):
    case = project.load("ed.dat")
    assert tower_mass(case) == pytest.approx(1.1 * 4000 * 90)
    assert (case.tower.bending_stiffness, case.tower.side_bending_stiffness) == ((8e11, 2e11), (4e11, 1e11))
    assert (case.damping.ratios, case.damping.side_to_side) == ((0.01, 0.02), (0.01, 0.03))
    assert (case.substructure.elevation, case.substructure.thickness) == ((0, 15, 15, 30), (0.07, 0.07, 0.05, 0.05))
    assert project.load("ed.dat", damping={"ratios": [0.005, 0.005]}).damping.side_to_side is None


def test_an_fst_file_leads_to_subdyn_and_aerodyn(project):
    project.write("other.dat", project.files["sub.dat"].replace("0.07", "0.09"))
    with pytest.raises(InputError, match=r"several SubDyn.*substructure\.file"):
        project.load("ed.dat")
    assert project.load("ed.dat", substructure={"file": "other.dat"}).substructure.thickness[0] == 0.09
    project.write("m.fst", '--\nx\n2 CompAero\n1 CompSub\n"ed.dat" EDFile\n"ad.dat" AeroFile\n"other.dat" SubFile\n')
    project.write(
        "ad.dat",
        '--\nx\n2 NumAFfiles\n"a.csv" AFNames\n"b.csv"\n"ab.dat" ADBlFile(1)\n'
        "2 NumTwrNds\nTwrElev TwrDiam TwrCd\n(m) (m) (-)\n10 6 0.7\n100 4 0.7\n",
    )
    project.write("ab.dat", "--\nx\n2 NumBlNds\nBlSpn BlTwist BlChord BlAFID\n0 12 4 2\n48 0 1 1\n")
    project.write("a.csv", "angle,lift,drag\n-180,0,1\n180,0,1\n")
    project.write("b.csv", "angle,lift,drag\n-180,0,2\n180,0,2\n")
    for file in ("m.fst", "ed.dat"):
        case = project.load(file)
        assert (case.substructure.thickness[0], case.tower.diameter, case.tower.drag) == (0.09, (6, 4), 0.7)
        assert [(polar.radius, polar.drag[0]) for polar in case.turbine.rotor.polars] == [(2, 2), (50, 1)]


def test_walls_of_two_materials(project):
    wall = "        - {material: concrete, thickness: {grid: [0, 0.5], values: [0.3, 0.3]}}\n"
    project.edit("t.yaml", "  monopile:", wall + "  monopile:")
    steel, concrete = np.pi * (5 - 0.03) * 0.03 * 90 * 7800, np.pi * (5.5 - 0.06 - 0.3) * 0.3 * 45 * 2500
    assert tower_mass(project.load("t.yaml")) == pytest.approx(1.1 * (steel + concrete))


def tube_mass(diameter, thickness, length, density=1.1 * 7800):
    return np.pi * (diameter - thickness) * thickness * length * density


@pytest.mark.parametrize(
    ("file", "tower", "mass"),
    [
        ("t.yaml", {}, tube_mass(5, 0.03, 90)),
        ("t.yaml", {"thickness": 0.04}, tube_mass(5, 0.04, 90)),
        ("t.yaml", {"density": 7000}, tube_mass(5, 0.03, 90, 7000)),
        ("t.yaml", {"elevation": [30, 140]}, tube_mass(5, 0.03, 110)),
        ("t.yaml", {"elevation": [30, 75, 75, 120], "thickness": [0.04, 0.04, 0.02, 0.02]},
         tube_mass(5.5, 0.04, 45) + tube_mass(4.5, 0.02, 45)),
        ("t.yaml", {"mass": 400_000}, 400_000),
        ("ed.dat", {"diameter": [6, 4]}, 396_000),
        ("ed.dat", {"diameter": [6, 4], "thickness": [0.03, 0.03]}, tube_mass(5, 0.03, 90, 7850)),
        ("ed.dat", {"elevation": [30, 60, 130], "mass_per_length": [1000] * 3, "bending_stiffness": [1e11] * 3}, 1e5),
    ],
)  # fmt: skip
def test_keys_in_the_case_take_effect(project, file, tower, mass):
    case = project.load(file, tower=tower)
    assert tower_mass(case) == pytest.approx(mass)
    assert case.turbine.hub_height == case.tower.elevation[-1] + 2


@pytest.mark.parametrize("tower", [{"thickness": [0.03, 0.02]}, {"density": 8000}, {"youngs_modulus": 2e11}])
def test_a_key_that_the_file_would_mask_is_refused(project, tower):
    with pytest.raises(InputError, match="would have no effect"):
        project.load("ed.dat", tower=tower)


def test_the_seabed_and_the_buried_pile(project):
    case = project.load("t.yaml", foundation={"type": "monopile"})
    pile = case.foundation
    assert (pile.embedment, pile.diameter, pile.elevation, pile.water_depth) == (30, (6,), (-30, 0), 20)
    assert (*pile.thickness, *case.substructure.thickness) == pytest.approx((0.08, 0.065, 0.065, 0.05))
    deeper = project.load("t.yaml", foundation={"water_depth": 25})
    assert (deeper.tower.elevation[0], deeper.turbine.hub_height) == (35, 127)
    dry = project.load("t.yaml", foundation={"water_depth": 0})
    assert (dry.tower.elevation[0], dry.foundation.water_depth) == (30, 0)


def test_a_mass_in_the_case_stands_in_for_a_missing_one(project):
    assert "inertias still apply" in project.load("t.yaml", turbine={"mass": 0}).notices[0]
    project.edit("t.yaml", "mass: 1e5, ", "")
    case = project.load("t.yaml", turbine={"mass": 150_000})
    assert (case.turbine.mass, case.turbine.hub_height) == (150_000, 122)
    assert "turbine.rotary_inertia" in case.notices[0]


def test_faulty_aerodynamics_only_warn(project):
    project.edit("t.yaml", "values: [4, 1]", "values: [4]")
    case = project.load("t.yaml")
    assert case.turbine.rotor is None
    assert "only for wind" in case.notices[0]


BOMB = "components: 1\na0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("file", "edited", "old", "new", "message"),
    [
        ("t.yaml", "t.yaml", "  monopile:", "  floating_platform:", "floating"),
        ("t.yaml", "t.yaml", "  monopile:", "  jacket:", "lattice"),
        ("t.yaml", "t.yaml", "mass: 1e5", "mass: 0", r"nacelle\. Add turbine\.mass"),
        ("t.yaml", "t.yaml", "water_depth: 20", "air: 1", "no water depth.*water_depth"),
        ("t.yaml", "t.yaml", "[6, 4]", "[6, .nan]", r"outer_diameter\.values\[1\] must be a finite number"),
        ("t.yaml", "t.yaml", "name: steel", "name: iron", "no entry named 'steel'"),
        ("t.yaml", "t.yaml", "[0.03, 0.03]", "[30, 30]", "exceeds the radius"),
        ("t.yaml", "t.yaml", "materials:", BOMB + "materials:", "aliases"),
        ("t.yaml", "t.yaml", "materials:", "x: " + "[" * 100_000 + "\nmaterials:", "nest"),
        ("t.yaml", "t.yaml", "materials:", "x: !include t.yaml\nmaterials:", "includes itself"),
        ("ed.dat", "ed.dat", "10  PtfmCMzt", "-80  PtfmCMzt", "floating"),
        ("ed.dat", "sub.dat", "NJoints", "Nothing", "floating"),
        ("ed.dat", "sub.dat", "5 0 0 -20", "5 6 6 -20", "lattice"),
        ("sub.dat", "sub.dat", "5 0 0 -20", "5 6 6 -20", "lattice"),
        ("ed.dat", "sub.dat", "7 0 0 10", "7 0 0 8", "ends at 8 m"),
        ("ed.dat", "ed.dat", "1.0D5", "0", r"NacMass.*turbine\.mass"),
        ("ed.dat", "ed.dat", "blade.dat", "lost.dat", r"lost\.dat.*turbine\.mass"),
        ("ed.dat", "parts/my tower.dat", "2 NTw", "3 NTw", "line 3: NTwInpSt"),
        ("stations.csv", "stations.csv", "z", "z", r"tower\.file"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(project, file, edited, old, new, message):
    project.edit(edited, old, new)
    with pytest.raises(InputError, match=message):
        project.load(file)


def test_station_and_spectrum_tables(project):
    case = project.load(tower={"file": "stations.csv", "elements": 20}, earthquake={"file": "spectrum.csv"})
    assert (case.tower.file, case.tower.elevation, case.tower.elements) == (None, (0, 40, 80), 20)
    assert case.tower.thickness == pytest.approx((0.03, 0.025, 0.02))
    assert (case.tower.point_masses[0].elevation, case.tower.point_masses[0].mass) == (40, 3000)
    assert case.earthquake.accelerations[1] == pytest.approx(0.8 * 9.80665)
    project.edit("stations.csv", "40,5", "90,5")
    with pytest.raises(InputError, match="line 3: the elevation is out of order"):
        project.load(tower={"file": "stations.csv"})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp932"])
def test_case_files_as_people_save_them(project, encoding):
    text = 'name = "風車表"  # 塔の寸法\r\n[earthquake]\r\nspectrum = "JAPAN"\r\nsoil_type = "Bedrock"\r\n'
    project.write("c.toml", text.encode(encoding))
    case = load_case(project.folder / "c.toml")
    assert (case.name, case.earthquake.spectrum, case.earthquake.soil_type) == ("風車表", "japan", "bedrock")


def test_elastodyn_damping_is_explained_until_the_case_has_its_own(project):
    project.edit("parts/my tower.dat", "1.1 AdjTwMa", "2 TwFAM1Sh(2) - c\n-1 TwFAM1Sh(3) - c\n1.1 AdjTwMa")
    modal = 1.1 * 90 * (5000 * (4 / 5 - 4 / 6 + 1 / 7) - 2000 * (4 / 6 - 4 / 7 + 1 / 8))  # ∫ m (2x² − x³)² dz
    (notice,) = project.load("ed.dat").notices
    assert f"about {0.01 * (modal / (modal + 140_000)) ** 0.5:.2%}" in notice
    assert project.load("ed.dat", damping={"ratios": [0.01, 0.02]}).notices == ()
