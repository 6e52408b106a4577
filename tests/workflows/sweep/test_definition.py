"""Tables and grids become the cases that their authors meant."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from simcore import InputError, load_case
from simcore.notices import collect_warnings
from simcore.workflows.sweep.folder import file_names
from simcore.workflows.sweep.grid import parse_grid
from simcore.workflows.sweep.plan import plan_sweep, read_definition

LOG = "thickness,density,vs,poisson,damping\n20,1800,{vs},0.45,0.03\n15,1900,300,0.45,0.03\n"


def planned(base, table=None, grid=None, study="modes", **settings):
    return plan_sweep(study, base, read_definition(table, grid), settings)


def test_columns_set_keys_items_and_lists_and_blanks_keep_the_base(tower, write):
    table = write(
        "farm.csv",
        "Name,turbine.mass (t),tower.thickness[0] (mm),tower.diameter,damping.ratios.1,analysis.section_inertia,notes\n"
        '#1,120,40,"[5, 3]",3%,TRUE,by the road\n'
        "002,,,[4.5, 2.5],,,\n"
        "C,-,,4.2;2.2,,no\n"
        "D\n",
    )
    cases = planned(tower, table).cases
    assert list(cases) == ["#1", "002", "C", "D"]
    first = cases["#1"]
    assert (first.turbine.mass, first.tower.thickness, first.tower.diameter) == (120e3, (0.04, 0.015), (5, 3))
    assert (first.damping.ratios, first.analysis.section_inertia) == ((0.005, 0.03), True)
    assert (cases["002"].tower.diameter, cases["002"].turbine.mass) == ((4.5, 2.5), 100e3)
    assert (cases["C"].tower.diameter, cases["C"].analysis.section_inertia) == ((4.2, 2.2), False)
    assert cases["D"].tower == load_case(tower).tower


def test_a_spreadsheet_with_a_title_units_and_decimal_commas(tower, write):
    table = write(
        "farm.csv", "North wind farm;;\nname;turbine.mass;damping.ratios.0\n;t;%\nA;112,5;0,8\n;;\nTotal;112,5;\n"
    )
    with pytest.warns(match="line 6 was taken for a total"):
        (case,) = planned(tower, table).cases.values()
    assert (case.turbine.mass, case.damping.ratios[0]) == (112_500, 0.008)


def test_a_first_row_of_lists_is_not_taken_for_units(tower, write):
    cases = planned(tower, write("farm.csv", 'damping.ratios\n"[0.01, 0.03]"\n"[0.02, 0.04]"\n')).cases
    assert [case.damping.ratios for case in cases.values()] == [(0.01, 0.03), (0.02, 0.04)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,turbine.mas\nA,1", "Did you mean 'mass'"),
        ("name,turbine.mas\nA,", "Did you mean 'mass'"),
        ("name,zone_factor\nA,1", "earthquake.zone_factor"),
        ("name,turbine.mass (m)\nA,1", "does not suit"),
        ("name,soil.layers.vs\nA,1", "is a list"),
        ("turbine,tower.elements\nWT1,4", "`name`"),
        ("name,seed,Seed\nA,1,2", "two columns"),
        ("name,seed\nA,1\nA,2", "line 3: the name 'A'"),
        ("name,seed\n", "no rows"),
        ("name,turbine.mass\nA,heavy", "no case can run"),
    ],
)
def test_a_bad_table_is_refused_before_anything_is_written(cli, tower, write, tmp_path, text, message):
    run = cli("sweep", "modes", tower, "--table", write("farm.csv", text), "--out", "out")
    assert run.status == 2
    assert message in run.err
    assert "farm.csv" in run.err
    assert not (tmp_path / "out").exists()


def test_bad_rows_fail_alone(tower, write):
    text = "name,turbine.mass,tower.diameter.2,soil.file\nA,9e4\nB,heavy\nC,1,2,3,4\nD,,3\nE,,,gone.csv\nF,8e4\n"
    plan = planned(tower, write("farm.csv", text))
    assert list(plan.cases) == ["A", "F"]
    reasons = ["line 3: turbine.mass", "5 cells under 4", "lists 2 items", "gone.csv"]
    assert all(reason in digest.error for reason, digest in zip(reasons, plan.digests[1:5], strict=True))


def test_files_are_relative_to_the_table_and_replace_what_the_base_holds(tower, write):
    write("soft.csv", LOG.format(vs=120))
    write("stations.csv", "elevation,diameter,thickness\n0,5,0.04\n30,4,0.03\n67,3,0.02\n")
    text = (
        "name,case,soil.file,soil.layers.1.vs,tower.file,foundation.type\n"
        "A,monopile-3mw,soft.csv,333\n"
        "B,onshore-2mw,,,stations.csv,fixed\n"
        "C,../bases/tower.toml\n"
    )
    cases = planned(None, write("farm.csv", text)).cases
    assert [layer.vs for layer in cases["A"].soil.layers] == [120, 333]
    assert cases["A"].soil.bedrock == load_case("monopile-3mw").soil.bedrock
    assert (cases["B"].tower.diameter, cases["B"].tower.mass, cases["B"].foundation.type) == ((5, 4, 3), None, "fixed")
    assert cases["C"].tower == load_case(tower).tower


def test_a_turbine_file_replaces_the_turbine_of_the_base(shared, write):
    deck = next((shared / "turbines" / "nrel5mw_land").rglob("*ElastoDyn.dat"))
    case = planned("onshore-2mw", write("farm.csv", f"name,turbine.file\nA,{deck}\n")).cases["A"]
    assert case.turbine.mass == pytest.approx(350e3, rel=0.01)
    assert case.tower.elevation[-1] == pytest.approx(87.6)
    assert case.tower.mass is None


def test_none_removes_a_key_and_a_new_spectrum_drops_the_old_one(write):
    text = "tower.mass,earthquake.spectrum,earthquake.ground_type,earthquake.ground_acceleration\nnone,eurocode8,C,2\n"
    case = planned("onshore-2mw", write("farm.csv", text)).cases["row 1"]
    assert (case.tower.mass, case.earthquake.soil_type, case.earthquake.ground_type) == (None, None, "C")


def test_grid_flags():
    flags = ["damping.ratios.0=0.1:0.3:0.1", "tower.diameter=[4,2],[5,3]", "earthquake.soil_type=1,bedrock"]
    assert parse_grid(flags) == {
        "damping.ratios.0": [0.1, 0.2, 0.3],
        "tower.diameter": [[4, 2], [5, 3]],
        "earthquake.soil_type": [1, "bedrock"],
    }
    for flag in ("seed", "seed=1:10:4", "seed=1:2:0", "seed=0:1e9:1", "seed=1:nan:1", "sede=1"):
        with pytest.raises(InputError):
            parse_grid([flag])


def test_a_grid_crosses_the_table_and_settings_fill_its_blanks(tower, write):
    table = write("farm.csv", "name,turbine.mass\nA,9e4\nB,\n")
    cases = planned(tower, table, {"seed": np.arange(2)}, **{"turbine.mass": 7e4}).cases
    found = {name: (case.turbine.mass, case.seed) for name, case in cases.items()}
    assert found == {"A, seed=0": (9e4, 0), "A, seed=1": (9e4, 1), "B, seed=0": (7e4, 0), "B, seed=1": (7e4, 1)}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ((), "nothing to sweep"),
        (("--grid", "seed=1,2", "--seed", 3), "every case has its own"),
        (("--grid", "seed=1,1"), "a value twice"),
        (("--grid", "seed=1:200:1", "--grid", "tower.elements=1:200:1"), "limit"),
        (("--grid", "seed=1", "--samples", 3), "no effect"),
        (("--grid", "seed=1", "--unit", "g"), "--unit"),
        (("--grid", "seed=1", "--set", "tower.element_count=3"), "not a key"),
    ],
)
def test_flags_without_a_meaning_are_refused(cli, tower, flags, message):
    run = cli("sweep", "seismic", tower, *flags)
    assert (run.status, message in run.err) == (2, True)


@given(st.lists(st.text(max_size=80) | st.sampled_from(["a", "A", "a/", "../a", "CON", "風" * 80]), unique=True))
def test_any_names_give_distinct_harmless_files(names):
    files = file_names((name, "0" * 16) for name in names)
    assert len({file.casefold() for file in files}) == len(names)
    assert not any(set(file) & set("/\\\0:") or file.startswith(".") or len(file.encode()) > 240 for file in files)


@pytest.mark.parametrize(
    ("study", "base", "grid", "warned"),
    [
        ("seismic", "onshore-2mw", {"turbine.rotor.pitch_degrees": [0, 90]}, True),
        ("wind", "onshore-2mw", {"turbine.rotor.pitch_degrees": [0, 90]}, False),
        ("combine", "genkai-sea", {"turbine.mass": [1e5, 2e5]}, True),
        ("combine", "genkai-sea", {"turbine.mass": [1e5, 2e5], "combination.from_turbine": [True]}, False),
        ("combine", "genkai-sea", {"wind.basic_speed": [30, 40], "combination.from_turbine": [True]}, True),
        ("pedestal", "pedestal-2mw", {"pedestal.height": [2.5, 3]}, True),
        ("pedestal", "pedestal-2mw", {"pedestal.bolts": [100, 120]}, True),
        ("pedestal", "pedestal-2mw", {"pedestal.bolts": [100, 120], "pedestal.bolt_preload": [1e5]}, False),
    ],
)
def test_keys_without_effect_are_named(study, base, grid, warned):
    with collect_warnings() as warnings:
        plan_sweep(study, base, read_definition(None, grid), {}, reference=study != "pedestal")
    assert [text.split()[0] for text in warnings if "no effect" in text] == [next(iter(grid))] * warned


def test_a_total_mass_that_outlives_its_walls_is_warned_of():
    def notices(**settings):
        plan = planned("onshore-2mw", grid={"tower.thickness.0": [0.05]}, **settings)
        return " ".join(text for case in plan.cases.values() for text in case.notices)

    assert "tower.mass" in notices()
    assert not notices(**{"tower.mass": None})
