import base64
import re
from html import unescape
from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore.case.base import nested_sections
from simcore.case.catalogue import key_unit
from simcore.io.sweep_keys import Key
from simcore.report import page
from simcore.report.conclusion import conclusion
from simcore.report.drawing import drawings
from simcore.report.format import TextTable, display_unit, text_table
from simcore.report.inputs import ASSUMED, input_tables
from simcore.report.notebook import html_view, text_form
from simcore.report.paper import fitted
from simcore.report.references import references
from simcore.report.worked import mathml
from simcore.results.model import Estimate, Quantity, Result, Table
from simcore.studies.checks import CHECKS
from simcore.studies.describe import defaults

HOSTILE = '</style><script>"&\\'


@pytest.fixture
def without_plots(monkeypatch):
    monkeypatch.setattr(page, "_plots", lambda result: [])


def test_the_conclusion_gives_the_governing_loads_and_the_unsafe_formulas():
    reference = {
        "base_moment": Quantity.of_ensemble([80e6, 100e6], "N·m", 25.6),
        "seabed_moment": Quantity.of_ensemble([200e6, 260e6], "N·m", 0.0),
    }
    formulas = {
        "low": {"base_moment": Estimate(99e6, "N·m", 0.1), "seabed_moment": Estimate(184e6, "N·m", -0.2)},
        "high": {"base_moment": Estimate(99e6, "N·m", 0.1)},
    }
    base, seabed, unsafe, safe, _ = conclusion(Result("seismic", simcore.Case(), reference, formulas))
    assert base.startswith("The base moment is 90 MN·m at elevation 25.6 m")
    assert seabed.startswith("The seabed moment is 230 MN·m at elevation 0 m")
    assert unsafe.endswith(": low (seabed moment -20.0%).")
    assert safe == "Not on the unsafe side of the reference: high."


def test_a_capacity_is_unsafe_where_it_is_too_high(result_of):
    value, unsafe = conclusion(result_of("released pedestal"))
    assert value == "The moment capacity is 70.58 MN·m."
    assert re.match(r"On the unsafe side.* sano-ishihara \(moment capacity \+18.5%\)", unsafe)


def test_the_page_opens_with_the_conclusion_and_the_dangers(without_plots):
    summary = {"conclusion": ["It FAILS."], "passes": False, "sources": ["A handbook."], "read": ["log.csv: 4 layers"]}
    result = Result("design", simcore.load_case("onshore-2mw"), summary=summary, warnings=["It may gallop."])
    result.tables["checks"] = Table("Checks", {"utilisation": [1.375]}, headline=True)
    text = page.render_page(result).partition("<body>")[2]
    order = ["verdict-box fails", "It FAILS.", "1.375", "It may gallop.", "Contents", "<svg", "log.csv", "A handbook."]
    assert sorted(order, key=text.index) == order
    assert re.findall(r'href="#(\w+)"', text) == re.findall(r'id="(\w+)"', text)


def test_the_title_block_survives_the_file_and_stays_text(tmp_path, without_plots):
    (tmp_path / "case.toml").write_text(f"project = '{HOSTILE}'\nauthor = '技師'\nrevision = 2\ndate = 2019-03-01\n")
    saved = Result("unheard-of", simcore.load_case(tmp_path / "case.toml")).save(tmp_path / "results.h5")
    text = page.render_page(simcore.load_result(saved))
    project, author, revision, date = map(unescape, re.findall(r"<dd>(.*?)</dd>", text))
    assert (project, author, revision, date[:10]) == (HOSTILE, "技師", "2", "2019-03-01")
    assert "<script>" not in text
    with pytest.raises(simcore.InputError, match=r"revision.*quotes"):
        simcore.Case(revision=1.10)


def test_a_report_without_a_case_takes_a_title_block(result_of, tmp_path, without_plots):
    path = simcore.write_report(
        result_of("record"), tmp_path / "r.html", title_block={"project": "Kita", "revision": "B"}
    )
    assert re.findall(r"<dd>(.*?)</dd>", path.read_text())[:3] == ["Kita", "", "B"]
    with pytest.raises(simcore.InputError, match="has no 'seed'"):
        simcore.write_report(result_of("record"), path, title_block={"seed": "2"})


def test_a_file_without_a_date_is_not_given_todays(result_of, without_plots):
    assert "<dd>not recorded</dd>" in page.render_page(result_of("released site"))


