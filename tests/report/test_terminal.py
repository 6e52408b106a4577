import json
from pathlib import Path

import pytest

from simcore import Case
from simcore.cli.output import print_outcome
from simcore.notices import Notice, Unstable, collect_warnings, warn
from simcore.report import terminal
from simcore.report.format import TextTable, reference_text, text_table
from simcore.results.model import Quantity, Result, Table


@pytest.mark.parametrize("width", [60, 80, 160])
def test_a_wide_table_keeps_its_words_and_numbers_whole(capsys, monkeypatch, width):
    monkeypatch.setattr(terminal, "PIPED_WIDTH", width)
    header = ["springs", *(f"participation{n} [MN·m·s/rad]" for n in range(5))]
    rows = [[name, *(f"{n}.351 (-24.6 ±{n}.0%)" for n in range(5))] for name in ("thin-layer+shear+rotation", "風車")]
    terminal.print_table(TextTable("Loads", header, rows, [False] + [True] * 5))
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= width
    for name, *cells in rows:
        for cell in cells:
            assert sum(line.startswith(name) and cell in line for line in lines) == 1
    assert all(word in " ".join(lines).split() for heading in header for word in heading.split())


def test_a_studys_own_conclusion_comes_first(capsys):
    summary = {"conclusion": ["[red]FAILS[/red] in buckling.", "Doors are not checked."], "passes": False}
    checks = Table("Checks", {"check": ["buckling"], "utilisation": [1.25]}, headline=True)
    reference = {"base_moment": Quantity.single(9e7, "N·m")}
    summary["read"] = ["loads.csv: 3 rows"]
    terminal.print_result(Result("design", Case(name="Own"), reference, tables={"checks": checks}, summary=summary))
    lines = capsys.readouterr().out.splitlines()
    assert lines[:3] == ["Own (design)", *summary["conclusion"]]
    assert lines.index("Checks") < lines.index("Reference")


def test_only_the_first_warnings_are_printed_and_the_rest_are_counted(capsys):
    result = Result("any", Case())
    result.add_warnings([*(f"Remark {number}." for number in range(8)), Unstable("It gallops.")])
    print_outcome(result, {"report": Path("out/report.html")}, as_json=True)
    printed = capsys.readouterr()
    first, *others, count = printed.err.splitlines()
    assert (first, len(others)) == ("warning: It gallops.", 3)
    assert count.startswith("warning: 5 more")
    assert len(json.loads(printed.out)["warnings"]) == 9
    print_outcome(result, {}, as_json=False)  # with no report to hold them
    assert len(capsys.readouterr().err.splitlines()) == 9


def test_a_topic_is_warned_of_once_unless_its_rank_differs():
    with collect_warnings() as warnings:
        for notice in (Notice("2% low.", "mesh"), Notice("3% low.", "mesh"), Unstable("It fails.", "mesh"), "Other."):
            warn(notice)
    assert warnings == ["2% low.", "It fails.", "Other."]


def test_rounding_noise_prints_as_zero():
    reference = {"base_moment": Quantity.single(9e7, "N·m"), "torsion": Quantity.of_ensemble([2e-4, 3e-4], "N·m")}
    modes = Table("Modes", {"participation": [1.3, -2e-11], "twist": [-0.0, 3e-17], "damage": [2e-7, 0.5]})
    assert reference_text(Result("any", Case(), reference)).rows[1][1] == "0"
    assert text_table(modes, 10).rows == [["1.3", "0", "2e-07"], ["0", "0", "0.5"]]
