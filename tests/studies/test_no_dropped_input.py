"""A flag, key or file has its effect or a warning, and means the same in a run, a sweep and the library."""

import numpy as np
import pytest
from openpyxl import Workbook

import simcore
from simcore.case import changes
from simcore.case.base import fields_at, nested_sections, stands_for
from simcore.case.catalogue import catalogue
from simcore.case.loads.earthquake import _SPECTRUM_KEYS
from simcore.io.readers.walk import READERS

TALL = "elevation [m],diameter [m],thickness [m]\n0,5,0.04\n90,3,0.02\n"


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("--count 2 --count 3", "--count is given 2 times. Only the last, 3,"),
        ("--set tower.elements=10 --set tower.elements=20", "tower.elements more than once"),
        ("--set seed=2 --seed 3", "--set seed has no effect"),
        ("--seed 3", "draws nothing"),
        ("--set wind.basic_speed=30", "no effect on a modes study"),
    ],
)
def test_a_flag_without_effect_is_named(cli, flags, warning):
    assert any(warning in text for text in cli("modes", "onshore-2mw", "--json", *flags.split()).json["warnings"])


def test_removing_a_misspelt_key_is_refused():
    with pytest.raises(simcore.InputError, match="mass"):
        simcore.load_case("onshore-2mw", {"tower.mas": None})


def test_a_file_takes_the_place_of_the_lists_everywhere(cli, tmp_path):
    (tmp_path / "tall.csv").write_text(TALL)
    keys = {"tower.file": "tall.csv", "turbine.hub_height": 92.0}
    lists = {"tower.elevation": [0, 90], "tower.diameter": [5, 3], "tower.thickness": [0.04, 0.02], "tower.mass": None}
    period = simcore.modes(simcore.load_case("onshore-2mw", lists | {"turbine.hub_height": 92.0})).modes.periods[0]
    loaded = simcore.load_case("onshore-2mw")
    (tmp_path / "elsewhere").mkdir()
    cli("init", "elsewhere/case.toml")
    cases = [simcore.load_case(base, keys) for base in ("onshore-2mw", loaded, "elsewhere/case.toml")]
    cases += [
        loaded.replace(keys),
        loaded.replace({"tower": loaded.tower.replace({"file": "tall.csv"}), "turbine.hub_height": 92.0}),
    ]
    periods = [simcore.modes(case).modes.periods[0] for case in cases]
    for sweep in ({"grid": {key: [value] for key, value in keys.items()}}, {"grid": {"seed": [1]}, "changes": keys}):
        periods.append(simcore.sweep("modes", "onshore-2mw", **sweep).summary["governing"]["value"])
    assert periods == pytest.approx([period] * 7)


def test_the_replaced_keys_follow_the_schema():
    for table in (*READERS, "wind", "soil", "combination", "turbine.rotor"):
        for kind in nested_sections(fields_at(simcore.Case, table)[0].annotation):
            for rule in filter(None, (stands_for(kind, name) for name in kind.model_fields)):
                assert all(fields_at(kind, name) for name in (*rule.fills, *rule.replaces))
    assert set().union(*_SPECTRUM_KEYS.values()) - {"sheet"} <= set(changes.SPECTRUM_KEYS.split())
    kinds = nested_sections(simcore.Case.model_fields["foundation"].annotation)
    assert set.intersection(*(set(kind.model_fields) for kind in kinds)) == set(changes._OF_EVERY_FOUNDATION)
    tables = {title.split()[0] for title, keys in catalogue().items() if any(key.key == "file" for key in keys)}
    assert tables - set(READERS) <= {"earthquake.phases", "earthquake.records"}
    assert all(stands_for(simcore.Case, f"{table}.file") for table in READERS if table != "turbine")


