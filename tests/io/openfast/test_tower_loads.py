import json

import numpy as np
import pytest
from outputs import ELASTODYN, write_tower_run

import simcore

YEAR = 365.25 * 86_400
TOWER = {"elevation": [0.0, 80.0], "diameter": [6.0, 6.0], "thickness": [0.025, 0.025], "elements": 8}
CASE = {"turbine": {"mass": 1.2e5}, "tower": TOWER, "damping": {"ratios": [0.02, 0.02]}}


def case_with(path, **keys):
    return simcore.load_case(simcore.Case(**CASE), {"design.loads": [{"file": str(path), **keys}]})


@pytest.mark.parametrize("file", ["binary", "text"])
def test_a_real_output_gives_its_expected_sections(shared, file):
    cases = json.loads((shared / "operation" / "expected-operation.json").read_text())["cases"]
    real = next(case for case in cases if "elastodyn" in case)
    case = case_with(shared / "operation" / real[file])
    table, sections = case.design.loads[0], real["expected"]["sections"]
    assert not case.notices
    assert table.elevation == pytest.approx([one["elevation"] for one in sections])
    assert table.moment == pytest.approx([one["max_resultant_moment"] for one in sections], rel=5e-4)
    assert table.axial == pytest.approx([-one["axial_force_then"] for one in sections], rel=5e-4)
    assert table.torsion == pytest.approx([abs(one["torsion_then"]) for one in sections], rel=5e-4)


def test_extremes_and_fatigue_by_hand(tmp_path):
    path = str(write_tower_run(tmp_path / "run.outb"))
    loads = [{"file": path, "factor": 1.35}, {"file": path, "kind": "fatigue", "share": 0.5}]
    fatigue = {"curve": "eurocode", "detail_category": 50e6, "design_life": 20.0}
    checks = simcore.design(simcore.Case(**CASE, design={"loads": loads, "fatigue": fatigue})).summary["checks"]
    radius, wall = 2.9875, 0.025
    normal = 800e3 * 82 / (np.pi * radius**2 * wall) + 3e6 / (2 * np.pi * radius * wall)
    stress = 1.35 * np.hypot(normal, 3**0.5 * 800e3 / (np.pi * radius * wall))
    assert checks["yield"]["utilisation"] == pytest.approx(stress / (345e6 / 1.1), rel=1e-3)
    stress_range = 400e3 * 82 / (np.pi * radius**2 * wall)
    assert checks["fatigue"]["utilisation"] == pytest.approx(
        0.25 * 0.5 * 20 * YEAR / 2e6 * (stress_range / 50e6) ** 3, rel=1e-3
    )


def test_heights_count_from_the_seabed(tmp_path):
    changes = {
        "foundation": {"type": "fixed", "water_depth": 20.0},
        "design.loads": [str(write_tower_run(tmp_path / "run.out", 10.0, 58.0))],
    }
    case = simcore.load_case(simcore.Case(**CASE), changes)
    assert case.design.loads[0].elevation == (30.0, 45.0, 63.0, 78.0)


def test_the_heights_of_another_run_are_noticed(tmp_path):
    path = write_tower_run(tmp_path / "run.outb")
    (tmp_path / "other.dat").write_text(ELASTODYN.format(base=0, top=80, gauges="1, 6"))
    with pytest.raises(simcore.InputError, match=r"others beside it differ. Add elastodyn"):
        case_with(path)
    assert "TwHt1MLyt suits 25 m, and not 5 m" in case_with(path, elastodyn=str(tmp_path / "other.dat")).notices[0]
    assert not case_with(path, elastodyn=str(tmp_path / "ElastoDyn.dat")).notices


def test_a_gauge_without_forces_takes_those_of_its_neighbours(tmp_path):
    whole = case_with(write_tower_run(tmp_path / "a.out")).design.loads[0]
    case = case_with(write_tower_run(tmp_path / "b.out", without=("TwHt1FLxt", "TwHt1FLyt", "TwHt1FLzt")))
    assert (case.design.loads[0].shear, case.design.loads[0].axial) == (whole.shear, pytest.approx(whole.axial))
    assert "some sections lack Fx" in case.notices[0]


@pytest.mark.parametrize(
    ("without", "keys", "message"),
    [
        (["TwHt2MLxt"], {}, "has no channel TwHt2MLxt, which the loads at 55 m need"),
        ([], {"from_time": 200}, "ends at 100 s"),
        ([], {"share": 0.5}, 'share and kind = "fatigue" go together'),
        ([], {"factor": "column"}, "no column of factors"),
        ([], {"kind": "fatigue", "slope": 4}, "slope has no effect on an OpenFAST output"),
    ],
)
def test_bad_input(tmp_path, without, keys, message):
    with pytest.raises(simcore.InputError, match=message):
        case_with(write_tower_run(tmp_path / "run.outb", without=without), **keys)


def test_the_top_s_forces_give_back_the_base_s_moment(tmp_path):
    """On a tower that is light and stiff, as that of the run was."""
    forces = [{"file": str(write_tower_run(tmp_path / "run.outb")), "elevation": 80.0, "from_time": 80.0}]
    case = simcore.load_case(simcore.Case(**CASE), {"forces": forces, "turbine.mass": 100.0, "tower.density": 1000.0})
    fore_aft, sideways = case.forces
    assert (max(fore_aft.force), max(fore_aft.torque)) == pytest.approx((800e3, 1e6), rel=1e-3)
    assert sideways.moment == pytest.approx(2 * np.array(sideways.force), abs=100)
    result = simcore.seismic(case.replace({"earthquake.ring_down": 0.0}))
    assert result.reference["base_moment"].value == pytest.approx(800e3 * 82, rel=0.01)
    assert any("hold the inertia" in warning for warning in result.warnings)
    with pytest.raises(simcore.InputError, match="has loads at 0, 25, 55, 80 m, and none at 78 m"):
        simcore.load_case(simcore.Case(**CASE), {"forces": [forces[0] | {"elevation": 78.0}]})
