"""Decks written and read back by openfast-io, which goes by position as OpenFAST does."""

import re

import numpy as np
import pytest

from simcore.io.readers.turbine import read_turbine
from simcore.notices import collect_warnings

reading = pytest.importorskip("openfast_io.FAST_reader", reason="openfast-io (the references extra) is absent")
writing = pytest.importorskip("openfast_io.FAST_writer", reason="openfast-io (the references extra) is absent")


class Inputs(dict):
    """A module's inputs, with `filler` for all that a test does not set."""

    def __init__(self, values, filler=0):
        super().__init__(values)
        self.filler = filler

    def __missing__(self, key):
        return False if re.search("DOF|Echo|Furling|SumPrint|TabDelim", key) else self.filler


def write_deck(folder, rng, beamdyn):
    def scattered(**values):
        return {name: (np.array(value) * rng.uniform(0.8, 1.2)).round(4).tolist() for name, value in values.items()}

    writer = writing.InputWriter_OpenFAST()
    writer.FAST_runDirectory, writer.FAST_namingOut = str(folder), "t"
    shapes = {name: [1.0, 0, 0, 0, 0] for name in ("TwFAM1Sh", "TwFAM2Sh", "TwSSM1Sh", "TwSSM2Sh")}
    shapes |= {name: [1.0, 0, 0, 0, 0] for name in ("BldFl1Sh", "BldFl2Sh", "BldEdgSh")}
    tuners = dict.fromkeys(("FAStTunr1", "FAStTunr2", "SSStTunr1", "SSStTunr2"), 1)
    diagonal = np.array([np.diag(rng.uniform(1, 2, 6)) for _ in range(3)])
    points = {"kp_xr": [0.0] * 3, "kp_yr": [0.0] * 3, "kp_zr": [0.0, 20.0, 50.0], "initial_twist": [12.0, 5.0, 0.0]}
    modules = {
        "Fst": {"CompElast": 1 + beamdyn, "CompSub": 1, "CompHydro": 1, "NRotors": 1, "MirrorRotor": [False]}
        | {"WtrDpth": 20, "WtrDens": 1025, "LinTimes": [0], "AbortLevel": "FATAL", "OutFmt": "G0"}
        | {f"BDBldFile({n})": "bd.dat" for n in (1, 2, 3)}
        | {f"{name}File": "unused" for name in ("Inflow", "Aero", "Servo", "SeaSt", "Hydro", "Mooring", "Ice", "Soil")},
        "ElastoDyn": {"NumBl": 3, "TowerBsHt": 10, "PtfmRefzt": 10, "PtfmPDOF": True, "FurlFile": "unused"}
        | {"OutFmt": "G0", "PreCone(1)": -3, "PreCone(2)": -3, "PreCone(3)": -3, "TipMass(2)": 7}
        | {f"BldFile{n}": "blade.dat" for n in (1, 2, 3)}
        | scattered(TipRad=50, HubRad=2, OverHang=-5, ShftTilt=-5, NacCMxn=2, NacCMzn=1.5, Twr2Shft=2, TowerHt=90)
        | scattered(HubMass=3e4, HubIner=1e5, NacMass=2e5, NacYIner=3e6, YawBrMass=2e4, PtfmMass=9e4, PtfmCMzt=7)
        | scattered(GenIner=500, GBRatio=90, DTTorSpr=8e8, DTTorDmp=6e6, RotSpeed=12),
        "ElastoDynTower": {"NTwInpSt": 3, "HtFract": [0, 0.4, 1], **shapes, **tuners}
        | scattered(TMassDen=[5e3, 4e3, 2e3], TwFAStif=[6e11, 3e11, 1e11], TwSSStif=[6e11, 3e11, 1e11])
        | scattered(AdjTwMa=1, AdjFASt=1, AdjSSSt=1, TwrFADmp1=1, TwrFADmp2=2, TwrSSDmp1=1, TwrSSDmp2=2),
        "ElastoDynBlade": {"NBlInpSt": 3, "BlFract": [0, 0.3, 1], **shapes}
        | scattered(StrcTwst=[13, 8, 0], BMassDen=[700, 300, 10], FlpStff=[2e10, 2e9, 1e6], EdgStff=[2e10, 4e9, 5e6])
        | scattered(AdjBlMs=1, AdjFlSt=1, AdjEdSt=1),
        "BeamDyn": {"member_total": 1, "kp_total": 3, "members": [points], "OutNd": ["1"], "OutFmt": "G0"},
        "BeamDynBlade": {"station_total": 3, "radial_stations": [0, 0.4, 1], "n_modes": 6, "zeta": [0.01] * 6}
        | {"beam_stiff": 1e9 * diagonal, "beam_inertia": 200 * diagonal[::-1]},
    }
    writer.fst_vt = {name: Inputs(values) for name, values in modules.items()} | {"outlist": reading.FstOutput}
    writer.fst_vt["SubDyn"] = Inputs(
        {"FEMMod": 3, "JDampings": 1.0, "RayleighDamp": [0, 0], "OutFmt": "G0", "OutSFmt": "A11", "SDdeltaT": 0.01}
        | {"NJoints": 2, "JointID": [1, 2], "JointZss": [-20.0, 10.0], "JointType": [1, 1]}
        | {f"Joint{name}": [0.0, 0.0] for name in ("Xss", "Yss", "DirX", "DirY", "DirZ", "Stiff")}
        | {"NReact": 1, "RJointID": [1], "Rct_SoilFile": ['""'], "NInterf": 1, "IJointID": [2], "TPID": [1]}
        | {f"{end}{way}{axis}ss": [1] for end in ("Rct", "Itf") for way in ("TD", "RD") for axis in "XYZ"}
        | {"NMembers": 1, "MemberID": [1], "MJointID1": [1], "MJointID2": [2], "MPropSetID1": [1], "MPropSetID2": [1]}
        | {"MType": [1], "M_COSMID": [-1], "M_Spin": [0.0], "NPropSetsCyl": 1, "PropSetID1": [1]}
        | scattered(YoungE1=[2e11], ShearG1=[8e10], MatDens1=[8000], XsecD=[6], XsecT=[0.06], JMass=[5e4])
        | {"NCmass": 1, "CMJointID": [2], "MCGZ": [-2.0]}
        | {name: [0.0] for name in ("JMXX", "JMYY", "JMZZ", "JMXY", "JMXZ", "JMYZ", "MCGX", "MCGY")}
        | dict.fromkeys(("GuyanDampSize", "NPropSetsRec", "NXPropSets", "NCablePropSets", "NRigidPropSets"), 0)
    )
    for part in ("ElastoDynTower", "ElastoDynBlade", "ElastoDyn", "BeamDyn", "SubDyn", "MainInput"):
        getattr(writer, f"write_{part}")()


