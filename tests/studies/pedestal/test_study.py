import base64
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

import simcore
from simcore import published_pedestals, write_paraview
from simcore.concrete import pedestal as model
from simcore.concrete.loading import settle
from simcore.results.model import Quantity

COARSE = published_pedestals()[11][0].replace({"pedestal.refinement": 0.5})


def changed(**keys):
    return COARSE.replace({f"pedestal.{name}": value for name, value in keys.items()})


def peak(**keys):
    return simcore.pedestal(changed(**keys)).reference["moment_capacity"].value


@pytest.fixture(scope="module")
def result():
    return simcore.pedestal(COARSE, moment=15e6)


def loaded(**keys):
    pedestal = changed(**keys).pedestal
    concrete = model.concrete_of(pedestal)
    solid = model.build(pedestal, model.layout(pedestal, concrete), concrete)
    model.apply_dead_load(solid, pedestal, period := model.lowest_period(solid))
    return solid, period


def test_footing_carries_the_weights_the_moment_and_the_shear():
    solid, period = loaded(tower_weight=1e6, load_height=10.0)
    solid.advance(int(5 * period), 0.1, 1e-4 / (5 * period))
    settle(solid, period, 20)
    foot = solid.mesh.nodes[:, 2] == 0
    x, (sideways, _, upward) = solid.mesh.nodes[foot, 0], solid.unbalanced[foot].T
    height, radius = 1.15 * 1.26 + 0.06, 1.26 + 0.155 + 1.26
    mass = 2300 * np.pi * radius**2 * height + (7850 - 2300) * 2 * np.pi * 1.26 * 0.31 * 0.06
    assert -2 * upward.sum() == pytest.approx(1e6 + 9.80665 * mass, rel=0.015)  # the mesh is a polygon
    assert upward @ x == pytest.approx(solid.load * (1 + height / 10), rel=1e-3)
    assert -sideways.sum() == pytest.approx(solid.load / 10, rel=1e-3)


@pytest.mark.parametrize("weight", [0.0, 1e3, 2e6])
def test_base_plate_comes_to_rest_on_the_concrete(weight):
    solid, _ = loaded(tower_weight=weight)
    assert -2 * solid.links["force"].sum() == pytest.approx(weight, abs=1)


def test_bolts_hold_their_preload():
    solid, period = loaded(bolt_preload=150e3)
    settle(solid, period)
    assert 2 * solid.links["force"][solid.links["is_bolt"] == 1].sum() == pytest.approx(128 * 150e3, rel=0.005)


def test_case_12_fails_as_in_the_paper(result):
    """A level crack runs from the anchor plate to the side, at somewhat less than the published moment."""
    assert result.ok and not result.warnings
    assert 0.8 < result.reference["moment_capacity"].value / 26.19e6 < 1
    centres = result.arrays["nodes"].values[result.arrays["cells"].values].mean(axis=1)
    wide = result.arrays["final_crack_width"].values > 2e-4
    assert centres[wide, 0].max() > 2.4
    assert np.median(centres[wide, 2]) < 0.3
    assert np.median(np.abs(result.arrays["final_crack_normal"].values[wide, 2])) > 0.9


def test_peak_is_steady_under_a_finer_mesh_and_slower_loading(result):
    assert peak(refinement=0.7, loading_rate=0.5) == pytest.approx(result.reference["moment_capacity"].value, rel=0.06)


def test_similar_pedestals_scale_with_the_cube_of_size(result):
    """Doubling every length and G_f keeps all stresses, but for the concrete's own small weight."""
    lengths = dict.fromkeys(("tower_radius", "embedment", "edge_distance"), 2.52)
    steel = {"anchor_plate_width": 0.62, "anchor_plate_thickness": 0.12, "bolts": 512}
    double = peak(**lengths, **steel, load_height=132.0, fracture_energy=2 * 84.34)
    assert 1 < double / (8 * result.reference["moment_capacity"].value) < 1.05


