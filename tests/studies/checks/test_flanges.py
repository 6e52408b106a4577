import math

import numpy as np
import pytest

import simcore
from simcore.arrays import GRAVITY

JOINT = {"elevation": 30.0, "bolts": 120, "bolt": "M42", "bolt_grade": "10.9", "thickness": 0.1, "bolt_to_edge": 0.085}
JOINT |= {"bolt_to_wall": 0.07, "hole_diameter": 0.045, "washer_diameter": 0.078, "fillet_radius": 0.01}
GUST = {"name": "Gust", "elevation": [0, 60], "moment": [30e6] * 2, "shear": [5e5] * 2, "torsion": [0, 0]}
RANGES = {"name": "Ranges", "kind": "fatigue", "slope": 4, "cycles": 1e7, "elevation": [0, 60], "moment": [8e6] * 2}
CURVE = {"curve": "eurocode", "detail_category": 80e6}
WEIGHT = GRAVITY * (112e3 + 7850 * math.pi * 3.972 * 0.028 * 30)


def flanged(joint=None, **keys):
    tower = {"elevation": [0.0, 60.0], "diameter": [4.0] * 2, "thickness": [0.028] * 2, "elements": 10}
    design = {"joints": [JOINT | (joint or {})], "loads": [GUST]} | keys
    return simcore.design(
        simcore.Case.from_dict({"turbine": {"mass": 112e3}, "tower": tower, "design": design})
    ).summary


def markov(mean, moment, elevations=(30.0,), counts=1e7):
    rows = {"moment": moment, "mean": mean, "counts": counts}
    table = {"name": "Markov", "kind": "fatigue", "elevation": list(elevations)}
    return table | {name: [value] * len(elevations) for name, value in rows.items() if value is not None}


def test_the_shared_case_resists_what_pyflange_gives(shared):
    summary = simcore.design(shared / "cases" / "design-flange.toml").summary
    values = summary["checks"]["flange"]["values"]
    assert summary["passes"] and values["resistance"] == pytest.approx(472_766, rel=1e-4)
    assert values["demand"] == pytest.approx((2 * 45e6 / 1.986 - 0.9 * WEIGHT) / 120)


def test_a_joint_ends_a_buckling_length():
    jointed, ringed = flanged(), flanged(joints=[], flanges=[30.0])
    assert jointed["checks"]["buckling"]["utilisation"] == ringed["checks"]["buckling"]["utilisation"]


def test_a_tables_axial_force_never_helps_more_than_the_weight():
    pulls = [flanged(loads=[GUST | {"axial": [n] * 2}])["checks"]["flange"]["values"]["demand"] for n in (9e6, 1.5e6)]
    assert pulls == pytest.approx([(2 * 1.35 * 30e6 / 1.986 - 0.9 * n) / 120 for n in (WEIGHT, 1.5e6)])


def test_a_lever_outside_the_range_gives_no_number():
    summary = flanged({"bolt_to_edge": 0.17})
    assert (summary["verdict"], summary["checks"]["flange"]["utilisation"]) == ("incomplete", None)


@pytest.mark.parametrize(
    ("joint", "message"),
    [
        ({"elevation": 61.0}, r"joints\[0\].elevation is 61 m, outside the tower"),
        ({"bolts": 160}, "154 or fewer"),
        ({"bolt_to_wall": 0.05}, "Raise bolt_to_wall to 0.053"),
    ],
)
def test_a_joint_that_does_not_fit_the_tower_is_refused(joint, message):
    with pytest.raises(simcore.InputError, match=message):
        flanged(joint)


def damage(joint=None, **keys):
    return flanged(joint, fatigue=CURVE, **keys)["checks"]["bolt_fatigue"]["utilisation"]


@pytest.mark.parametrize(
    ("mean", "slope"), [(0.0, 0.042**2 / (0.042**2 + 0.098**2 - 0.045**2)), (-60e6, 1 + 70 / 59.5)]
)
def test_the_bolt_feels_its_share_of_a_range_while_closed_and_the_levers_once_open(mean, slope):
    stress = 1.25 * slope * 2 * 3e6 / (120 * 1.986) / 1120.9e-6
    knee = 36e6 * (30 / 42) ** 0.25 * 0.4 ** (1 / 3)
    expected = 1e7 / 5e6 * (stress / knee) ** (3 if stress > knee else 5)
    assert damage(bolt_loads=[markov(mean, 3e6)]) == pytest.approx(expected, rel=1e-3)
    assert damage(loads=[GUST, markov(mean, 3e6, (0.0, 60.0))]) == pytest.approx(expected, rel=1e-3)


