"""Whatever adds mass, stiffness or load to a deck is modelled, named in a warning, or refused by name."""

import numpy as np
import pytest

import simcore
from simcore import InputError, load_case
from simcore.io.readers.turbine import read_turbine
from simcore.notices import collect_warnings
from simcore.structure.chain import build_chain

DAMPING = {"damping": {"ratios": [0.01, 0.01]}}
WIND = {"wind": {"basic_speed": 34.0, "terrain": "II"}}
DAMPER = {"StC_DOF_MODE": 1, "StC_X_DOF": True, "StC_P_X": 0, "StC_P_Y": 0, "StC_P_Z": 45}
DAMPER |= {f"StC_{axis}_{part}": value for axis in "XYZ" for part, value in zip("MKC", (1000, 4000, 400), strict=True)}
TOWER_NODES = "2 NumTwrNds\nTwrElev TwrDiam TwrCd\n(m) (m) (-)\n10 6 {}\n100 4 {}\n"


def lines(**values):
    return "--- A FILE ---\nA title\n" + "".join(f"{value} {label} - text\n" for label, value in values.items())


def main(project, **values):
    defaults = {"CompHydro": 1, "CompSub": 1, "WtrDpth": 20, "EDFile": '"ed.dat"', "SubFile": '"sub.dat"'}
    project.write("hydro.dat", lines(WtrDpth='"default"'))
    project.write("m.fst", lines(**defaults | {"HydroFile": '"hydro.dat"'} | values))


def servo(project, device=DAMPER, **values):
    main(project, CompServo=1, ServoFile='"servo.dat"')
    project.write("servo.dat", lines(**values or {"NumTStC": 1, "TStCfiles": '"stc.dat"'}))
    project.write("stc.dat", lines(**device))


def aero(project, text="", polar="-180 0 1\n180 0 1\n", **switches):
    main(project, CompAero=2, AeroFile='"ad.dat"', **switches)
    project.write("ad.dat", '--\nx\n1 NumAFfiles\n"a.dat" AFNames\n"ab.dat" ADBlFile(1)\n' + text)
    project.write("ab.dat", "--\nx\n2 NumBlNds\nBlSpn BlTwist BlChord BlAFID\n0 12 4 1\n48 0 1 1\n")
    project.write("a.dat", "! An airfoil\n!\n2 NumAlf\n! Alpha Cl Cd\n" + polar)


def append(project, name, text):
    project.write(name, (project.folder / name).read_text() + text)


def on_land(project):
    project.edit("ed.dat", "10  TowerBsHt", "0  TowerBsHt")
    main(project, CompHydro=0, WtrDpth=0)


def said(case, text):
    return any(text in notice for notice in case.notices)


def frequencies(case):
    return 1 / simcore.modes(case).modes.periods


@pytest.mark.parametrize(
    ("folder", "first", "tower_mass", "depth"),
    [
        ("01-apparent-fixity", 0.2446, 237_098, 20),
        ("02-hydrodyn-depth", 0.2446, 237_098, 20),
        ("02b-seastate-depth", 0.278, 237_098, 20),
        ("04-tower-point-masses", 0.3107, 391_460, 0),
        ("07-shearg1", 0.278, 237_098, 20),
        ("12-land-footing-called-floating", 0.3197, 347_460, 0),
        ("13-stiff-dummy-member", 0.278, 237_098, 20),
        ("22-optional-line-missed", 0.3033, 347_460, 0),
    ],
)
def test_public_decks_against_a_separate_beam_model(shared, folder, first, tower_mass, depth):
    case = load_case(shared / "faults/decks" / folder / "case.toml")
    assert frequencies(case)[0] == pytest.approx(first, rel=0.001)
    assert (build_chain(case).tower_mass, case.foundation.water_depth) == pytest.approx((tower_mass, depth), rel=1e-4)


