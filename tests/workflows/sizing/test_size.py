import itertools

import numpy as np
import pytest

import simcore

JOINT = {"elevation": 40.0, "bolts": 100, "bolt": "M36", "bolt_grade": "10.9", "thickness": 0.09, "bolt_to_edge": 0.07}
JOINT |= {"bolt_to_wall": 0.065, "hole_diameter": 0.039, "washer_diameter": 0.066, "fillet_radius": 0.008}
SPRINGS = {"sway_stiffness": 2e9, "rocking_stiffness": 2e11, "sway_damping": 0.0, "rocking_damping": 0.0}
SAND = {"type": "api-sand", "thickness": 40.0, "friction_angle_degrees": 35.0, "subgrade_modulus": 22e6}
GUST = {"name": "Gust", "elevation": [0, 60], "moment": [45e6, 4e6], "shear": [0.7e6] * 2, "torsion": [2e6] * 2}


def tower(changes=None):
    ranges = {"name": "Life", "kind": "fatigue", "slope": 4, "cycles": 1e7, "elevation": [0, 60], "moment": [16e6, 3e6]}
    tables = {
        "turbine": {"mass": 1.1e5},
        "tower": {"elevation": [0.0, 60.0], "diameter": [4.2, 3.0], "thickness": [0.04, 0.03], "elements": 12},
        "design": {"flanges": [20.0, 40.0], "loads": [GUST, ranges]}
        | {"fatigue": {"curve": "eurocode", "detail_category": 80e6}},
    }
    return simcore.load_case(simcore.Case.from_dict(tables), changes)


def with_walls(case, walls):
    return case.replace({"tower.thickness": np.repeat(walls, 2).tolist()})


def assert_no_can_may_be_thinner(result, step=0.004):
    walls = result.tables["cans"]["wall"]
    assert simcore.design(result.case).ok and np.abs(np.diff(walls)).max() <= step + 1e-9
    for thinner in walls - 0.001 * np.eye(len(walls)):
        is_allowed = thinner.min() > 0.0079 and np.abs(np.diff(thinner)).max() <= step + 1e-9
        assert not is_allowed or not simcore.design(with_walls(result.case, thinner)).ok


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"tower.thickness": [0.006, 0.006]},
        {"design.rotor_rpm": [20.0, 31.0]},
        {"design.loads": [GUST], "design.joints": [JOINT | {"bolts": 76}]},
    ],
    ids=["heavy", "too thin", "frequency", "flange"],
)
def test_the_sized_tower_passes_and_no_can_may_be_thinner(changes):
    result = simcore.size(tower(changes), can_length=7.0)
    assert result.ok and result.summary["mass"] == pytest.approx(result.summary["steel_mass"])
    assert_no_can_may_be_thinner(result)
    assert ("design.rotor_rpm" in changes) == any("frequency" in name for name in result.tables["cans"]["governing"])


def test_it_finds_the_lightest_of_all_towers_from_a_list_of_plates():
    plates = [0.016, 0.02, 0.025, 0.032]
    result = simcore.size(tower({"design.rotor_rpm": [20.0, 31.0]}), plates=plates, can_length=20.0, max_step=0.009)
    masses = {
        walls: summary["steel_mass"]
        for walls in itertools.product(plates, repeat=3)
        if np.abs(np.diff(walls)).max() < 0.0091
        and (summary := simcore.design(with_walls(result.case, walls)).summary)["passes"]
    }
    assert tuple(result.tables["cans"]["wall"]) == min(masses, key=masses.get)


def test_the_command_writes_a_case_that_design_passes(cli, tmp_path):
    from simcore.io.case_output import sized_case_file
    from simcore.results.model import Result

    (tmp_path / "tower.toml").write_bytes(sized_case_file(Result("size", tower({"tower.mass": 2.2e5})))["case.toml"])
    sized = cli("size", "tower.toml", "--can-length", 10, "--utilisation", 0.9, "--json", "--out", "sized")
    assert sized.status == 0 and sized.json["mass"] < 0.8 * sized.json["starting_mass"]
    checked = cli("design", sized.json["files"]["case"], "--json").json
    assert checked["passes"] and 0.85 < checked["utilisation"] <= 0.9
    scale = simcore.load_case(sized.json["files"]["case"]).tower.mass / 2.2e5
    assert scale == pytest.approx(sized.json["mass"] / sized.json["starting_mass"])
    assert "Walls before and after" in (tmp_path / "sized" / "report.html").read_text()


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({}, {"plates": [0.01, 0.012]}, "buckling"),
        ({"design.rotor_rpm": [6.0, 60.0]}, {}, "frequency"),
        ({"design.loads": [GUST], "design.joints": [JOINT | {"bolts": 30}]}, {}, "flange"),
        ({"foundation": {"type": "sway-rocking", "diameter": 9.0, "mass": 2e5, **SPRINGS}}, {}, "overturning"),
    ],
)
def test_where_nothing_passes_it_names_the_check(changes, options, cause):
    result = simcore.size(tower(changes), can_length=20.0, **options)
    assert not result.ok and cause in result.failures[0]
    assert result.summary["mass"] < result.summary["starting_mass"]