def misspell(path, rng):
    """Change the label of a third of the lines, and of the columns in the tables."""
    lines = path.read_text().split("\n")
    for at, line in enumerate(lines[2:], 2):
        if "Out" in line or line.startswith(("END", "--", "==")):
            continue
        if re.match(r"\s*(HtFract|BlFract|PropSetID|CMJointID|kp_xr)", line):
            lines[at] = re.sub(r"\w+", lambda word: word[0] + "x" * (rng.random() < 0.5), line)
        elif rng.random() < 1 / 3:
            lines[at] = re.sub(r"^(\s*\S+\s+)[A-Za-z][\w()]*(?=\s+-)", r"\1" + rng.choice(["Other", ""]), line)
    path.write_text("\n".join(lines))


@pytest.mark.parametrize("seed", range(12))
def test_values_match_openfast_io_whatever_the_labels(tmp_path, seed):
    rng, beamdyn = np.random.default_rng(seed), seed % 2
    write_deck(tmp_path, rng, beamdyn)
    for path in sorted(tmp_path.iterdir()) if seed > 1 else ():
        misspell(path, rng)
    oracle = reading.InputReader_OpenFAST()
    oracle.FAST_directory = str(tmp_path)
    oracle.read_ElastoDyn(str(tmp_path / "t_ElastoDyn.dat"))
    oracle.read_ElastoDynTower(str(tmp_path / "t_ElastoDyn_tower.dat"))
    oracle.read_ElastoDynBlade(str(tmp_path / "blade.dat"))
    oracle.read_BeamDyn(str(tmp_path / "bd.dat"))
    oracle.read_SubDyn(str(tmp_path / "t_SubDyn.dat"))
    top, tower, pile = (oracle.fst_vt[name] for name in ("ElastoDyn", "ElastoDynTower", "SubDyn"))
    with collect_warnings() as warnings:
        turbine = read_turbine(tmp_path / "t.fst")
    assert not [warning for warning in warnings if "unknown" in warning]

    for key, column, factor in (
        ("mass_per_length", "TMassDen", "AdjTwMa"),
        ("bending_stiffness", "TwFAStif", "AdjFASt"),
        ("side_bending_stiffness", "TwSSStif", "AdjSSSt"),
    ):
        assert turbine.tower[key] == pytest.approx(np.multiply(tower[column], tower[factor]))
    assert turbine.tower["elevation"][-1] == pytest.approx(top["TowerHt"])
    assert turbine.damping["ratios"] == pytest.approx([tower["TwrFADmp1"] / 100, tower["TwrFADmp2"] / 100])
    assert [body.mass for body in turbine.bodies] == [top["NacMass"], top["YawBrMass"], top["HubMass"]]
    assert (turbine.bodies[0].x, turbine.bodies[0].z) == (top["NacCMxn"], top["NacCMzn"])

    assert (turbine.water_depth, turbine.pile["elevation"][0], turbine.pile["elevation"][-1]) == (20, *pile["JointZss"])
    assert (turbine.pile["diameter"][0], turbine.pile["thickness"][0]) == (pile["XsecD"][0], pile["XsecT"][0])
    points = [(point["elevation"], point["mass"]) for point in turbine.pile["point_masses"]]
    assert points == [(10 + pile["MCGZ"][0], pile["JMass"][0]), (top["PtfmCMzt"], top["PtfmMass"])]

    rotor, blade = turbine.structure, turbine.structure.blades[1]
    labels = {"hub_radius": "HubRad", "tilt_degrees": "ShftTilt", "overhang": "OverHang", "shaft_height": "Twr2Shft"}
    labels |= {"drivetrain_stiffness": "DTTorSpr", "drivetrain_damping": "DTTorDmp", "generator_inertia": "GenIner"}
    for name, label in (labels | {"gear_ratio": "GBRatio", "rpm": "RotSpeed"}).items():
        assert getattr(rotor, name) == top[label]
    assert (blade.cone_degrees, blade.tip_mass) == (top["PreCone(2)"], top["TipMass(2)"])
    if beamdyn:
        stiffness, inertia = (oracle.fst_vt["BeamDynBlade"][0][name] for name in ("beam_stiff", "beam_inertia"))
        expected = [[0, 20, 50], inertia[:, 0, 0], stiffness[:, 4, 4], stiffness[:, 3, 3], [12, 5, 0]]
    else:
        table = oracle.fst_vt["ElastoDynBlade"][0]
        factors = (("BMassDen", "AdjBlMs"), ("FlpStff", "AdjFlSt"), ("EdgStff", "AdjEdSt"))
        span = np.multiply(table["BlFract"], top["TipRad"] - top["HubRad"])
        expected = [span, *(np.multiply(table[name], table[factor]) for name, factor in factors), table["StrcTwst"]]
    read = [blade.span, blade.mass_per_length, blade.flap_stiffness, blade.edge_stiffness, blade.twist_degrees]
    assert np.array(read) == pytest.approx(np.array(expected))