def test_an_unbonded_plate_weakens_a_narrow_pedestal():
    narrow = {"edge_distance": 0.41, "tower_radius": 2.52}
    assert peak(**narrow, anchor_plate_bonded=False) < 0.97 * peak(**narrow)


@pytest.mark.parametrize("preload", [0.0, 0.3])
def test_fast_loading_gives_no_capacity(preload):
    fast = simcore.pedestal(changed(loading_rate=20, preload_ratio=preload))
    assert "too fast" in fast.failures[0]
    assert not fast.reference


def test_yielding_bolts_are_reported():
    assert any("bolts yield" in message for message in simcore.pedestal(changed(bolts=24)).warnings)


def test_no_peak_exits_1_without_a_capacity(cli):
    run = cli(
        "pedestal", "pedestal-2mw", "--json", "--set", "pedestal.max_rotation=2e-4", "--set", "pedestal.refinement=0.5"
    )
    assert run.status == 1
    assert "no peak" in run.err
    assert run.json["reference"] == {} and run.json["formulas"]["sano-ishihara"]["moment_capacity"]["error"] is None


def test_command_writes_the_report_and_paraview_files(cli, tmp_path):
    run = cli(
        "pedestal", "pedestal-2mw", "--json", "--moment", "50e6", "--set", "pedestal.refinement=0.5", "--out", "o"
    )
    reference = run.json["reference"]["moment_capacity"]["value"]
    formula = run.json["formulas"]["sano-ishihara"]["moment_capacity"]
    assert run.status == 0
    assert formula["error"] == pytest.approx(formula["value"] / reference - 1)
    assert run.json["utilisation"]["reference"] == pytest.approx(50e6 / reference)
    page = (tmp_path / "o" / "report.html").read_text()
    assert all(text in page for text in ("Moment and rotation", "Cracks at the peak", "no safety margin"))
    assert len(list(tmp_path.glob("o/*.vtu"))) == 2
    cli("pedestal", "pedestal-2mw", "--no-reference", "--out", "o")
    assert not list(tmp_path.glob("o/*.vtu"))


def test_paraview_file_holds_upright_cells_and_their_strains(result, tmp_path):
    path, _ = write_paraview(simcore.load_result(result.save(tmp_path / "r.h5")), tmp_path)
    found = {
        item.get("Name"): np.frombuffer(base64.b64decode(item.text)[8:], item.get("type").lower())
        for item in ElementTree.parse(path).iter("DataArray")
    }
    cells = found["connectivity"].reshape(-1, 8)
    corners, moves = found["points"].reshape(-1, 3)[cells], found["displacement"].reshape(-1, 3)[cells]
    faces = (([1, 2, 5, 6], [0, 3, 4, 7]), ([2, 3, 6, 7], [0, 1, 4, 5]), ([4, 5, 6, 7], [0, 1, 2, 3]))
    edges, changes = (np.stack([(v[:, a] - v[:, b]).mean(axis=1) for a, b in faces], axis=1) for v in (corners, moves))
    assert (np.linalg.det(edges) > 0).all()
    gradient = np.linalg.solve(edges, changes)
    strain = (gradient + gradient.transpose(0, 2, 1))[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]] / 2
    misfit = np.linalg.norm(found["strain"].reshape(-1, 6) - strain, axis=0) / np.linalg.norm(strain, axis=0)
    assert misfit.max() < 0.1


def test_formula_alone_does_not_import_numba(tmp_path):
    code = "import sys, simcore; simcore.pedestal('pedestal-2mw', reference=False); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0


@pytest.fixture
def loads(tmp_path):
    peaks = {"base_moment": Quantity.of_ensemble(np.array([50e6, 60e6, 100e6]), "N·m")}
    return simcore.Result("seismic", simcore.load_case("onshore-2mw"), peaks)


