import re

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.simulation.builder import COMPARED
from simcore.soil.profile import Profile

LOADS = ("base_shear", "base_moment", "seabed_shear", "seabed_moment")


def loads(result):
    return np.array([result.reference[name].values for name in LOADS])


def test_the_shared_case_matches_its_reference(shared, expected):
    case, wanted = simcore.load_case(shared / "cases" / "monopile-3mw.toml"), expected["monopile-3mw"]
    result = simcore.seismic(case, records=shared / "records" / "RSN6_IMPVALL_ELC180.AT2")
    assert result.modes.frequencies[:2] == approx(wanted["frequencies"], rel=0.002)
    assert result.modes.damping_ratios[:2] == approx(wanted["damping_ratios"], rel=0.005)
    assert loads(result)[:, 0] == approx([wanted["RSN6_IMPVALL_ELC180.AT2"][name] for name in LOADS], rel=0.015)


def test_thin_layer_springs_and_coupled_modes_match_a_separate_program(linear_case):
    result = simcore.springs(linear_case.replace({"foundation.springs": "thin-layer-3d"}))
    nodes, found = [0, 5, 10, 20, 27], result.summary
    assert found["ka"][nodes] / 1e6 == approx([103.9, 131.2, 140.5, 236.6, 841.0], rel=0.001)
    assert found["ca"][nodes] / 1e6 == approx([2.62, 7.19, 8.61, 11.94, 20.16], rel=0.01)
    assert found["kr"][nodes] / 1e6 == approx([1024, 849, 985, 1407, 7490], rel=0.001)
    assert found["kb"][10] == approx(765e6, rel=0.001)
    assert result.modes.frequencies[:2] == approx([0.396, 1.787], rel=0.002)
    assert result.modes.damping_ratios[:2] == approx([0.0058, 0.0171], rel=0.01)


@pytest.mark.parametrize(("half_space", "wanted"), [("matched", (0.0083, 0.0416)), ("dashpot", (0.0094, 0.046))])
def test_the_base_and_the_band_set_the_damping(linear_case, half_space, wanted):
    keys = {"springs": "thin-layer", "half_space": half_space, "dashpot_band": [1.7, 1.7]}
    found = simcore.modes(linear_case.replace({f"foundation.{name}": value for name, value in keys.items()})).summary
    assert found["damping_ratios"][:2] == approx(wanted, rel=0.01)
    assert found["free_decay"]["damping_ratios"] == approx(found["damping_ratios"][:2], rel=0.003)


def test_francis_and_gazetas_by_hand(linear_case):
    result = simcore.springs(linear_case.replace({"foundation.dashpots": "gazetas"}))
    young, bending = 2.98 * 1800 * 140**2, 205e9 * np.pi / 64 * (5.8**4 - 5.68**4)
    k = 1.3 * young / (1 - 0.49**2) * (young * 5.8**4 / bending) ** (1 / 12)
    radiation = 1.57 * 1800 * 5.8 * 140 * (1 + 3.4 / (np.pi * 0.51))
    assert result.summary["ka"][[0, 10]] == approx([k / 2, k])
    assert result.summary["ca"][10] == approx(0.1 * k / (np.pi * result.modes.frequencies[0]) + radiation)


def test_a_long_pile_on_a_uniform_table_has_hetenyis_head_stiffness(small_case):
    table = {"depth": [0, 80], "stiffness": [2e8, 2e8], "damping": [0, 0]}
    pile = {"type": "monopile", "embedment": 80, "diameter": 5, "thickness": 0.05, "springs": "table", "table": table}
    found = simcore.springs(small_case.replace({"soil": None, "foundation": pile})).summary["head_stiffness"]
    bending, shear = 205e9 * np.pi / 64 * (5**4 - 4.9**4), 205e9 / 2.6 * np.pi / 8 * (5**2 - 4.9**2)
    square = np.sqrt(2e8 / (4 * bending))
    decay, softer = np.sqrt(square + 2e8 / (4 * shear)), 1 + 2 * square * bending / shear
    wanted = np.array([4 * square * decay, -2 * square, 2 * decay]) * bending / softer
    assert list(found.values()) == approx(wanted, rel=0.005)


def test_exported_springs_come_back_as_a_table(cli, small_case, burst, tmp_path):
    keys = {"springs": "thin-layer", "shear_springs": True, "rotational_springs": True}
    plain = small_case.replace({"soil.properties": "small-strain"})
    case = plain.replace({f"foundation.{name}": value for name, value in keys.items()})
    files = simcore.write_outputs(simcore.springs(case), tmp_path)
    tabled = simcore.load_case(plain, {"foundation.springs": "table", "foundation.table": str(files["springs.csv"])})
    assert loads(simcore.seismic(tabled, records=burst())) == approx(loads(simcore.seismic(case, records=burst())))


def test_each_motion_has_its_own_soil_whatever_its_neighbours(small_case, burst):
    records = [burst(0, 0.5), burst(1, 8.0)]
    together = simcore.seismic(small_case, records=records, workers=2)
    alone = np.hstack([loads(simcore.seismic(small_case, records=record)) for record in records])
    shared_soil = simcore.seismic(small_case.replace({"soil.properties": "mean"}), records=records)
    assert loads(together) == approx(alone, rel=1e-9)
    assert np.abs(loads(shared_soil) / alone - 1).max() > 0.05
    assert shared_soil.modes.periods == approx(together.modes.periods)