def test_other_public_decks(shared):
    def case(number):
        return load_case(next((shared / "faults/decks").glob(f"{number}-*/case.toml")))

    assert (case("03").foundation.water_depth, case("03").turbine.hub_height) == pytest.approx((0, 90))
    assert case("05").tower.drag is None
    assert case("06").turbine.rotor.radius[-1] == pytest.approx(103 / 2)
    assert case("08").turbine == case("09").turbine
    assert build_chain(case("11")).tower_mass == pytest.approx(237_000, rel=0.001)
    assert frequencies(case("07"))[0] < frequencies(case("14"))[0] < frequencies(case("23"))[0]
    assert (case("16").turbine.mass, len(case("16").turbine.rotor.polars)) == (pytest.approx(493, abs=0.5), 17)
    assert (case("17").turbine.control, case("17").turbine.rotor.pitch_degrees) == ("stall", 1.54)
    (damper,) = case("21").dampers
    assert (damper.elevation, damper.mass, damper.frequency) == pytest.approx((77.6, 2291.5, 0.1**0.5 / (2 * np.pi)))
    for number, message in (("19", "BeamDyn"), ("20", "FAST 7"), ("24", "tidal")):
        with pytest.raises(InputError, match=message):
            case(number)


def test_windio_and_elastodyn_give_the_same_rotor(shared):
    with collect_warnings():
        deck, *others = (
            read_turbine(shared / "turbines" / name).structure
            for name in ("iea15mw_rotor/main.fst", "windio2/IEA-15-240-RWT.yaml", "windio1/IEA-15-240-RWT.yaml")
        )
    for other in others:
        assert (other.tilt_degrees, other.overhang, other.shaft_height, other.hub_radius, other.rpm) == pytest.approx(
            (deck.tilt_degrees, deck.overhang, deck.shaft_height, deck.hub_radius, 7.56), rel=0.002
        )
        for name in ("mass_per_length", "flap_stiffness", "edge_stiffness", "twist_degrees"):
            ours, theirs = (np.interp(50, b.span, getattr(b, name)) for b in (other.blades[0], deck.blades[0]))
            assert ours == pytest.approx(theirs, rel=0.25)  # the files come from different section programs
    assert (others[0].drivetrain_stiffness, others[0].generator_inertia) == pytest.approx(
        (deck.drivetrain_stiffness, deck.generator_inertia), rel=0.001
    )


@pytest.mark.parametrize(
    ("switch", "value", "message"),
    [("MHK", 1, "tidal"), ("NRotors", 2, "multi-rotor"), ("CompElast", 3, "Simplified"), ("CompSub", 2, "ExtPtfm"),
     ("CompSub", 7, "CompSub is '7'"), ("ADAMSPrep", 1, "FAST 7")],
)  # fmt: skip
def test_refused_by_name(project, switch, value, message):
    main(project, **{switch: value})
    with pytest.raises(InputError, match=message):
        project.load("m.fst")


@pytest.mark.parametrize(
    ("file", "text", "name"),
    [
        ("m.fst", "1 CompIce", "CompIce"),
        ("m.fst", "1 CompSoil", "SoilDyn"),
        ("m.fst", "1 CompAero", "AeroFile"),
        ("m.fst", '1 CompServo\n"lost.dat" ServoFile', "lost.dat"),
        ("m.fst", "1200 WtrDens", "WtrDens"),
        ("hydro.dat", "2 NMGDepths", "marine growth"),
        ("hydro.dat", "1 NFillGroups", "NFillGroups"),
        ("hydro.dat", "1P30 WaveMod", "WaveMod"),
        ("hydro.dat", "0 0 0 0 0 0 AddCLin\n0 1e8 0 0 0 0", "AddCLin"),
        ("hydro.dat", "SimplCd SimplCdMG SimplCa\n(-) (-) (-)\n1 1 0.8", "SimplCa"),
        ("ed.dat", "3 PtfmCMxt", "PtfmCMxt"),
        ("ed.dat", "1e8 PtfmYIner", "PtfmYIner"),
        ("ed.dat", "1e7 GenIner", "GenIner"),
        ("ed.dat", "False TwFADOF1", "TwFADOF1"),
        ("ed.dat", "30 NacYaw", "NacYaw"),
    ],
)
def test_named_in_a_warning(project, file, text, name):
    main(project)
    assert project.load("m.fst", **DAMPING).notices == ()
    append(project, file, text + "\n")
    assert said(project.load("m.fst", **DAMPING), name)