def workbook(path, **sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def test_the_sheet_flag_chooses_a_record_or_a_sweeps_table(cli, tmp_path):
    wave = [(step / 100, float(np.sin(step / 5))) for step in range(200)]
    header = ("time [s]", "acceleration [m/s2]")
    workbook(tmp_path / "r.xlsx", weak=[header, *wave], strong=[header, *((t, 3 * a) for t, a in wave)])
    assert cli("record", "r.xlsx", "--sheet", "strong", "--json").json["pga"] == pytest.approx(3, rel=0.01)
    alone = simcore.seismic("onshore-2mw", records={"file": "r.xlsx", "sheet": "weak"})
    flagged = simcore.seismic("onshore-2mw", records="r.xlsx", sheet="strong")
    assert flagged.reference["base_moment"].value == pytest.approx(3 * alone.reference["base_moment"].value, rel=0.01)
    head = ("case", "tower.elements")
    workbook(tmp_path / "t.xlsx", one=[head, ("onshore-2mw", 10)], two=[head, ("onshore-2mw", 10), ("nrel-5mw", 20)])
    for table in (("t.xlsx", "--sheet", "two"), ("t.xlsx#two",)):
        swept = cli("sweep", "modes", *table, "--json").json
        assert swept["counts"]["cases"] == 2 and "2 rows" in swept["read"][0]


def test_a_sweep_puts_a_later_cases_danger_first():
    grid = {"pedestal.demand": [1e6, 1e9]}
    keys = {"pedestal.bearing_strength": 4e7}
    warnings = simcore.sweep("pedestal", "pedestal-2mw", grid=grid, changes=keys, reference=False).warnings
    assert "exceeds the capacity" in warnings[0] and "no effect" in warnings[-1]


def test_the_sheet_flag_chooses_a_soil_log_or_else_its_record(cli, tmp_path):
    wave = [(step / 100, float(np.sin(step / 5))) for step in range(200)]
    header = ("time [s]", "acceleration [m/s2]")
    workbook(tmp_path / "r.xlsx", weak=[header, *wave], strong=[header, *((t, 3 * a) for t, a in wave)])
    head, rock = ("thickness [m]", "density [kg/m3]", "vs [m/s]", "damping"), (None, 2100, 600, 0.0)
    workbook(tmp_path / "log.xlsx", thin=[head, (4, 1800, 200, 0.03), rock], deep=[head, (20, 1800, 200, 0.03), rock])
    weak = cli("site", "log.xlsx", "--sheet", "deep", "--record", "r.xlsx#weak", "--json").json
    assert 18 < weak["depth"][-1] < 20
    strong = simcore.site("log.xlsx#deep", records="r.xlsx", sheet="strong").summary
    assert strong["surface_pga"] == pytest.approx(3 * weak["surface_pga"], rel=0.01)
    flagged = cli("springs", "monopile-3mw", "--record", "r.xlsx", "--sheet", "strong", "--json").json
    assert flagged["ka"] == pytest.approx(simcore.springs("monopile-3mw", records="r.xlsx#strong").summary["ka"])


def test_the_sheet_flag_chooses_the_maxima(cli, tmp_path):
    years = [(3 + year / 4, 25 + year * 5 % 12) for year in range(12)]
    head = ("wave [m]", "wind [m/s]")
    workbook(tmp_path / "m.xlsx", calm=[head, *years], rough=[head, *((2 * wave, wind) for wave, wind in years)])
    flags = ("combine", "genkai-sea", "--samples", "2000", "--set", "combination.maxima.resamples=100")
    rough = cli(*flags, "--maxima", "m.xlsx", "--sheet", "rough", "--json").json["reference"]["total"]["value"]
    assert rough > 1.2 * cli(*flags, "--maxima", "m.xlsx#calm", "--json").json["reference"]["total"]["value"]
    assert "--maxima" in cli(*flags[:2], "--sheet", "rough").err


def test_a_file_that_a_loaded_turbine_would_override_is_refused():
    loaded = simcore.load_case("onshore-2mw")
    with pytest.raises(simcore.InputError, match="would all override it"):
        simcore.modes(loaded.replace({"turbine": loaded.turbine.replace({"file": "other.yaml"})}))


def test_check_names_a_key_that_its_studies_do_not_use():
    check = {"formulas": ["rsm-median"], "references": ["onshore-2mw"], "samples": 2, "lowest": -0.9}
    warnings = simcore.check({"check": [check]}, changes={"pedestal": None, "tower.elements": 20}).warnings
    assert [text.split()[1] for text in warnings if text.startswith("--set")] == ["pedestal"]
