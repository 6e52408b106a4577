"""p-y curves, their tables, and the pushover."""

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.errors import InputError

SAND = {"type": "api-sand", "friction_angle_degrees": 35.0, "subgrade_modulus": 22e6, "effective_unit_weight": 1e4}
CLAY = {"type": "api-soft-clay", "undrained_strength": 5e4, "strain_50": 0.01, "effective_unit_weight": 6e3}
UNIFORM = {"type": "table", "thickness": 27.0, "y": [0.01], "p": [1e6]}


def curve_at(result, depth):
    table = result.tables["p_y_curves"]
    return [table[name][np.isclose(table["depth"], depth)] for name in ("y", "p")]


@pytest.mark.parametrize("soil", ["sand", "clay", "table"])
def test_a_cycle_agrees_with_opensees(offshore, soil):
    case, expected = offshore(f"pushover-3mw-{soil}")
    rows = expected["timoshenko"]["values"]
    result = simcore.pushover(case, height=40, loads=[row["load"] for row in rows])
    for name in rows[0]:
        assert result.summary[name] == approx([row[name] for row in rows], rel=0.01)
    for curve in expected.get("backbone", {"values": ()})["values"]:
        ours = np.interp(curve["y"], *curve_at(result, curve["depth"]))
        assert ours == approx(curve["p"], rel=0.02 if soil == "clay" else 0.0015)


@pytest.mark.parametrize(("soil", "tolerance"), [("sand", 0.015), ("clay", 0.04)])
def test_without_shear_deformation_it_agrees_with_openpile(offshore, soil, tolerance):
    case, expected = offshore(f"pushover-3mw-{soil}")
    rows = expected["euler"]["values"]
    result = simcore.pushover(case.replace({"foundation.element": "euler"}), height=40, loads=[r["load"] for r in rows])
    for name in rows[0]:
        assert result.summary[name] == approx([row[name] for row in rows], rel=tolerance)


@pytest.mark.parametrize("height", [0.0, 40.0, 150.0])
def test_the_capacity_in_uniform_soil_is_that_of_a_rigid_pile(clay_case, height):
    case = clay_case.replace({"foundation.p_y": [UNIFORM], "tower": None, "turbine": None, "damping": None})
    exact = 1e6 * (np.hypot(2 * height + 27, 27) - 2 * height - 27)
    result = simcore.pushover(case, height=height, loads=[0.995 * exact, 1.005 * exact, 0])
    assert result.summary["capacity"] == approx(exact, rel=5e-4)
    assert np.isfinite(result.summary["seabed_displacement"]).tolist() == [True, False, False]
    assert "Load 2" in result.failures[0]


def test_a_load_beyond_the_capacity_exits_1_with_the_rest_reported(cli):
    run = cli("pushover", "monopile-3mw-p-y", "--height", 40, "--loads", "2e6,9e7", "--json")
    assert run.status == 1
    assert run.json["load"] == [2e6, 9e7]
    assert run.json["seabed_displacement"] == [approx(0.01458, rel=0.01), None]
    assert "beyond the pile's capacity" in run.json["failures"][0]


def test_cycles_follow_masings_rule_and_gravity_softens(clay_case):
    half = simcore.pushover(clay_case, height=40, loads=[2e6]).summary["seabed_displacement"][0]
    peak, *later, rest = simcore.pushover(clay_case, height=40, loads=[4e6], cycles=2).summary["seabed_displacement"]
    assert later == approx([-peak, peak, -peak], rel=0.005)
    assert rest == approx(2 * half - peak, rel=0.005)
    leaning = simcore.pushover(clay_case.replace({"analysis.geometry": "p-delta"}), height=40, loads=[4e6, 6.5e6])
    assert leaning.summary["seabed_displacement"][0] > 1.1 * peak
    assert "no equilibrium beyond" in leaning.failures[0]


def test_layers_weigh_on_those_beneath_and_share_the_node_between_them(clay_case):
    def curves(*layers):
        return simcore.pushover(clay_case.replace({"foundation.p_y": layers}), loads=[1e6])

    layered = curves(CLAY | {"thickness": 10.0}, SAND | {"thickness": 20.0})
    sand, clay = curves(SAND | {"thickness": 27.0}), curves(CLAY | {"thickness": 27.0})
    assert curve_at(layered, 20)[1][-1] == approx(0.8 * curve_at(sand, 20)[1][-1])
    assert curve_at(layered, 10)[1][-1] == approx((0.6 * curve_at(sand, 10)[1][-1] + curve_at(clay, 10)[1][-1]) / 2)