@pytest.mark.parametrize(
    ("flags", "demand"), [((), 70e6), (("--statistic", "max"), 100e6), (("--statistic", "85%"), 88e6)]
)
def test_demand_from_a_result_file(cli, loads, tmp_path, flags, demand):
    run = cli("pedestal", "pedestal-2mw", "--no-reference", "--json", "--demand", loads.save(tmp_path / "r.h5"), *flags)
    capacity = run.json["formulas"]["sano-ishihara"]["moment_capacity"]["value"]
    assert run.json["utilisation"]["sano-ishihara"] == pytest.approx(demand / capacity)
    assert ("exceeds" in run.err) == (demand > capacity)
    assert simcore.load_result(run.json["files"]["results"]).case.pedestal.demand == pytest.approx(demand)


def test_demand_from_another_tower_warns_and_from_a_failed_run_is_refused(loads):
    warnings = simcore.pedestal(COARSE, reference=False, demand=loads).warnings
    assert "demand exceeds" in warnings[0] and any("belong together" in warning for warning in warnings)
    loads.failures.append("no convergence")
    with pytest.raises(simcore.InputError, match="no convergence"):
        simcore.pedestal(COARSE, reference=False, demand=loads)


def test_a_wind_demand_is_the_resultant_of_both_directions():
    storm = simcore.load_case("onshore-2mw", {"wind.duration": 60, "wind.tower_points": 4, "wind.blade_points": 2})
    loads = simcore.wind(storm, samples=3, yaw_degrees=0, workers=1)
    demand = simcore.pedestal("pedestal-2mw", reference=False, demand=loads).summary["demand"]
    assert demand == pytest.approx(loads.reference["resultant_moment"].value)
    assert demand > 1.3 * loads.reference["base_moment"].value


def test_the_default_start_of_the_edge_distance_is_called_a_calibration(result):
    unsaid = simcore.pedestal(changed(edge_from=None))
    (warning,) = unsaid.warnings
    assert "0.155 m outside the tower wall" in warning and "calibration" in warning
    assert unsaid.reference["moment_capacity"].value == result.reference["moment_capacity"].value
    assert any("calibration" in note for note in result.notes)


def test_own_formula_gets_a_utilisation():
    def mine(case, modes):
        return {"moment_capacity": 40e6}

    assert (
        simcore.pedestal(COARSE, reference=False, moment=10e6, formulas=[mine]).summary["utilisation"]["mine"] == 0.25
    )


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--set pedestal.embedment=2000", "Give it in m"),
        ("--set pedestal.concrete_strength=30", "Give it in Pa"),
        ("--set pedestal.edge_distance=-1", "edge_distance"),
        ("--set pedestal.height=1.9", "Raise height"),
        ("--set pedestal.height=20", "a column"),
        ("--set pedestal.tower_radius=0.1", "reaches the axis"),
        ("--set pedestal.edge_distance=0.1 --set pedestal.edge_from=wall", "sticks out"),
        ("--set pedestal.bolts=5000", "Lower bolts"),
        ("--set pedestal.bolt_preload=9e5", "crushes"),
        ("--set pedestal.bolts=16 --set pedestal.preload_ratio=0.3", "yields the bolts"),
        ("--set pedestal.bolt_preload=1e5 --set pedestal.preload_ratio=0.1", "Keep one"),
        ("--set pedestal.refinement=3 --set pedestal.height=8 --set pedestal.fracture_energy=20", "over the limit"),
        ("--moment -5", "pedestal.demand"),
        ("--moment nan", "pedestal.demand"),
        ("--moment 1e7 --demand r.h5", "Keep one"),
        ("--statistic max", "--demand"),
        ("--demand r.h5", "no such file"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, tmp_path, flags, named):
    run = cli("pedestal", "pedestal-2mw", *flags.split())
    assert (run.status, run.out) == (2, "")
    assert named in run.err
    assert not list(tmp_path.iterdir())
