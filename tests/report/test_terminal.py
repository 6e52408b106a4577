import pytest

from simcore import Case
from simcore.report import terminal
from simcore.report.format import TextTable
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
