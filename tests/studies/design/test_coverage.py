"""A pass needs every load to reach every part, and no doubt that could hide a failure."""

import math

import numpy as np
import pytest

import simcore
from simcore.arrays import GRAVITY

STEEL = {"elevation": [-20.0, 0.0], "diameter": [5.0, 5.0], "thickness": [0.04, 0.04]}
FOOTING = {"type": "sway-rocking", "diameter": 16.0, "height": 3.0, "mass": 1e6, "sway_stiffness": 9e9}
FOOTING |= {"rocking_stiffness": 6e11, "sway_damping": 2e7, "rocking_damping": 6e8}
CURVE = {"curve": "eurocode", "detail_category": 80e6}


def table(elevation, moment, **more):
    return {
        "elevation": elevation,
        "moment": moment,
        "shear": [7e5] * len(moment),
        "torsion": [1e6] * len(moment),
    } | more


def ranges(elevation, moment, name):
    return {"name": name, "kind": "fatigue", "slope": 4, "cycles": 1e7, "elevation": elevation, "moment": moment}


def summary(case):
    return simcore.design(case).summary


def barring(found):
    return [gap["subject"] for gap in found["not_checked"] if gap["bars_pass"]]


def stretches(found, check):
    keys = ("from", "to", "reached", "carried", "missed")
    return [tuple(one[key] for key in keys) for one in found["coverage"] if one["check"] == check]


def test_a_short_table_bars_a_pass_though_another_reaches_the_rest(tower):
    loads = [table([0.0, 40.0], [3e7, 1e7], name="Short"), table([0.0, 60.0], [2e7, 1e6], name="Whole")]
    result = simcore.design(tower({"design.loads": loads}))
    found = result.summary
    assert (found["verdict"], barring(found)) == ("incomplete", ["“Short” from 40 to 60 m"])
    assert stretches(found, "yield") == [(0, 40, ["Short", "Whole"], [], []), (40, 60, ["Whole"], [], ["Short"])]
    assert found["checks"]["buckling"]["status"] == "partly checked"
    assert list(result.tables["coverage"]["missed_by"]) == ["", "Short", "", "Short"]
    (axes,) = simcore.figures(result)["coverage"].axes
    (missed,) = (line for line in axes.lines if line.get_label() == "missed")
    assert [axes.get_yticklabels()[row].get_text() for row in missed.get_ydata()] == [
        f"{check}: tower, 40 to 60 m" for check in ("yield", "buckling")
    ]


def test_every_fatigue_table_must_reach_all_the_steel(tower):
    loads = [
        table([-20.0, 60.0], [3e7, 1e6]),
        ranges([-20, 60], [4e6, 1e6], "Idle"),
        ranges([0, 60], [8e6, 1e6], "Run"),
    ]
    case = tower({"substructure": STEEL, "design.loads": loads, "design.fatigue": CURVE})
    assert barring(summary(case)) == ["“Run” from -20 to 0 m"]
    elsewhere = summary(case.replace({"design.checked_elsewhere": ["substructure"]}))
    assert elsewhere["passes"] and "“Run” from -20 to 0 m" in " ".join(elsewhere["conclusion"])


def test_loads_at_the_tower_s_foot_are_carried_down_to_the_footing(tower):
    loads = [table([0.0, 60.0], [4e7, 1e6], name="Maker", axial=[3e6, 1e6], factor=1.0)]
    result = simcore.design(tower({"substructure": STEEL, "foundation": FOOTING, "design.loads": loads}))
    assert result.ok and stretches(result.summary, "contact") == [(-20, -20, ["Maker"], ["Maker"], [])]
    assert result.tables["footing"]["moment"][0] == pytest.approx(4e7 + 7e5 * 23)
    weight = GRAVITY * 7850 * math.pi * 4.96 * 0.04 * 20
    lowest = {name: result.tables["envelope"][name][0] for name in ("axial", "moment", "torsion")}
    assert lowest == pytest.approx({"axial": 3e6 + weight, "moment": 4e7 + 7e5 * 20, "torsion": 1e6}, rel=1e-6)


