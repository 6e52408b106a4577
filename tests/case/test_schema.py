"""The JSON Schema admits what a case file may hold, and refuses slips."""

import json
import tomllib
from pathlib import Path

import pytest

import simcore
from simcore.case import schema as schema_module
from simcore.case.base import nested_sections
from simcore.io.cases import bundled_models

jsonschema = pytest.importorskip("jsonschema")

SCHEMA = json.loads(json.dumps(simcore.case_schema()))
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)
PILE = 'foundation = {type = "monopile", embedment = 20, %s}'


def faults(text):
    """As an editor sees them, to which a TOML date is text."""
    data = json.loads(json.dumps(tomllib.loads(text), default=str))
    return [f"{error.json_path}: {error.message[:300]}" for error in VALIDATOR.iter_errors(data)]


def sections(section=simcore.Case):
    yield section
    for field in section.model_fields.values():
        for inner in nested_sections(field.annotation):
            yield from sections(inner)


def tables_in(value):
    if isinstance(value, dict):
        yield value
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from tables_in(item)


def test_it_is_a_valid_schema():
    jsonschema.Draft7Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("path", bundled_models().values(), ids=lambda path: path.stem)
def test_a_bundled_case_is_valid_until_any_one_key_is_misspelt(path):
    data = tomllib.loads(path.read_text("utf-8"))
    assert faults(path.read_text("utf-8")) == []
    for table in list(tables_in(data)):
        name = next(reversed(table))
        table[f"{name}x"] = table.pop(name)
        assert not VALIDATOR.is_valid(data), name
        table[name] = table.pop(f"{name}x")


def test_every_shared_case_is_valid(shared):
    paths = sorted((shared / "cases").rglob("*.toml"))
    assert paths
    assert {path.name: problems for path in paths if (problems := faults(path.read_text("utf-8")))} == {}


@pytest.mark.parametrize(
    "text",
    [
        "date = 2026-03-01\nrevision = 2",
        'earthquake = {spectrum = " EuroCode8", ground_type = "b", ground_acceleration = 2}',
        'earthquake = {spectrum = "japan", soil_type = "2"}',
        'earthquake.records = "a.AT2"',
        'earthquake.records = {file = "a.AT2"}',
        'earthquake.phases = ["a.AT2", {file = "b.txt", unit = "g", channel = 2}]',
        'wind = {terrain = 2, sweep_terrains = ["iii", "Ⅳ", "1"], profile = "site.csv"}',
        'design.loads = "loads.csv"',
        'design.loads = ["a.csv", {file = "b.csv", factor = "column"}, {elevation = 0, moment = 1e6}]',
        'turbine = {file = "a.fst", nacelle = {drag = 1}, rotor = {polar = "a.dat", blade = "blade.csv"}}',
        'combination.maxima = "maxima.csv"',
        'sea = {scatter = "seas.csv", inertia = "MacCamy-Fuchs"}',
        'operation = {wind_speed = 11, thrust_curve = "thrust.csv"}',
        "damping = {fore_aft = [0.01, 0.02], side_to_side = [0.01, 0.02]}",
        "soil.layers = [{thickness = 3, density = 1800, spt_n = 12}]",
        'foundation.type = "FIXED"',
        PILE % 'diameter = 5, thickness = [0.06], table = "springs.csv"',
        PILE % 'p_y = "layers.csv"',
        PILE % 'p_y = {file = "curves.csv"}',
        PILE % 'p_y = [{type = "table", thickness = 20, y = [0, 1], p = [[0, 1e6]]}]',
    ],
)
def test_shorthands_are_valid(text):
    assert faults(text) == []


@pytest.mark.parametrize(
    "text",
    [
        "[towr]",
        'source = "case.toml"',
        'tower = "stations.csv"',
        'tower.elements = "40"',
        "tower.elements = 2.5",
        "damping.ratios = [2, 2]",
        "damping.ratios = [0.01]",
        'earthquake.spectrum = "japanese"',
        "earthquake.waves = -1",
        'earthquake.records = [{unit = "g"}]',
        "wind.terrain = 5",
        "dampers = [{elevation = 60}]",
        "dampers = [{elevation = 60, mass = 0}]",
        "foundation.embedment = 20",
        'foundation = {type = "fixed", embedment = 20}',
    ],
)
def test_the_schema_and_the_loader_both_refuse(text, tmp_path):
    assert faults(text)
    (tmp_path / "case.toml").write_text(text, "utf-8")
    if not text.startswith("source"):  # the loader sets that key itself
        with pytest.raises(simcore.InputError):
            simcore.load_case(tmp_path / "case.toml")


def test_every_shorthand_names_a_key():
    keys = {f"{section.__name__}.{name}" for section in sections() for name in section.model_fields}
    listed = set().union(*(value for value in vars(schema_module).values() if isinstance(value, set)))
    assert listed
    assert listed - keys == set()


def test_every_table_of_a_case_has_a_public_class():
    public = [getattr(simcore, name) for name in simcore.__all__]
    assert {section.__name__ for section in sections() if section not in public} == set()


def test_the_command_prints_the_schema(cli):
    assert cli("schema").json == cli("schema", "--json").json == SCHEMA


def schema_of(case):
    first_line = Path(case).read_text("utf-8").splitlines()[0]
    assert first_line.startswith("#:schema ./")
    return Path(case).parent / first_line.split()[1]


def test_init_points_its_cases_at_one_schema(cli):
    cli("init", "work/a.toml", "--schema"), cli("init", "work/b.toml", "--schema")
    assert schema_of("work/a.toml") == schema_of("work/b.toml")
    assert json.loads(schema_of("work/a.toml").read_text()) == SCHEMA
    assert simcore.load_case("work/a.toml").tower == simcore.load_case("onshore-2mw").tower


def test_init_never_replaces_an_edited_schema(cli):
    cli("init", "--schema")
    (edited := schema_of("case.toml")).write_text("mine")
    assert cli("init", "--force", "--schema").status == 0
    assert edited.read_text() == "mine"
    assert json.loads(schema_of("case.toml").read_text()) == SCHEMA