def test_each_file_says_once_what_was_read(project):
    servo(project)
    names = [line.partition(":")[0] for line in project.load("m.fst").readings]
    assert sorted(names) == [
        "blade.dat",
        "ed.dat",
        "hydro.dat",
        "m.fst",
        "my tower.dat",
        "servo.dat",
        "stc.dat",
        "sub.dat",
    ]


MASSES = "0 TipMass(1)\n0 TipMass(2)\n0 TipMass(3)\n25600 HubMass\n0 HubIner\n0 GenIner\n1e5 NacMass\n7e5 NacYIner\n"
MASSES += "9000 YawBrMass\n0 PtfmMass\n0 PtfmRIner\n0 PtfmPIner\n0 PtfmYIner\n"


def with_mass_section(project, old, new):
    others = [line for line in project.files["ed.dat"].split("\n") if "Mass" not in line and "Iner" not in line]
    project.write("ed.dat", "\n".join(others) + "---- MASS AND INERTIA ----\n" + MASSES.replace(old, new))


@pytest.mark.parametrize("line", ["9000 0 YawBrMass", "9000 YawBearing", "9000", "9000 NacMass", "9000, YawBrMass:"])
def test_a_line_is_read_by_its_position(project, line):
    with_mass_section(project, "9000 YawBrMass", line)
    assert project.load("ed.dat").turbine.mass == pytest.approx(149_000)


def test_lines_that_fit_no_position(project):
    with_mass_section(project, "9000 YawBrMass", "9000 Yaw\n10 Bearing")
    with pytest.raises(InputError, match="no YawBrMass line"):
        project.load("ed.dat")
    with_mass_section(project, "9000 YawBrMass\n", "")
    assert said(project.load("ed.dat"), "no YawBrMass line")
    with_mass_section(project, "9000 YawBrMass", "9000 YawBrMass\n500 CraneMass")
    assert said(project.load("ed.dat"), "CraneMass")
    with_mass_section(project, "7e5 NacYIner\n9000 YawBrMass", "7e5 YawBrMass\n9000 NacYIner")
    assert project.load("ed.dat").turbine.mass == pytest.approx(149_000)


def test_the_file_that_rules_the_water(project):
    main(project, WtrDpth=12, MSL2SWL=1, CompSeaSt=1, SeaStFile='"sea.dat"')
    project.write("sea.dat", lines(WtrDpth=15, MSL2SWL='"default"'))
    case = project.load("m.fst")
    assert (case.foundation.water_depth, case.tower.elevation[0], case.substructure.elevation[0]) == (16, 25, -5)
    assert project.load("m.fst", foundation={"water_depth": 16}).tower == case.tower
    main(project, CompHydro=0)
    dry = project.load("m.fst")
    assert (dry.foundation.water_depth, dry.tower.elevation[0], said(dry, "CompHydro 0")) == (0, 30, True)


def test_apparent_fixity_is_a_longer_pile(project):
    main(project, CompHydro=0, WtrDpth=20)
    whole = project.load("m.fst")
    main(project, CompHydro=0, WtrDpth=5)
    case = project.load("m.fst")
    assert (case.substructure.elevation[0], said(case, "15 m below the seabed")) == (-15, True)
    assert frequencies(case)[:2] == pytest.approx(frequencies(whole)[:2])
    assert project.load("m.fst", foundation={"type": "monopile"}).foundation.embedment == 15