def test_a_table_from_just_above_the_footing_reaches_it_and_a_higher_one_does_not(tower):
    def design(start):
        loads = [table([0.0, 60.0], [1e7, 1e6], name="Mild"), table([start, 60.0], [4e7 - 7e5 * start, 0], name="Gust")]
        return summary(tower({"foundation": FOOTING, "design.loads": loads}))

    assert design(0.2)["checks"]["contact"]["utilisation"] == pytest.approx(
        design(0)["checks"]["contact"]["utilisation"]
    )
    assert barring(design(5.0)) == ["“Gust” from 0 to 5 m", "“Gust” at 0 m"]


def test_a_table_whose_moment_outgrows_its_shear_is_not_trusted_below_its_foot(tower):
    whole = table([-20.0, 60.0], [1.2e8, 0.0], factor=1.0)
    case = tower({"substructure": STEEL | {"thickness": [0.025, 0.025]}, "tower.thickness": [0.04, 0.04]})
    verdicts = [summary(case.replace({"design.loads": [cut(whole, low, 60.0)]}))["verdict"] for low in (-20.0, 0.0)]
    assert verdicts == ["fail", "incomplete"]


def test_service_loads_alone_give_no_pass(tower):
    case = tower({"foundation": FOOTING, "design.loads": [table([0.0, 60.0], [1e7, 1e6], kind="service")]})
    assert barring(summary(case)) == ["extreme loads"]
    assert summary(case.replace({"design.checks": ["lift_off"]}))["passes"]


@pytest.mark.parametrize(
    "changes",
    [
        {"design.loads": [table([0.0, 60.0], [95e3, 4e3])]},
        {"design.loads.0.axial": [3e3, 1e3]},
        {"turbine.mass": 100.0},
        {"design.loads.0.included_factor": 3.0},
        {"design.rotor_rpm": [0.2, 0.3]},
        {"foundation": FOOTING, "design.footing.buoyancy": 4e3},
    ],
)
def test_a_suspect_unit_bars_a_pass_until_it_is_confirmed(tower, changes):
    found = summary(tower(changes))
    assert found["verdict"] == "incomplete" and "pass" not in {one["status"] for one in found["checks"].values()}
    confirmed = summary(tower(changes | {"design.inputs_confirmed": True}))
    assert confirmed["passes"] and "a suspect input" in " ".join(confirmed["conclusion"])


@pytest.mark.parametrize("shear", [[], [0.0, 0.0], [700.0, 700.0]])
def test_a_missing_shear_bars_a_pass_only_where_it_would_fail(tower, shear):
    case = tower({"foundation": FOOTING, "design.loads": [table([0.0, 60.0], [4.2e7, 0.0], shear=shear)]})
    assert summary(case.replace({"design.footing.friction_degrees": 30.0}))["passes"]
    assert barring(summary(case.replace({"design.footing.friction_degrees": 4.0}))) == ["sliding under the full load"]


def test_a_torsion_in_kilonewton_metres_is_tried_at_its_full_size(tower):
    assert summary(tower({"design.loads.0.torsion": [2e3, 2e3]}))["passes"]
    near = {"design.loads.0.factor": 0.99 / summary(tower())["utilisation"]}
    assert summary(tower(near | {"design.loads.0.torsion": [9e6, 9e6]}))["verdict"] == "fail"
    assert summary(tower(near | {"design.loads.0.torsion": [9e3, 9e3]}))["verdict"] == "incomplete"


def test_a_footing_of_unknown_height_is_tried_with_a_lever_arm(tower):
    footing = {key: value for key, value in FOOTING.items() if key != "height"}
    case = tower({"foundation": footing, "design.checks": ["overturning"]})
    case = case.replace({"design.footing.overturning": 1.5 * 0.97 / summary(case)["utilisation"]})
    assert barring(summary(case)) == ["overturning under the full load"]
    assert summary(case.replace({"foundation.height": 0.5}))["passes"]


def test_forces_that_look_like_kilonewtons_give_no_pass(tower):
    slight = [{"elevation": 60.0, "dt": 10.0, "force": [0.0, 1500.0, 0.0]}]
    assert "buckling under the full load" in barring(summary(tower({"forces": slight})))
    assert "extreme loads" in barring(summary(tower({"forces": slight, "design.loads.0.kind": "service"})))
    assert summary(tower({"forces": slight, "design.inputs_confirmed": True}))["passes"]