@pytest.mark.parametrize(
    ("vary", "foundation", "key", "step"),
    [
        (
            "footing-width",
            {"type": "sway-rocking", "diameter": 12.0, "mass": 5e5, "height": 2.0, **SPRINGS},
            "diameter",
            0.1,
        ),
        (
            "pile-length",
            {"type": "monopile", "embedment": 30.0, "diameter": 4.2, "thickness": 0.06, "springs": "p-y"}
            | {"p_y": [SAND | {"effective_unit_weight": 1e4}], "dashpots": "none"},
            "embedment",
            0.5,
        ),
    ],
)
def test_the_foundation_varies_only_when_asked_and_to_its_least(vary, foundation, key, step):
    more = {"design.footing.soil": {"undrained_strength": 9e4}} if key == "diameter" else {"design.loads": [GUST]}
    case = tower({"foundation": foundation} | more)
    assert simcore.size(case, can_length=20.0).case.foundation == case.foundation
    result = simcore.size(case, can_length=20.0, vary=vary)
    value = getattr(result.case.foundation, key)
    assert result.ok and value != foundation[key]
    assert not simcore.design(result.case.replace({f"foundation.{key}": value - 2 * step})).ok


def test_simulated_loads_are_run_again_and_their_sampling_error_is_told():
    quake = {"spectrum": "eurocode8", "ground_type": "C", "ground_acceleration": 6.0, "waves": 8}
    quake |= {"envelope": {"rise": 2.0, "hold": 8.0, "decay": 0.2, "duration": 20.0}, "direction": "fore-aft"}
    case = tower({"earthquake": quake, "damping.ratios": [0.01, 0.02], "design.loads": [], "design.fatigue": None})
    result = simcore.size(case, can_length=10.0, workers=1)
    assert result.ok and 0.9 < result.summary["utilisation"] == simcore.design(result.case).summary["utilisation"]
    assert "standard errors" in result.summary["conclusion"][1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--plates", "16,20"], "0.016"),
        (["--max-step", "4"], "--max-step"),
        (["--vary", "pile-length"], "needs a monopile"),
        (["--vary", "height"], "pile-length"),
        (["--set", "tower.mass_per_length=[3e3,3e3,3e3,3e3,3e3,3e3]"], "would not follow"),
    ],
)
def test_bad_input_is_refused(cli, arguments, message):
    run = cli("size", "design-onshore", *arguments)
    assert run.status == 2 and message in run.err


def test_a_footing_that_may_vary_is_kept_wide_enough_to_clear_the_frequency():
    footing = {"type": "sway-rocking", "diameter": 20.0, "height": 3.0, "mass": 2.4e6, "rotary_inertia": 3e7}
    soil = {"friction_degrees": 36.0, "effective_unit_weight": 9e3, "overburden": 4e4}
    changes = {"foundation": footing | SPRINGS | {"rocking_stiffness": 8e10}, "design.footing.soil": soil}
    case = tower(changes | {"design.rotor_rpm": [9.0, 13.0]})
    assert simcore.size(case, can_length=20.0).ok
    assert simcore.size(case, can_length=20.0, vary="footing-width").ok


def test_a_doubt_about_a_file_is_not_lost_in_the_sized_case(tmp_path):
    (tmp_path / "loads.csv").write_text("z [m],M [kNm],V [kN],mult\n0,45000,700,1.5\n60,4000,700,1.5")
    case = tower({"design.loads": str(tmp_path / "loads.csv"), "design.fatigue": None})
    with pytest.raises(simcore.InputError, match=r"may hold load factors.*inputs_confirmed"):
        simcore.size(case)
    assert simcore.size(simcore.load_case(case, {"design.inputs_confirmed": True}), can_length=20.0).ok