def test_a_pile_on_land(project):
    on_land(project)
    project.edit("sub.dat", "7 0 0 10", "7 0 0 0")
    project.edit("ed.dat", "10  PtfmCMzt", "-1  PtfmCMzt")
    case = project.load("m.fst")
    assert (case.foundation.water_depth, case.substructure.elevation[0], case.tower.elevation[0]) == (0, -20, 0)
    in_soil = project.load("m.fst", foundation={"type": "monopile"})
    assert (in_soil.substructure, in_soil.foundation.embedment, in_soil.tower.elevation[0]) == (None, 20, 0)


def test_a_footing_on_land(project):
    on_land(project)
    project.edit("m.fst", "1 CompSub", "2 CompSub")
    project.edit("ed.dat", "10  PtfmCMzt", "-1  PtfmCMzt")
    assert said(project.load("m.fst"), "ExtPtfm")
    assert project.load("m.fst", foundation={"type": "sway-rocking", "width": 15}).foundation.mass == 50_000


def test_rigid_links_and_solid_sections(project):
    main(project)
    project.edit("sub.dat", "7 0 0 10", "7 0 0 8")
    bridged = project.load("m.fst")
    project.edit("sub.dat", "3 NJoints", "4 NJoints")
    project.edit("sub.dat", "7 0 0 8", "7 0 0 8\n8 0 0 10")
    project.edit("sub.dat", "2 NMembers", "3 NMembers")
    project.edit("sub.dat", "COSMID\n1 7 6 2 2\n2 5 6 1 1", "MType\n1 7 6 2 2 1\n2 5 6 1 1 1c\n3 7 8 9 9 3")
    append(project, "sub.dat", "1 NRigidPropSets\nPropSetID MatDens\n9 500\n")
    linked = project.load("m.fst")
    assert build_chain(linked).mass.sum() - build_chain(bridged).mass.sum() == pytest.approx(1000, abs=0.01)
    beam = 2.1e11 * np.pi / 64 * (6**4 - 5.9**4)
    for case in (bridged, linked):
        assert np.interp([27, 29], case.substructure.elevation, case.substructure.bending_stiffness) == pytest.approx(
            [beam, 1000 * beam]
        )
    project.edit("sub.dat", "6 0.07", "6 -1")
    assert project.load("m.fst").substructure.thickness[0] == 3
    project.edit("sub.dat", "9 9 3", "9 9 5")
    with pytest.raises(InputError, match="a spring"):
        project.load("m.fst")


def test_a_tower_in_subdyn(project):
    main(project)
    project.edit("sub.dat", "7 0 0 10", "7 0 0 99.5")
    project.edit("sub.dat", "6 0 0 -5", "6 0 0 12")
    project.edit("ed.dat", "10  TowerBsHt", "99.5  TowerBsHt")
    case = project.load("m.fst", **DAMPING)
    assert (case.tower.elevation, case.turbine.hub_height, case.turbine.mass_height) == ((32, 119.5), 122, 122)
    assert build_chain(case).tower_mass == pytest.approx(7850 * np.pi * 5.95 * 0.05 * 87.5 + 0.5 * 4400)


def test_masses_on_the_tower(project):
    append(project, "parts/my tower.dat", "2 NTwCMass\nTwCMassHtFract TwCMass\n(-) (kg)\n0.5 8000\n1 0\n")
    project.edit("ed.dat", "10  PtfmCMzt", "13  PtfmCMzt")
    case = project.load("ed.dat")
    assert [(point.elevation, point.mass) for point in case.tower.point_masses] == [(75, 8000), (33, 50_000)]
    assert said(case, "50,000 kg is fixed to the pile")