def test_one_row_without_a_shear_cannot_pass_a_footing(tower):
    keys = {"foundation": FOOTING, "design.checks": ["overturning"]}
    assert summary(tower(keys | {"design.loads": [table([0.0], [3e7])]}))["passes"]
    assert barring(summary(tower(keys | {"design.loads": [table([0.0], [3e7], shear=[], name="A")]}))) == [
        "shear of “A”"
    ]


def test_a_footing_under_water_waits_for_its_buoyancy(tower):
    case = tower({"foundation": FOOTING | {"water_depth": 5.0}})
    assert "footing" in barring(summary(case))


def test_gravity_may_not_hide_a_frequency_that_is_too_low(tower):
    linear, leaning = (simcore.modes(tower({"analysis.geometry": way})) for way in ("linear", "p-delta"))
    between = (linear.modes.frequencies[0] + leaning.modes.frequencies[0]) / 2
    case = tower({"design.rotor_rpm": [60 * between / 1.1]})
    assert barring(summary(case)) == ["frequency"]
    assert summary(case.replace({"analysis.geometry": "p-delta"}))["verdict"] == "fail"


def random_design(seed):
    """A tapering tower on a footing, whose tables load it to near its limits."""
    random = np.random.default_rng(seed)
    height, width = random.uniform(50, 100), random.uniform(3.5, 5.0)
    stations = [0.0, height / 2, height]
    walls = np.sort(random.uniform(0.016, 0.036, 3))[::-1]
    capacity = 200e6 * math.pi * width**2 / 4 * walls[0]

    def extreme(name):
        elevation = np.sort([0.0, *random.uniform(2, height, 3), height])
        moment = capacity * random.uniform(0.3, 0.75, 5) * (1.05 - elevation / height)
        return table(elevation.tolist(), moment.tolist(), name=name, shear=[moment[0] / height] * 5)

    def fatigue(name):
        return ranges(stations, (capacity * random.uniform(0.05, 0.18) * np.array([1, 0.5, 0.1])).tolist(), name)

    tube = {"elevation": stations, "diameter": [width, 0.9 * width, 0.7 * width], "thickness": walls.tolist()}
    limits = {"friction_degrees": 30.0, "allowable_pressure": 4e5}
    design = {"flanges": [height / 2], "fatigue": CURVE, "footing": limits}
    tables = {"turbine": {"mass": 1e5}, "tower": tube | {"elements": 8}, "foundation": FOOTING}
    loads = [extreme("A"), fatigue("B"), extreme("C"), fatigue("D")]
    return random, loads, lambda loads: summary(simcore.Case.from_dict(tables | {"design": design | {"loads": loads}}))


def utilisations(found):
    return {name: check["utilisation"] or 0.0 for name, check in found["checks"].items()}


def cut(load, low, high):
    elevation = [low, *(at for at in load["elevation"] if low < at < high), high]
    forces = [name for name in ("moment", "shear", "torsion") if name in load]
    return (
        load | {"elevation": elevation} | {n: np.interp(elevation, load["elevation"], load[n]).tolist() for n in forces}
    )


@pytest.mark.parametrize("seed", range(8))
def test_adding_a_load_never_lowers_a_utilisation(seed):
    random, loads, design = random_design(seed)
    order = random.permutation(len(loads))
    before = {}
    for count in range(1, len(loads) + 1):
        after = utilisations(design([loads[n] for n in order[:count]]))
        assert all(after[name] >= value * (1 - 1e-6) for name, value in before.items())
        before = after
    assert utilisations(design(loads)) == pytest.approx(before)


def test_shortening_a_table_never_turns_a_fail_into_a_pass():
    verdicts = []
    for seed in range(16):
        random, loads, design = random_design(seed)
        verdicts.append(design(loads)["verdict"])
        for number, load in enumerate(loads if verdicts[-1] == "fail" else ()):
            top = load["elevation"][-1]
            for low, high in ((random.uniform(0, 1), top), (random.uniform(1, top), top), (0, random.uniform(1, top))):
                assert not design([*loads[:number], cut(load, low, high), *loads[number + 1 :]])["passes"]
    assert set(verdicts) == {"pass", "fail"}