@pytest.mark.parametrize(
    ("name", "authors"),
    [("seismic", ["Takei"]), ("released monopile", ["Kawamoto"]), ("released combine", ["Nagao"]), ("record", [])],
)
def test_the_references_are_those_that_the_result_uses(result_of, name, authors):
    text = " ".join(references(result_of(name)))
    assert [author for author in ("Takei", "Kawamoto", "Nagao", "Sano") if author in text] == authors


def test_a_quantity_keeps_one_unit_in_tables_and_plots(result_of):
    text = page.render_page(result_of("released seismic"))
    images = re.findall(r'base64,([^"]+)', text)
    text += "".join(base64.b64decode(image).decode() for image in images)
    assert set(re.findall(r"\[(\w?(?:N|N·m|Pa))\]", text)) == {"MN", "MN·m", "MPa"}
    assert display_unit(5e3, "N") == (1e3, "kN")  # outside a report


def test_inputs_have_units_and_mark_what_was_not_given():
    force = {"elevation": 60.0, "dt": 0.01, "force": np.linspace(-2e3, 5e3, 50_000)}
    case = simcore.load_case("onshore-2mw", {"tower.density": 7850.0, "tower.poisson": None, "forces": [force]})
    tables = {table.title: table for table in input_tables(Result("any", case))}
    rows = {(title, row[0]): row[1:3] for title, table in tables.items() for row in table.rows}
    assert rows["Tower", "density"] == ["7,850", "kg/m³"]  # given, though equal to the default
    assert rows["Tower", "poisson"] == ["0.3" + ASSUMED, ""]
    assert rows["Damping", "ratios"] == ["0.2; 2.5", "%"]
    assert ("Earthquake", "spectrum_type") not in rows  # a default of another spectrum
    forces = dict(zip(tables["Forces"].header, *tables["Forces"].rows, strict=True))
    assert forces["force [kN]"] == "50,000 values from -2 to 5"
    stations = tables["Tower, by elevation"]
    assert [float(row[stations.header.index("thickness [m]")]) for row in stations.rows] == list(case.tower.thickness)


def test_every_key_that_is_left_open_has_a_value_to_show():
    def open_keys(section):
        for name, field in section.model_fields.items():
            if field.default in (None, ()) and "by default" in (field.description or ""):
                yield section.__name__, name
            for inner in nested_sections(field.annotation):
                yield from open_keys(inner)

    known = {(table, name) for table, rules in defaults._RULES.items() for name in rules}
    assert set(open_keys(simcore.Case)) - known == {("Case", "date")}


def test_inputs_show_what_the_runs_took_and_leave_out_what_they_did_not_use(result_of):
    tables = {table.title: table for table in input_tables(result_of("design"))}
    rows = {(title, row[0]): row[1].removesuffix(ASSUMED) for title, table in tables.items() for row in table.rows}
    assert "default" not in rows.values()
    assert (rows["Turbine", "hub_height"], rows["Earthquake", "direction"]) == ("67", "both")
    assert 0 < float(rows["Analysis", "time_step"].split()[0]) <= 0.01
    assert ("Design: factors", "earthquake") in rows and ("Design: factors", "bolt") not in rows


def test_a_design_reads_in_the_order_of_a_permit_calculation(result_of):
    text = page.render_page(result_of("design"))
    order = ["Structure and site", "Loads and factors", "Design spectrum", "Dynamic properties", "Footing springs"]
    order += ["The tower, section", "Check of buckling", "The foundation", "Check of overturning", "Time histories"]
    body = text.partition("</nav>")[2]
    assert sorted(order, key=body.index) == order


def test_each_checks_largest_ratio_is_its_utilisation(result_of):
    result = result_of("design")
    table = result.tables["ratios"]
    for name, check in result.summary["checks"].items():
        ratios = table["ratio"][table["check"] == name]
        assert (ratios.max() if len(ratios) else None) == pytest.approx(check["utilisation"])
    of_walls = table["section"] != ""
    assert table["demand"][of_walls] / table["resistance"][of_walls] == pytest.approx(table["ratio"][of_walls])


