import contextlib

import pytest
from hypothesis import given, settings, strategies as st
from towers import FOOTING, uniform

import simcore
from simcore.io.cases import bundled_models


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("tower.thickness=[-0.035,0.013]", "tower.thickness[0]: must be greater than 0"),
        ("tower.thickness=[35,13]", "exceeds the radius"),
        ("damping.ratios=[2,2.5]", "write 0.02 for 2%"),
        ("damping.ratios=[0.08,0.002]", "Raise the second ratio"),
        ("tower.elevation=[67,0]", "elevation must rise"),
        ("tower.diameter=[4.0]", "1 values for 2 elevations"),
        ("turbine.mass=nan", "turbine.mass: must be a finite number"),
        ("turbine.mass=true", "turbine.mass: must be a number"),
        ("turbine.hub_height=2", "the tower top is at 67 m"),
        ("tower.thicknes=[1,1]", "Did you mean 'thickness'?"),
        ("tower.elements=1000000000", "tower.elements"),
        ("foundation.type=fixd", "Did you mean 'fixed'?"),
        ("earthquake.waves=1000000000", "earthquake.waves"),
        ("earthquake.ground_type=B", 'belongs to spectrum = "eurocode8"'),
        ("earthquake.records=missing.AT2", "missing.AT2"),
        ("analysis.beta=0.1667", "conditionally stable"),
    ],
)
def test_bad_input_gets_one_message_and_no_files(cli, tmp_path, setting, words):
    cli("init", "mine.toml")
    run = cli("seismic", "mine.toml", "--set", setting, "--json")
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert words in run.err
    assert "mine.toml" in run.err or "missing.AT2" in run.err
    assert [path.name for path in tmp_path.iterdir()] == ["mine.toml"]


def test_unreadable_case_files(cli, tmp_path):
    (tmp_path / "broken.toml").write_text("[tower]\nelements = = 3\n")
    assert "line 2" in cli("modes", "broken.toml").err
    assert "absent.toml: no such case file" in cli("modes", "absent.toml").err
    assert "Did you mean 'onshore-2mw'?" in cli("modes", "onshore-2m").err


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"turbine.mass": 60.0}, "tonnes"),
        ({"tower.mass": 73.0}, "tonnes"),
        ({"foundation": FOOTING | {"mass": 400.0}}, "tonnes"),
        ({"tower.diameter": [3000, 3000], "tower.thickness": [20, 20]}, "millimetres"),
        ({"tower.youngs_modulus": 205e3}, "MPa"),
        ({"damping.ratios": [0.2, 0.5]}, "write 0.005"),
    ],
)
def test_values_in_the_wrong_unit_are_warned_of(changes, words):
    assert any(words in warning for warning in simcore.modes(uniform(changes)).warnings)


def test_named_choices_ignore_case():
    case = uniform({"earthquake.spectrum": "Japan", "earthquake.soil_type": "BEDROCK", "foundation.type": "Fixed"})
    assert (case.earthquake.spectrum, case.earthquake.soil_type, case.foundation.type) == ("japan", "bedrock", "fixed")


def test_typed_objects_raise_the_same_errors():
    with pytest.raises(simcore.InputError, match="Did you mean 'mass'"):
        simcore.Turbine(mas=1.0)


@pytest.mark.parametrize("name", bundled_models())
def test_bundled_cases_copy_load_and_label_their_assumptions(cli, name):
    assert cli("init", "copy.toml", "--from", name).status == 0
    assert simcore.load_case("copy.toml").model_dump() == simcore.load_case(name).model_dump()
    assert name in cli("models", "--json").json["models"]
    assert simcore.load_case(name).assumed
    assert cli("init", "copy.toml").status == 2


KEYS = [
    f"{table}.{key}"
    for table, keys in simcore.load_case("onshore-2mw").model_dump().items()
    if isinstance(keys, dict)
    for key in keys
]
VALUES = st.recursive(
    st.floats() | st.integers(-3, 90) | st.booleans() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["mass", "file", "x"]), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=300)
@given(st.sampled_from(KEYS), VALUES)
def test_any_value_of_any_key_gives_modes_or_a_clear_error(key, value):
    with contextlib.suppress(simcore.InputError):
        periods = simcore.modes(simcore.load_case("onshore-2mw", {"tower.elements": 4, key: value})).modes.periods
        assert (periods > 0).all()


def test_every_key_is_described(cli):
    tables = cli("keys", "--json").json
    assert {"key": "elements", "default": "40"}.items() <= next(
        row for row in tables["tower"] if row["key"] == "elements"
    ).items()
    assert all(row["meaning"] for rows in tables.values() for row in rows)


def test_modes_need_no_damping_but_an_earthquake_does():
    undamped = uniform({"damping": None})
    assert "[damping] is missing" in simcore.modes(undamped).warnings[0]
    with pytest.raises(simcore.InputError, match=r"\[damping\] is missing"):
        simcore.seismic(undamped, waves=1)


def test_wide_spaces_count_as_spaces_outside_strings(tmp_path):
    (tmp_path / "pasted.toml").write_text('name\u00a0=\u3000"a\u3000b"\n', encoding="utf-8")
    assert simcore.load_case(tmp_path / "pasted.toml").name == "a\u3000b"


def test_changes_to_a_loaded_case_are_never_silently_idle():
    loaded = simcore.load_case(uniform({"tower.mass_per_length": [1500] * 2, "tower.bending_stiffness": [4e10] * 2}))
    assert any("neither mass nor" in text for text in simcore.modes(loaded.replace({"tower.density": 9e3})).warnings)
    with pytest.raises(simcore.InputError, match=r"other\.yaml: no such file"):
        simcore.modes(loaded.replace({"turbine.file": "other.yaml"}))


def test_set_none_removes_a_key(cli):
    steel = cli("modes", "onshore-2mw", "--set", "tower.mass=none", "--json").json["tower_mass"]
    assert steel == pytest.approx(
        simcore.modes(simcore.load_case("onshore-2mw", {"tower.mass": None})).modes.tower_mass
    )
    assert steel < 165_100