def test_exported_curves_read_back_as_the_same_springs(cli, tmp_path):
    first = cli("springs", "monopile-3mw-p-y", "--set", "soil=none", "--out", tmp_path, "--json").json
    changes = {"soil": None, "foundation.p_y": str(tmp_path / "p_y_curves.csv")}
    assert simcore.springs(simcore.load_case("monopile-3mw-p-y", changes)).summary["ka"] == approx(first["ka"])


def test_tables_of_curves_and_of_layers_are_read_in_their_own_units(clay_case, tmp_path):
    (tmp_path / "curves.csv").write_text("z (m),y (mm),p (kN/m)\n0,0,0\n0,5,100\n27,0,0\n27,2,300\n27,9,500\n")
    (layer,) = simcore.load_case(clay_case, {"foundation.p_y": str(tmp_path / "curves.csv")}).foundation.p_y
    assert (layer.depth, layer.y[1], layer.p[1]) == ((0, 27), approx((0, 0.002, 0.009)), (0, 3e5, 5e5))
    (tmp_path / "layers.csv").write_text(
        "thickness,type,effective unit weight (kN/m3),su (kPa),strain_50 (%),phi,k (MN/m3)\n"
        "10,api-soft-clay,6,50,1,,\n20,API sand,10,,,35,22\n"
    )
    read = simcore.load_case(clay_case, {"foundation.p_y": str(tmp_path / "layers.csv")})
    typed = clay_case.replace({"foundation.p_y": [CLAY | {"thickness": 10.0}, SAND | {"thickness": 20.0}]})
    assert read.foundation.p_y == typed.foundation.p_y
    (tmp_path / "curves.csv").write_text("depth,y (m),p (N/m)\n0,0.01,5\n27,0.01,9\n27,0.02,8\n")
    with pytest.raises(InputError, match=r"curves.csv: line 4: the curve at 27 m softens"):
        simcore.load_case(clay_case, {"foundation.p_y": str(tmp_path / "curves.csv")})


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ([UNIFORM | {"y": [0.01, 0.02], "p": [1e6, 9e5]}], "softens beyond y = 0.01"),
        ([UNIFORM | {"y": [0.01, 0.02], "p": [1e6, 3e6]}], "stiffens beyond y = 0.01"),
        ([UNIFORM | {"y": [0.01, 0.02], "p": [0, 3e6]}], "stiffens"),
        ([UNIFORM | {"y": [0, 0.02], "p": [1e5, 3e6]}], "starts vertically"),
        ([UNIFORM | {"y": [0.02, 0.01], "p": [1e6, 2e6]}], "Make y rise"),
        ([UNIFORM | {"p": [0]}], "does not hold the pile upright"),
        ([UNIFORM | {"depth": [3, 27], "p": [[1e6], [2e6]]}], "Give curves that cover it"),
        ([SAND | {"thickness": 20.0}], "end at 20 m, above the pile's tip at 27 m"),
        ([UNIFORM | {"thickness": 5.0}, SAND | {"thickness": 22.0}], "Add its effective_unit_weight"),
        ([CLAY | {"thickness": 27.0, "loading": "cyclic"}], "softens at 0 m"),
        ([], "needs layers"),
    ],
)
def test_curves_that_the_springs_cannot_follow_are_refused(clay_case, layers, message):
    with pytest.raises(InputError, match=message):
        simcore.pushover(clay_case.replace({"foundation.p_y": layers}))


@pytest.mark.parametrize("flags", [("--loads", "2 MN"), ("--loads", "nan"), ("--height", -1), ("--cycles", 10**9)])
def test_bad_flags_exit_2(cli, flags):
    run = cli("pushover", "monopile-3mw-p-y", *flags)
    assert run.status == 2
    assert flags[0] in run.err


def test_dashpots_are_an_explicit_choice(clay_case):
    result = simcore.springs(clay_case.replace({"foundation.dashpots": None}))
    assert not result.summary["ca"].any()
    assert any("dashpots is not given" in warning for warning in result.warnings)
    with pytest.raises(InputError, match=r"\[soil\] is missing"):
        simcore.springs(clay_case.replace({"foundation.dashpots": "gazetas"}))