def test_every_equation_is_typeset_and_a_hostile_one_stays_text():
    for method in (check.method for check in CHECKS):
        for latex in (*method.equations, *(term.symbol for term in method.terms.values())):
            assert "\\" not in mathml(latex), latex
    markup = mathml(r"\text{<script>} \href{https://example.org}{x} \style{color:red}{y}")
    assert "<script" not in markup and " href=" not in markup and " style=" not in markup


@pytest.mark.parametrize("name", ["design", "sea", "pushover", "damper"])
def test_the_reports_of_the_second_release_still_build(name, without_plots):
    text = page.render_page(simcore.load_result(Path(__file__).parents[1] / "released" / "v2" / f"{name}.h5"))
    assert ("without the working of its checks" in text) == (name == "design")
    assert "<h3>Tower" in text or name == "pushover"


def test_load_tables_print_as_tables_however_many_there_are():
    loads = [{"name": f"Row {n}", "elevation": [0.0, 67.0], "moment": [(40 + n) * 1e6, 2e6]} for n in range(20)]
    case = simcore.load_case("onshore-2mw", {"design.loads": loads})
    tables = {table.title: table for table in input_tables(Result("design", case))}
    assert tables["Design: loads"].rows[19][:2] == ["20", "Row 19"]
    assert tables["Design: loads, extreme"].rows[38:] == [["20", "0", "59"], ["20", "67", "2"]]


def test_unrelated_lists_of_one_length_share_no_table():
    case = simcore.load_case("onshore-2mw", {"damping.fore_aft": [0.01, 0.02]})
    assert [table.title for table in input_tables(Result("any", case)) if "Damping" in table.title] == ["Damping"]


def test_p_y_springs_are_not_shown_with_the_default_dashpots_of_other_springs():
    case = simcore.load_case("monopile-3mw-p-y", {"foundation.dashpots": None, "soil": None})
    (foundation,) = (table for table in input_tables(Result("any", case)) if table.title == "Foundation")
    assert {row[0]: row[1] for row in foundation.rows}["dashpots"] == "none" + ASSUMED
    assert drawings(case)[0].svg.count("<rect") == 2 + len(case.foundation.p_y)  # beside the water and the ground


def test_the_units_of_inputs_are_those_that_sweeps_convert_to():
    def fields(section, path):
        for name, field in section.model_fields.items():
            yield path + name, field
            for inner in nested_sections(field.annotation):
                yield from fields(inner, f"{path}{name}.")

    pairs = {
        dotted: (key_unit(dotted, field), Key(dotted, (float,), field.description).unit)
        for dotted, field in fields(simcore.Case, "")
        if "float" in str(field.annotation) and not dotted.endswith("_degrees")
    }
    compared = {dotted: pair for dotted, pair in pairs.items() if pair[1] and pair[0] != "%"}
    assert len(compared) > 100
    assert {dotted: pair for dotted, pair in compared.items() if pair[0] != pair[1]} == {}


def test_the_drawing_is_to_one_scale():
    case = simcore.load_case("monopile-3mw", {"soil.layers.0.name": "<b>clay"})
    (drawing,) = drawings(case)
    sizes = {
        name: np.ptp([[float(part) for part in point.split(",")] for point in points.split()], axis=0)
        for name, points in re.findall(r'class="(\w+)" points="([^"]+)"', drawing.svg)
    }
    scale = sizes["tower"][1] / (98.3 - 25.6)
    assert sizes["pile"] / scale == pytest.approx([5.8, 27.0 + 25.6], abs=0.02)
    assert sizes["rotor"] / scale == pytest.approx([112, 112], abs=0.1)
    bands = np.array(re.findall(r'<rect[^>]* height="([\d.]+)"', drawing.svg), dtype=float) / scale
    assert bands[:6] == pytest.approx([12.8, 5.0, 10.0, 12.0, 18.2, 15.35], abs=0.02)
    assert "&lt;b&gt;clay" in drawing.svg


@pytest.mark.parametrize("count", [0, 2, 30])
def test_a_wide_table_is_turned_or_split_and_loses_no_cell(count):
    header = ["name", *(f"column{column}" for column in range(25))]
    rows = [[f"row{row}", *(f"{row}.{column} ± 0.125" for column in range(25))] for row in range(count)]
    parts = fitted(TextTable("Wide", header, rows, [False] + [True] * 25))
    assert max(len(part.header) for part in parts) < 12

    def cells(head, body):
        return {(frozenset((row[0], name)), cell) for row in body for name, cell in zip(head[1:], row[1:], strict=True)}

    assert set().union(*(cells(part.header, part.rows) for part in parts)) == cells(header, rows)


