"""What a class leaves in doubt must not pass, there or in the tables that it hands on."""

import numpy as np
import pytest

import simcore
from simcore.case.loads.site_climate import DLC_NUMBERS
from simcore.simulation.model import supported_structure
from simcore.studies.design.defaults import with_defaults
from simcore.studies.design.dlc.gaps import class_gaps
from simcore.studies.design.dlc.plan import Plan
from simcore.studies.design.study import assess, context_of

SMALL = {"tower.elements": 6, "design.load_cases": {"speeds": [12.0], "seeds": 2, "duration": 60.0}}
WAIVED = {"design.waiver": {"load_cases": DLC_NUMBERS, "reason": "A test."}}
WITHOUT_CLASS = {f"design.{key}": None for key in ("turbine_class", "load_cases", "waiver", "site")}
WATER = {"foundation": {"type": "fixed", "water_depth": 15.0}}
JOINT = {"elevation": 0.0, "bolts": 100, "bolt": "M36", "bolt_grade": "10.9", "thickness": 0.1, "bolt_to_edge": 0.07}
JOINT |= {"bolt_to_wall": 0.065, "hole_diameter": 0.039, "washer_diameter": 0.066, "fillet_radius": 0.008}


def small(changes):
    return simcore.load_case(simcore.load_case("design-class", SMALL), changes)


def sea_states(speeds, height, misalignment=0.0, **keys):
    columns = {"significant_height": height, "peak_period": 6.0, "misalignment_degrees": misalignment}
    lists = {name: [value] * len(speeds) for name, value in columns.items()}
    return WATER | {"design.site.sea_states": {"wind_speed": speeds} | lists | keys}


def plan_of(changes):
    case = simcore.load_case("design-class", changes)
    return Plan(case, case.design, supported_structure(simcore.load_case("design-class"), ("fore-aft",)).builder.chain)


def barring(plan):
    return [gap.subject for gap in class_gaps(plan) if gap.bars_pass]


def test_the_tables_of_an_incomplete_class_give_no_pass(tmp_path):
    result = simcore.design(small({"design.load_cases.only": ["1.2", "1.3"]}))
    simcore.write_outputs(result, tmp_path)
    loads = [
        {"file": str(tmp_path / "extreme_matrix.csv"), "factor": "column"},
        {"file": str(tmp_path / "markov.csv"), "kind": "fatigue", "life": 20.0},
    ]
    case = simcore.load_case(result.case, WITHOUT_CLASS | {"design.loads": loads})
    again = simcore.design(case)
    assert again.summary["verdict"] == result.summary["verdict"] == "incomplete"
    extreme, fatigue = again.failures
    assert (
        "DLC 1.1, 2.3, 5.1, 6.1, 6.2, 6.3 in full" in extreme and "6.4" not in extreme and "DLC 6.4 in full" in fatigue
    )
    for name in ("yield", "fatigue"):
        values = [one.summary["checks"][name]["values"] for one in (again, result)]
        key = "table_damage" if name == "fatigue" else "demand"
        assert values[0][key] == pytest.approx(values[1][key], rel=0.02)
    confirmed = {"design.loads": loads, "design.inputs_confirmed": True}
    assert simcore.design(simcore.load_case(result.case, WITHOUT_CLASS | confirmed)).ok


def test_the_worst_bolt_need_not_lie_at_the_worst_weld(tmp_path):
    """Waves from the side tire the weld there, while the thrust holds the joint open upwind."""
    chosen = {"design.load_cases.only": ["1.2"], "design.load_cases.compare_separate_damages": False}
    joint = JOINT | {"pull": [0.0, 1.5e5, 3e6], "bolt_stress": [5e8, 5.01e8, 3e9]}
    result = simcore.design(small(sea_states([12.0], 4.0, 90.0) | chosen | WAIVED | {"design.joints": [joint]}))
    simcore.write_outputs(result, tmp_path)

    def damage(file):
        tables = [{"file": str(tmp_path / file), "kind": "fatigue", "life": 20.0}]
        kept = {"design.bolt_loads": tables, "design.vortex.design_speed": 42.5}
        again = simcore.design(simcore.load_case(result.case, WITHOUT_CLASS | kept))
        return again.summary["checks"]["bolt_fatigue"]["utilisation"]

    found = result.summary["checks"]["bolt_fatigue"]["utilisation"]
    assert result.tables["bolt_fatigue"]["direction_degrees"][0] != result.summary["lifetime"]["direction_degrees"]
    assert found == pytest.approx(damage("markov_at_bolts.csv"), rel=1e-6)
    assert found > 1 > damage("markov.csv") and result.summary["checks"]["bolt_fatigue"]["sampling_error"] > 0