def test_a_joints_own_curve_takes_category_50_and_is_not_extrapolated():
    own = {"pull": [0.0, 2e5], "bolt_stress": [5.6e8, 7.6e8]}
    stress = 1.25 * 1e3 * 2 * 6e6 / (120 * 1.986)
    expected = 1e7 / 2e6 * (stress / (50e6 * (30 / 42) ** 0.1)) ** 3
    assert damage(own, bolt_loads=[markov(10e6, 6e6)]) == pytest.approx(expected)
    assert damage(own, bolt_loads=[markov(30e6, 6e6)]) is None


@pytest.mark.parametrize(
    "keys",
    [{"loads": [GUST, RANGES]}, {"bolt_loads": [markov(None, 1e6)]}, {"bolt_loads": [markov(0.0, 1e6, (20.0,))]}],
    ids=["equivalent ranges", "no means", "another height"],
)
def test_without_means_at_the_joint_there_is_no_pass(keys):
    summary = flanged(fatigue=CURVE, **keys)
    assert (summary["verdict"], summary["checks"]["bolt_fatigue"]["utilisation"]) == ("incomplete", None)


def test_a_bolt_load_that_misses_one_joint_bars_a_pass_but_each_may_have_its_own():
    def verdict(*reaches):
        loads = [markov(5e6, 2e6, at) | {"name": f"Markov {number}"} for number, at in enumerate(reaches)]
        return flanged(joints=[JOINT | {"elevation": z} for z in (20.0, 40.0)], bolt_loads=loads)["verdict"]

    assert verdict((20.0, 40.0), (20.0, 40.0)) == verdict((20.0,), (40.0,)) == "pass"
    assert verdict((20.0, 40.0), (20.0,)) == "incomplete"


def test_means_that_look_like_kilonewton_metres_bar_a_pass():
    assert [flanged(bolt_loads=[markov(mean, 6e6)])["verdict"] for mean in (25e6, 25e3)] == ["pass", "incomplete"]


def test_matrices_beside_a_joint_do_the_damage_of_the_one_at_it_whatever_their_bins():
    means, ranges = np.random.default_rng(0).uniform((-0.1, 0.0), (1.0, 0.2), (20_000, 2)).T

    def binned(*heights):
        rows = []
        for z in heights:
            cycles = np.column_stack(((means * (66 - z) / 2).round() * 2e6, (ranges * (66 - z) * 2).round() * 5e5))
            rows += [(z, *one, 1e3 * n) for one, n in zip(*np.unique(cycles, axis=0, return_counts=True), strict=True)]
        columns = zip(("elevation", "mean", "moment", "counts"), np.transpose(rows).tolist(), strict=True)
        return damage(bolt_loads=[dict(columns) | {"kind": "fatigue"}])

    assert binned(25, 35) == pytest.approx(binned(30), rel=0.03)


def test_vortices_add_their_cycles_to_the_bolts():
    """At the base, where the wall's stress range gives the moment's."""
    keys = {"fatigue": CURVE, "bolt_loads": [markov(0.0, 1e6, (0.0,))]}
    calm, windy = (flanged({"elevation": 0.0}, **keys, **more) for more in ({}, {"vortex": {"design_speed": 42.5}}))
    vortex = windy["checks"]["vortex_shedding"]["values"]
    shed = markov(0.0, vortex["stress_range"] * math.pi * 1.986**2 * 0.028, (0.0,), vortex["cycles"])
    added = windy["checks"]["bolt_fatigue"]["utilisation"] - calm["checks"]["bolt_fatigue"]["utilisation"]
    assert added == pytest.approx(damage({"elevation": 0.0}, bolt_loads=[shed]), rel=1e-3) and added > 0


def test_a_flange_beside_a_weak_wall_is_not_taken_for_s355():
    def resistance(**joint):
        return flanged({"thickness": 0.05} | joint, yield_strength=225e6)["checks"]["flange"]["values"]["resistance"]

    assert resistance() == pytest.approx(resistance(yield_strength=225e6 * 335 / 345))