def test_modes_stand_on_softened_soil_only_under_an_earthquake(small_case):
    calm, shaken = (simcore.modes(small_case.replace(c)) for c in ({"earthquake": None}, {"earthquake.waves": 1}))
    assert calm.summary["soil_frequency"] == Profile(small_case.soil).small_strain.frequency
    assert shaken.modes.periods[0] > 1.005 * calm.modes.periods[0]


def test_one_run_compares_the_models_as_they_run_alone(small_case, burst, tmp_path):
    case = small_case.replace({"analysis.time_step": 0.002})
    result = simcore.seismic(case.replace({"foundation.compare": True}), records=burst())
    compared = result.summary["spring_models"]
    assert tuple(compared) == COMPARED
    alone = {"thin-layer+rotation": {"springs": "thin-layer", "rotational_springs": True}}
    for model, keys in (alone | {"thin-layer-3d": {"springs": "thin-layer-3d"}}).items():
        single = simcore.seismic(case.replace({f"foundation.{k}": v for k, v in keys.items()}), records=burst())
        assert [compared[model][name]["value"] for name in LOADS] == approx(loads(single)[:, 0], rel=1e-6)
    stored = simcore.load_result(result.save(tmp_path / "run.h5"))
    assert "The spring models on the same motions" in simcore.write_report(stored, tmp_path / "r.html").read_text()


def test_a_varying_section_and_an_odd_tip_get_their_nodes(small_case, tmp_path):
    (tmp_path / "pile.csv").write_text("elevation,diameter,wall (mm)\n25.6,5.8,60\n-5.2,7,60\n-5.2,7,90\n-20,7,90\n")
    pile = {"type": "monopile", "file": str(tmp_path / "pile.csv"), "embedment": 15.01}
    result = simcore.springs(simcore.load_case(small_case, {"foundation": pile, "earthquake": None}))
    assert result.summary["depth"][[4, 5, -2, -1]] == approx([5.2, 6, 13.5, 15.01])
    steel = 7850 * np.pi * (0.09 * 6.91 * 9.81 + 0.06 * 6.34 * 30.8)
    assert result.modes.total_mass - result.modes.tower_mass - 178000 == approx(steel, rel=1e-6)


def test_wind_runs_on_a_pile(small_case):
    result = simcore.wind(small_case, samples=2)
    assert result.modes.elevation[0] == -15
    assert any("small-strain" in warning for warning in result.warnings)


def test_the_springs_command(cli):
    found = cli("springs", "monopile-3mw", "--set", "soil.properties=small-strain", "--json").json
    assert found["depth"] == list(range(28))
    assert len(found["ka"]) == len(found["ca"]) == 28
    assert {"impedance.csv", "head_impedance.csv", "springs.csv"} <= set(found["files"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"foundation.embedment": 18.5}, "the soil profile ends at 18 m"),
        ({"soil": None}, "[soil] is missing"),
        ({"soil.layers.1.poisson": None}, "the layer at 6 m depth has no Poisson's ratio"),
        ({"foundation.thickness": 60}, "exceeds the radius"),
        ({"foundation.elevation": [-15, 10], "foundation.diameter": [6, 5]}, "reaches up to 25.6"),
        ({"foundation.springs": "table"}, "go together"),
        ({"foundation.springs": "table", "foundation.table": {"depth": [3], "ka": [1e9], "ca": [0]}}, "upright"),
        ({"foundation.springs": "thin-layer-3d", "analysis.geometry": "large-displacement"}, "is linear"),
        ({"foundation.springs": "thin-layer", "foundation.half_space": "rigid", "foundation.embedment": 18}, "touches"),
    ],
)
def test_bad_piles_are_refused(small_case, burst, changes, message):
    with pytest.raises(simcore.InputError, match=re.escape(message)):
        simcore.seismic(small_case.replace(changes), records=burst())


@pytest.mark.parametrize(
    "changes",
    [{"foundation.half_space": "rigid"}, {"foundation.shear_springs": True}, {"soil.strain_ratio": 0.5}],
)
def test_idle_settings_are_named(linear_case, changes):
    assert f"{next(iter(changes))} has no effect" in simcore.modes(linear_case.replace(changes)).warnings[-1]


def test_site_and_springs_pair_records_as_seismic_does(small_case, burst):
    case, pair = small_case.replace({"earthquake.direction": "both"}), [burst(0), burst(1)]
    shaken = simcore.seismic(case, records=pair)
    assert simcore.site(case, records=pair).summary["surface_pgas"] == [shaken.summary["surface_pga"]]
    assert simcore.springs(case, records=pair).summary["ka"] == pytest.approx(shaken.tables["springs"]["ka"])
    assert simcore.site(case, records=pair[0]).summary["motions"] == ["burst 0"]


@pytest.mark.parametrize("foundation", [None, {"type": "sway-rocking", "mass": 9e5, "width": 14.0}])
def test_the_default_step_is_converged_on_soil(small_case, burst, foundation):
    changes = {"tower.elevation": [0, 72.7], "foundation": foundation} if foundation else {}
    case = small_case.replace(changes | {"damping.ratios": [0.002, 0.005]})
    usual = simcore.seismic(case, records=burst())
    fine = simcore.seismic(case.replace({"analysis.time_step": usual.summary["time_step"] / 8}), records=burst())
    for name, found in fine.reference.items():
        assert usual.reference[name].value == pytest.approx(found.value, rel=0.01), name