def test_the_matrix_holds_the_peaks_under_which_a_footing_slides(tmp_path):
    footing = {"type": "sway-rocking", "mass": 1.3e6, "rotary_inertia": 3e7, "width": 17.0, "height": 3.0}
    footing |= {"sway_stiffness": 2e9, "rocking_stiffness": 2e11, "sway_damping": 1e7, "rocking_damping": 1e8}
    changes = {"foundation": footing, "design.footing.friction_degrees": 30.0, "design.load_cases.only": ["1.1", "6.1"]}
    result = simcore.design(small(changes | WAIVED))
    simcore.write_outputs(result, tmp_path)
    loads = [{"file": str(tmp_path / "extreme_matrix.csv"), "factor": "column"}]
    again = simcore.design(simcore.load_case(result.case, WITHOUT_CLASS | {"design.loads": loads}))
    first, second = (one.summary["checks"]["sliding"]["utilisation"] for one in (result, again))
    assert second == pytest.approx(first, rel=0.02)


@pytest.mark.filterwarnings("ignore::simcore.notices.SimcoreWarning")
def test_few_seeds_and_an_assumed_availability_are_tried_at_their_worst():
    changes = {"design.load_cases.only": ["1.2", "1.3"], "design.availability": None}
    context, _ = context_of(small(changes))
    extreme, fatigue = ({lack.reason[:16]: lack.factor for lack in one.shortfalls} for one in context.load_cases)
    assert extreme["With 2 of the us"] == pytest.approx(1 + 2 * max(context.load_cases[0].sampling_error, 0.1 / 2**0.5))
    assert fatigue["With 2 of the us"] >= 1.07 and fatigue["The turbine may "] ** 4 == pytest.approx(1 / 0.9)
    # Only the seeds' doubt carries this tower over its limit.
    weaker = 1.1 / assess(context)[0].worst("yield").value / (1 / 0.84 * 1.03)
    gaps = assess(context_of(small(changes | {"design.factors.steel": weaker}))[0])[0].gaps
    assert any(gap.subject == "yield under the full load" and "seeds" in gap.reason for gap in gaps)
    waived, _ = context_of(small(changes | WAIVED | {"design.availability": 0.9}))
    assert [len(one.shortfalls) for one in waived.load_cases] == [1, 1]  # the generic airfoil's


@pytest.mark.filterwarnings("ignore::simcore.notices.SimcoreWarning")
def test_a_waiver_of_seeds_is_on_the_record():
    plan = plan_of({"design.load_cases.seeds": 3, "design.waiver": {"load_cases": ["1.3"], "reason": "A test."}})
    assert "DLC 1.3 in full (waived)" in [gap.subject for gap in class_gaps(plan)]


def test_sea_states_without_their_storms_or_above_the_extreme_sea():
    sea = {"sea": {"significant_height": 6.0, "peak_period": 10.0}}
    always = sea_states(np.arange(4.0, 25.0, 2.0).tolist(), 2.0, probability=[1 / 11] * 11)
    assert barring(plan_of(always | sea | {"design.availability": 1.0})) == ["DLC 6.4 in full"]
    speeds = np.arange(4.0, 29.0, 2.0).tolist()
    assert barring(plan_of(sea_states(speeds, 6.0) | sea)) == []
    assert barring(plan_of(sea_states(speeds, 7.0) | sea)) == ["waves in the storm"]


@pytest.mark.parametrize(
    ("changes", "seconds"),
    [({}, 600), ({"sea.duration": 120.0}, 600), ({"wind": {"hub_speed": 30.0, "duration": 3600.0}}, 3600)],
)
def test_another_table_s_duration_does_not_lower_the_storms(changes, seconds):
    sea = {"sea": {"significant_height": 6.0, "peak_period": 10.0}, "design.load_cases.only": ["6.1"]}
    assert {one.condition.case.sea.duration for one in plan_of(WATER | sea | changes).conditions()} == {seconds}


@pytest.mark.parametrize(("storm", "expected"), [(20.0, 42.5), (55.0, 55.0)])
def test_vortices_take_the_higher_of_the_class_s_wind_and_a_storm_s(storm, expected):
    case = with_defaults(simcore.load_case("design-class", {"wind": {"hub_speed": storm, "spectrum": "kaimal"}}))
    assert case.design.vortex.design_speed == pytest.approx(expected)


@pytest.mark.parametrize("keys", [{"turbulence": 0.02}, {"extreme_turbulence": 0.02}, {"extreme_speed": 24.0}])
def test_a_site_without_weather_is_suspect(keys):
    (caution,) = simcore.Site(**keys).cautions()
    assert isinstance(caution, simcore.notices.Implausible)


@pytest.mark.parametrize("starts", [(2, 4, 30), (30, 4, 2)])
def test_an_earthquake_stops_the_turbine_at_the_onset_of_every_record(starts, tmp_path):
    for start in starts:
        np.savetxt(tmp_path / f"{start}.txt", np.concatenate((np.zeros(50 * start), np.resize([1.0, -1.0], 500))))
    records = [{"file": str(tmp_path / f"{start}.txt"), "unit": "m/s2", "dt": 0.02} for start in starts]
    states = plan_of({"earthquake": {"records": records}}).in_earthquake()
    assert list(states) == ["in production", "emergency stop at 2.5 s", "emergency stop at 30.5 s"]
