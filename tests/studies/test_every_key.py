"""No key of a case is read and then dropped, and each means the same in a run, a sweep and the library.

The keys come from the case model, so a new one fails here until key_cases.py has a setting in which it acts.
"""

import json

import pytest
from openpyxl import Workbook

import simcore
from simcore.cli.run import Run
from simcore.studies.catalogue import STUDIES
from simcore.workflows.fingerprint import fingerprint
from simcore.workflows.sweep.plan import plan_sweep, read_definition
from tests.studies.key_cases import NEVER_CHANGES, SETTINGS, SOLVER, write_files
from tests.studies.key_trials import (
    SHEET_KEYS,
    VALUE_KEYS,
    base_of,
    change_of,
    differences,
    load,
    outcome_of,
    run,
    table_in,
    tried_in,
    unused_changes,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_files(path := tmp_path_factory.mktemp("keys"))
    return path


@pytest.fixture(autouse=True)
def in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def test_every_study_has_a_setting():
    assert {setting.study for setting in SETTINGS.values()} == {name for name, s in STUDIES.items() if not s.parent}


@pytest.mark.parametrize("setting", SETTINGS)
def test_no_key_is_dropped(setting):
    """It changes the result, is refused, gets a warning, or is one that the run names as unused."""
    assert tried_in(setting)
    assert [key for key in tried_in(setting) if outcome_of(setting, key) == "dropped"] == []


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_keys_named_as_unused_change_nothing(setting):
    changes = unused_changes(setting)
    assert differences(setting, run(setting, load(setting, changes))) == [], changes


def test_every_key_changes_a_result_somewhere():
    outcomes = {key: set() for key in VALUE_KEYS if key.dotted != SOLVER}
    for setting in SETTINGS:
        for key in tried_in(setting):
            outcomes.get(key, set()).add(outcome_of(setting, key))
    without_effect = {key.dotted: seen for key, seen in outcomes.items() if "changed" not in seen}
    assert set(without_effect) == set(NEVER_CHANGES)
    assert [name for name, outcome in NEVER_CHANGES.items() if outcome not in without_effect[name]] == []


@pytest.mark.parametrize("key", SHEET_KEYS, ids=repr)
def test_every_workbook_is_opened_at_its_sheet(key):
    setting = next(setting for setting in SETTINGS if table_in(base_of(setting), key) is not None)
    Workbook().save("book.xlsx")
    changes = {f"{key.dotted.rpartition('.')[0]}.file": "book.xlsx", key.dotted: "absent"}
    with pytest.raises(simcore.InputError, match=r"no sheet.*absent"):
        load(setting, changes)


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name} = {as_toml(item)}" for name, item in value.items() if item is not None) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return "none" if value is None else json.dumps(value)


def by_each_route(study, path, changes):
    """A fingerprint of the case that --set, a sweep and `replace` each make; None if it is refused."""
    flags = [f"{name}={as_toml(value)}" for name, value in changes.items()]
    grid = {name: [value] for name, value in changes.items()}
    routes = (
        lambda: Run(settings=flags).open(path),
        lambda: next(iter(plan_sweep(study, path, read_definition(None, grid), {}).cases.values())),
        lambda: simcore.load_case(simcore.load_case(path).replace(changes)),
    )
    for route in routes:
        try:
            yield fingerprint(route(), study)
        except simcore.InputError:
            yield None


@pytest.mark.filterwarnings("ignore::simcore.notices.SimcoreWarning")
def test_every_key_means_the_same_in_a_run_a_sweep_and_the_library(folder):
    differing, left = [], set(VALUE_KEYS)
    for name, setting in SETTINGS.items():
        (folder / "case.toml").write_text(
            "\n".join(f"{table} = {as_toml(keys)}" for table, keys in setting.case.items())
        )
        for key in (key for key in tried_in(name) if key in left):
            first, *others = by_each_route(setting.study, "case.toml", change_of(name, key))
            differing += [key] * any(other != first for other in others)
            left -= {key} if first is not None else set()
    # A loaded case no longer holds the file whose reading these steer, so it refuses them.
    steering = {"wave_column", "wind_column", "axes", "datum", "elastodyn", "from_time", "share"}
    assert {key.name for key in differing} == steering
    assert {key.dotted for key in left} <= set(NEVER_CHANGES)


def test_an_unused_key_is_named_by_every_route(cli):
    key = "turbine.rotor.hub_inertia"
    warning = f"{key} has no effect on a modes study of this case."
    assert f"--set {warning}" in cli("modes", "nrel-5mw", "--set", f"{key}=1e5", "--json").json["warnings"]
    assert warning in simcore.sweep("modes", "nrel-5mw", grid={key: [1e5]}).warnings
    unused = simcore.modes(simcore.load_case("nrel-5mw", {key: 1e5})).summary["unused"]
    assert {key, "wind"} <= set(unused) and not {"turbine", "tower", "turbine.mass"} & set(unused)
    assert "Not used by this run: " in cli("modes", "nrel-5mw").out


@pytest.mark.parametrize("change", ["turbine.rotor.flexible=true", "turbine.rotor.flexible=false"])
def test_a_switch_is_not_called_unused(cli, change):
    assert not any("--set" in text for text in cli("modes", "nrel-5mw", "--set", change, "--json").json["warnings"])


def test_a_record_in_memory_takes_no_unit():
    record = simcore.Record("made", 0.02, [0.0, 1.0, 0.0])
    with pytest.raises(simcore.InputError, match="unit applies to a file"):
        simcore.load_case("onshore-2mw", {"earthquake.records": [{"motion": record, "unit": "gal"}]})