@pytest.mark.parametrize("centre", ["7, 0, 2 BoomCM_n", "7 BoomCMxn\n0 BoomCMyn\n2 BoomCMzn"])
def test_a_tail_boom(project, centre):
    before = project.load("ed.dat").turbine
    append(project, "ed.dat", 'True Furling\n"furl.dat" FurlFile\n')
    furl = lines(RFrlMass=0, BoomMass=1e4, TFinMass=0, TFrlIner=3e5, TFrlSkew=0, TFrlTilt=90, TFrlPnt_n="2,0,0")
    project.write("furl.dat", furl + centre)
    after = project.load("ed.dat").turbine
    assert (after.mass, after.eccentricity) == pytest.approx((150_000, 7 / 15), abs=1e-3)
    assert after.yaw_inertia - before.yaw_inertia == pytest.approx(3e5 - 1e4 * 5**2 + 14 / 15 * 1e4 * 7**2)


def test_beamdyn_blades(project):
    main(project, CompElast=2, **{f"BDBldFile({number})": '"bd.dat"' for number in (1, 2, 3)})
    assert said(project.load("m.fst"), "in place of BeamDyn's file")
    points = "1 3 - member\nkp_xr kp_yr kp_zr initial_twist\n(m) (m) (m) (deg)\n0 0 0 9\n0 0 9 5\n0 0 48 0\n"
    project.write("bd.dat", lines(kp_total=3) + points + '"sections.dat" BldFile\n')
    matrix = "".join(" ".join(map(str, row)) + "\n" for row in 150 * np.eye(6))
    stations = "".join(f"{at}\n{matrix}\n{matrix}\n" for at in (0, 1))
    project.write("sections.dat", lines(station_total=2) + "0 0 0 0 0 0\n" + stations)
    assert project.load("m.fst").turbine.mass == pytest.approx(125_600 + 3 * 150 * 48)
    project.edit("sections.dat", "2 station_total", "3 station_total")
    with pytest.raises(InputError, match="station_total"):
        project.load("m.fst")


def test_dampers_keep_their_place(project):
    servo(project, DAMPER | {"StC_Y_DOF": True})
    fore_aft, side = project.load("m.fst").dampers
    assert (fore_aft.elevation, fore_aft.frequency, fore_aft.damping) == pytest.approx((75, 1 / np.pi, 0.1))
    assert (fore_aft.direction, side.direction) == ("fore-aft", "side-to-side")
    assert project.load("m.fst", tower={"elevation": [30, 140]}).dampers[0].elevation == 85
    assert project.load("m.fst", dampers=[]).dampers == ()
    old = {key.replace("StC", "TMD"): value for key, value in DAMPER.items()}
    servo(project, old | {"TMD_DOF_MODE": 2, "TMD_XY_M": 4000, "TMD_P_Z": 1}, CompNTMD=True, NTMDfile='"stc.dat"')
    (damper,) = project.load("m.fst").dampers
    assert (damper.elevation, damper.mass, damper.direction) == (121, 4000, "both")
    servo(project, DAMPER | {"StC_DOF_MODE": 3, "StC_Omni_M": 3000})
    assert [(damper.mass, damper.direction) for damper in project.load("m.fst").dampers] == [(3000, "both")]
    servo(project, DAMPER | {"StC_P_Z": 5}, NumNStC=2, NStCfiles='"stc.dat" "stc.dat"')
    assert [damper.elevation for damper in project.load("m.fst").dampers] == [122, 122]


@pytest.mark.parametrize(
    ("change", "name", "dampers", "fixed"),
    [({"StC_DOF_MODE": 3}, "liquid column", 0, 0), ({"Use_F_TBL": True}, "Use_F_TBL", 0, 1),
     ({"StC_Z_DOF": True}, "vertically", 1, 1), ({"StC_CMODE": 1}, "passive", 1, 0),
     ({"StC_X_KS": 1e6}, "stops", 1, 0)],
)  # fmt: skip
def test_other_devices_are_named(project, change, name, dampers, fixed):
    servo(project, DAMPER | change)
    case = project.load("m.fst")
    assert (said(case, name), len(case.dampers), len(case.tower.point_masses)) == (True, dampers, fixed)