def test_the_parts_of_a_table_name_their_rows_and_leave_out_empty_ones():
    rows = [
        ["alike"] * 3 + [f"{row}.{column} ± 0.125" * (row < 3 or column < 2) for column in range(12)]
        for row in range(6)
    ]
    first, *others = fitted(TextTable("Wide", list("abcdefghijklmno"), rows, [False] * 3 + [True] * 12))
    assert [row[0] for row in first.rows] == list("123456")
    assert others and all([row[0] for row in part.rows] == list("123") for part in others)


def test_a_unit_for_each_row_scales_its_values_but_not_its_ratios():
    table = Table("Loads", {"unit": ["N·m", "m"], "value": [8e7, 0.5], "ratio": [0.9, 1.1]})
    assert text_table(table, 10).rows == [["MN·m", "80", "0.9"], ["m", "0.5", "1.1"]]


def test_a_long_curve_is_thinned_and_its_rounding_is_zero():
    depth = np.arange(1000.0)
    table = Table("Pile", {"depth": depth, "moment": 1e5 * depth + 1e-9}, {"depth": "m", "moment": "N·m"})
    shown = text_table(table, 250, thin=True)
    assert (shown.rows[0], shown.rows[-1], len(shown.rows)) == (["0", "0"], ["996", "99.6"], 250)
    assert "One in 4 of 1000 rows" in shown.note


def test_tables_that_the_study_does_not_use_are_named_and_left_out(without_plots):
    text = page.render_page(simcore.modes("onshore-2mw"))
    assert "and left out: earthquake, wind" in text
    assert "<h3>Wind</h3>" not in text and "<h3>Tower</h3>" in text


def test_a_design_shows_the_history_of_its_largest_load_case(result_of):
    result = result_of("design")
    loads = result.tables["load_cases"]
    simulated = {
        name: value for name, value in zip(loads["load_case"], loads["moment"], strict=True) if "Earth" in name
    }
    assert result.summary["history_of"] == max(simulated, key=simulated.get)
    planes = result.arrays["example_base_moment"].values.reshape(-1, len(result.arrays["example_time"].values))
    assert np.linalg.norm(planes, axis=0).max() == pytest.approx(max(simulated.values()), rel=0.05)
    assert "time_history" in simcore.figures(result)


def test_a_pushover_concludes_with_its_largest_load(result_of):
    result = result_of("pushover")
    assert f"moves {result.summary['seabed_displacement'][-1]:.4g} m" in conclusion(result)[1]
    assert "openpile" in references(result)[0]


def test_a_check_cites_only_the_studies_of_its_references():
    table = Table("References", {"study": ["seismic"], "warnings": ["The footing would lift."]})
    result = Result("check", simcore.Case(), tables={"references": table})
    assert [text[:8] for text in references(result)[:-1]] == ["Ishihara"]
    assert "1 of the 1 references gave warnings" in conclusion(result)[-1]


def test_notebook_views_are_short_and_escaped(result_of):
    result = result_of("seismic")
    table = Table(HOSTILE, {f"{HOSTILE}{n}": np.full(5000, HOSTILE * 50) for n in range(40)}, note=HOSTILE * 500)
    case = simcore.load_case("monopile-3mw", {"name": HOSTILE, "author": HOSTILE + "\x1b[2J"})
    for subject in (result, result.modes, table, case, Result("x", case, warnings=[HOSTILE * 99] * 999)):
        assert len(text_form(subject)) < 5000
        assert len(html_view(subject)) < 10_000
        assert "<script>" not in html_view(subject)
        assert "\x1b" not in text_form(subject)
    assert f"{result.reference['base_moment'].value / 1e6:.4g} MN·m" in text_form(result)
    assert f"{result.modes.periods[0]:.4g}" in html_view(result.modes)
    assert "5,000 rows × 40 columns" in text_form(table)
    assert "embedment = 27" in text_form(case)


@pytest.mark.parametrize("name", ["sea", "seismic", "design"])
def test_the_page_of_a_fresh_result_is_that_of_its_file(result_of, name, tmp_path, without_plots):
    stored = simcore.load_result(result_of(name).save(tmp_path / "results.h5"))
    assert page.render_page(result_of(name)) == page.render_page(stored)