def test_how_the_blades_park(project):
    def parked(**turbine):
        read = project.load("m.fst", turbine=turbine).turbine
        return read.control, read.rotor.pitch_degrees

    aero(project, TOWER_NODES.format(1, 1))
    assert said(project.load("m.fst", **WIND), "assumed to feather")
    aero(project, TOWER_NODES.format(1, 1), CompServo=1, ServoFile='"servo.dat"')
    append(project, "ed.dat", "3 BlPitch(1)\n")
    project.write("servo.dat", lines(PCMode=0))
    assert (parked(), parked(control="pitch"), parked(rotor={"pitch_degrees": 8})) == (
        ("stall", 3),
        ("pitch", None),
        ("stall", 8),
    )
    for text in (lines(PCMode=5), lines(PCMode=0, TPitManS1=10, BlPitchF1=90)):
        project.write("servo.dat", text)
        assert parked() == ("pitch", None)


def test_aerodyn_drag(project):
    nacelle = "True NacelleDrag\n20, 50, 40 NacArea\n0.5, 1, 1 NacCd\nTrue TFinAero\n"
    aero(project, nacelle + TOWER_NODES.format(0, 0), polar="-180 0 -0.02\n180 0 1\n")
    case = project.load("m.fst")
    assert (case.tower.drag, case.tower.diameter, case.turbine.rotor.polars[0].drag) == (None, (6, 4), (0, 1))
    assert (case.turbine.nacelle.area, case.turbine.nacelle.side_area, case.turbine.nacelle.drag) == (20, 100, 0.5)
    assert all(said(case, name) for name in ("TwrCd is 0", "TFinAero", "-0.02"))
    aero(project, "3 InCol_Cl\n2 InCol_Cd\n" + TOWER_NODES.format(1, 0.5), polar="-180 1.5 0\n180 1.5 0\n")
    case = project.load("m.fst")
    assert (case.tower.drag, case.turbine.rotor.polars[0].drag) == (0.8, (1.5, 1.5))


def test_windio_assembly_scales_rotor_and_tower(project):
    project.edit("t.yaml", "hub_height: 102.0", "hub_height: 112.0, rotor_diameter: 80")
    case = project.load("t.yaml")
    assert (case.tower.elevation, case.turbine.hub_height, case.turbine.rotor.radius) == ((30, 130), 132, (2, 40))
    assert case.turbine.mass == pytest.approx(125_600 + 3 * 100 * 38)


NACELLE = "    elastic_properties: {mass: 1e5, inertia: [1e5, 2e5, 3e5, 0, 0, 0], location: [2, 0, 2]}"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("25600, inertia: [0, 0, 0], location: [0, 0, 0]", "25600"),
        ("elastic_properties: {mass: 25600, inertia: [0, 0, 0], location: [0, 0, 0]}", "hub_system_mass_user: 25600"),
        (NACELLE, "  nacelle:\n    drivetrain:\n  " + NACELLE.replace("properties", "properties_mb")),
        (NACELLE, "  nacelle:\n" + NACELLE.replace("mass", "above_yaw_mass").replace("location", "center_mass")),
        ("inertia: [1e5, 2e5, 3e5, 0, 0, 0]", "inertia_tt: [5e5, 1e6, 7e5, 0, -4e5, 0]"),
    ],
)
def test_windio_layouts_of_hub_and_nacelle(project, old, new):
    expected = project.load("t.yaml").turbine
    project.edit("t.yaml", old, new)
    assert project.load("t.yaml").turbine == expected


def test_windio_inertia_in_the_order_of_an_upper_triangle(project):
    project.edit("t.yaml", "[1e5, 2e5, 3e5, 0, 0, 0]", "[0, 0, 3e5]")
    expected = project.load("t.yaml").turbine
    project.edit("t.yaml", "[0, 0, 3e5]", "[0, 0, 0, 0, 0, 3e5]")
    assert project.load("t.yaml").turbine == expected
