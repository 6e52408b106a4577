"""One site's sea states, in the forms in which sites supply them."""

import numpy as np
import pytest
from openpyxl import Workbook
from pytest import approx

import simcore

STATES = {
    (0.5, 5): 0.2, (0.5, 7): 0.12, (0.5, 9): 0.03,
    (1.5, 5): 0.08, (1.5, 7): 0.3, (1.5, 9): 0.11,
    (2.5, 7): 0.06, (2.5, 9): 0.1,
}  # fmt: skip
PLAIN = "Hs/Tp,4-6,6-8,8-10\n0-1,20,12,3\n1-2,8,30,11\n2-3,0,6,10\n"
DIAGRAMS = {
    "plain": PLAIN,
    "centres": "Hs [m] \\ Tp [s],5,7,9\n0.5,.2,.12,.03\n1.5,.08,.3,.11\n2.5,,.06,.1\n",
    "counts with totals": "Site A, 1990-2020, number of observations\nHs/Tp,4-6,6-8,8-10,Total\n"
    "0-1,200,120,30,350\n1-2,80,300,110,490\n2-3,-,60,100,160\nTotal,280,480,240,1000\nSource: hindcast\n",
    "totals without labels": "Hs/Tp,4-6,6-8,8-10,\n0-1,20,12,3,35\n1-2,8,30,11,49\n2-3,,6,10,16\n,28,48,24,100\n",
    "further margins": "Hs/Tp,4-6,6-8,8-10,Sum,Accum.\n0-1,20,12,3,35,35\n1-2,8,30,11,49,84\n2-3,,6,10,16,100\n"
    "Sum,28,48,24,100,\nMean Hs,0.8,1.4,1.8,,\n",
    "remarks": "Hs/Tp,4-6,6-8,8-10,Remarks\n0-1,20,12,3,calm\n1-2,8,30,11,\n2-3,0,6,10,see note 2\n",
    "hours": "Hours per year\n,Tp (s),,\nHs (m),4 to 6,6 to 8,8 to 10\n0 to 1,1753.2,1051.92,262.98\n"
    "1 to 2,701.28,2629.8,964.26\n2 to 3,,525.96,876.6\n",
    "percent signs": "Hs\\Tp\t4–6\t6–8\t8–10\n0–1\t20%\t12%\t3%\n1–2\t8%\t30%\t11%\n2–3\t\t6%\t10%\n",
    "per mille": "Occurrence [‰]\nHs/Tp,4-6,6-8,8-10\n0-1,200,120,30\n1-2,80,300,110\n2-3,,60,100\n",
    "decimal commas": "Hs/Tp;4,0-6,0;6,0-8,0;8,0-10,0\n0,0-1,0;20,0;12,0;3,0\n"
    "1,0-2,0;8,0;30,0;11,0\n2,0-3,0;;6,0;10,0\n",
    "intervals": 'Hs/Tp,"[4,6)","[6,8)","[8,10)"\n0<=Hs<1,20,12,3\n1≤Hs<2,8,30,11\n2 ≤ Hs < 3,,6,10\n',
    "limits in cells of their own": ",Tp from,4,6,8\nHs from,to,6,8,10\n0,1,20,12,3\n1,2,8,30,11\n2,3,,6,10\n",
    "a label down the side": ",,Tp [s],,\n,,4-6,6-8,8-10\nHs [m],0-1,20,12,3\n,1-2,8,30,11\n,2-3,,6,10\n",
    "falling rows": "Hs/Tp,4-6,6-8,8-10\n2-3,0,6,10\n1-2,8,30,11\n0-1,20,12,3\n",
    "turned": "Tp/Hs,0-1,1-2,2-3\n4-6,20,8,\n6-8,12,30,6\n8-10,3,11,10\n",
    "corner the other way round": PLAIN.replace("Hs/Tp", "Tp/Hs"),
    "open ends": "Hs/Tp,<6,6-8,8-10,>10\n<1,20,12,3,0\n1-2,8,30,11,0\n2+,0,6,10,0\n",
    "centimetres": "Hs [cm]/Tp [s],4-6,6-8,8-10\n0-100,20,12,3\n100-200,8,30,11\n200-300,0,6,10\n",
    "lower limits": "Hs/Tp (lower limits),4,6,8\n0,20,12,3\n1,8,30,11\n2,0,6,10\n",
    "spaces": "# Site A\nHs [m] / Tp [s]  4-6  6-8  8-10  Total\n"
    "0-1  20  12  3  35\n1-2  8  30  11  49\n2-3  0  6  10  16\n",
    "single spaces": "Hs/Tp 5 7 9\n0.5 20 12 3\n1.5 8 30 11\n2.5 0 6 10\n",
}


@pytest.fixture
def read(tmp_path):
    def case_of(text, **sea):
        (tmp_path / "site.csv").write_text(text, encoding="utf-8")
        return simcore.load_case(simcore.Case(), {"sea": {"scatter": str(tmp_path / "site.csv"), **sea}})

    return case_of


def states(case):
    table = case.sea.scatter
    places = zip(np.round(table.significant_height, 9), np.round(table.peak_period, 9), strict=True)
    return dict(zip(places, table.probability, strict=True))


@pytest.mark.parametrize("name", DIAGRAMS)
def test_every_layout_gives_the_same_sea_states(read, name):
    case = read(DIAGRAMS[name])
    assert states(case) == approx(STATES)
    assert bool(case.notices) == (name in ("corner the other way round", "open ends"))


def test_a_workbook_with_a_merged_title_and_percent_cells(tmp_path):
    sheet = (book := Workbook()).active
    rows = [[], [None, "Wave scatter"], [None, None, "Tp [s]"], [None, "Hs [m]", "4-6", "6-8", "8-10", "Total"]]
    rows += [
        [None, "0-1", 0.2, 0.12, 0.03, 0.35],
        [None, "1-2", 0.08, 0.3, 0.11, 0.49],
        [None, "2-3", None, 0.06, 0.1, 0.16],
    ]
    for row in rows:
        sheet.append(row)
    sheet.merge_cells("C3:E3")
    for cell in (cell for row in sheet["C5:F7"] for cell in row):
        cell.number_format = "0.0%"
    book.save(tmp_path / "site.xlsx")
    assert states(simcore.load_case(simcore.Case(), {"sea.scatter": str(tmp_path / "site.xlsx")})) == approx(STATES)


@pytest.mark.parametrize("gamma", [1.0, 3.3, None])
@pytest.mark.parametrize("text", ["Hs/Tz,5,6\n2.5,50,50\n", "Hs,Tz,count\n2.5,5,1\n2.5,6,1\n"])
def test_a_zero_crossing_period_is_that_of_the_spectrum_that_runs(read, text, gamma):
    peak = np.array(read(text, gamma=gamma).sea.scatter.peak_period)
    gamma = gamma or np.clip(np.exp(5.75 - 1.15 * peak / 2.5**0.5), 1, 5)
    fitted = 0.6673 + 0.05037 * gamma - 0.006230 * gamma**2 + 0.0003341 * gamma**3  # the usual cubic for Tz/Tp
    assert peak * fitted == approx([5, 6], rel=0.003)


@pytest.mark.parametrize(
    "text",
    [
        "Hs [m],Tp [s],Hours [%]\n1,5,75\n2,6,25",
        "Hs [m],Tp [s],count [%]\n1,5,75\n2,6,25",
        "Hs [m],Tp [s],Hours [h/yr]\n1,5,6574.5\n2,6,2191.5",
        "Hs [m],Tp [s],hours\n1,5,150000\n2,6,50000",
        "N,Hs [m],Tp [s],Freq [%]\n1,1,5,75\n2,2,6,25",
        "N,Hs [m],Tp [s],hours\n3,1,5,6574.5\n8,2,6,2191.5",
        "Hs,Tp,N\n1,5,30\n2,6,10",
        "Hs,Tp,count,%\n1,5,30,75\n2,6,10,25",
        "state,Hs,Tp,frequency\nA,1,5,0.75\nB,2,6,0.25",
        "Hs,Tp,count\n0.5-1.5,4-6,30\n1.5-2.5,5-7,10\n2.5-3.5,5-7,",
    ],
)
def test_a_list_is_weighted_as_its_header_says(read, text):
    assert states(read(text)) == approx({(1, 5): 0.75, (2, 6): 0.25})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("N,Hs,Tp,occ\n1,1,5,75\n2,2,6,25", "row's number"),
        ("Hs,Tp,hours\n1,5,75\n2,6,25", "as percent would"),
        ("Hs,Tp,probability [%]\n1,5,0.75\n2,6,0.25", "as fractions would"),
        ("Hs,Tp,hours\n1,5,75%\n2,6,25%", "line 2: hours is '75%'"),
        ("Hs,Tp,hours [days]\n1,5,275\n2,6,90", "the unit 'days'"),
        ("Hs,Tp,count,%\n1,5,30,25\n2,6,10,75", "disagree"),
        (PLAIN.replace("Hs/Tp", "Hs/T"), "Hs/Tp or Hs/Tz"),
        (PLAIN.replace("4-6,6-8", "04-Jun,06-Aug"), "date"),
        (PLAIN.replace("1-2,", "01-Feb,"), "line 3: a spreadsheet"),
        (PLAIN + "\nSector 2\n" + PLAIN, "one diagram"),
        (PLAIN + "0-1,1,1,1\n", "line 5: a bin repeats"),
        (PLAIN + ",50,1,1\n", "does not hold the totals"),
        (PLAIN.replace("30", "-30"), "line 3: '-30'"),
        ("Heights in ft\n" + PLAIN, "unit of Hs"),
        ("Hs/Tp 5 7 9\n0.5 20 12 3\n2.5   6 10\n", "line 3 has 2 cells"),
    ],
)
def test_a_doubt_is_refused(read, text, message):
    with pytest.raises(simcore.InputError, match=message):
        read(text)


def test_totals_that_are_not_those_of_the_cells_are_named(read):
    assert "totals in line 5" in read(PLAIN + "Total,48,28,24\n").notices[0]


def test_a_rare_cell_that_no_sea_can_fill_keeps_its_height_and_share(read):
    from_file = read("Hs/Tp,0-2,2-4,4-6\n0-1,1,100,599\n3-4,1,,299\n")
    lists = {"significant_height": [3.5, 0.5], "peak_period": [1.0, 5.0], "probability": [0.001, 0.999]}
    for case in (from_file, simcore.load_case(simcore.Case(), {"sea.scatter": lists})):
        (period,) = [period for (height, period), share in states(case).items() if height > 3 and share < 0.01]
        assert 2 * np.pi * 3.5 / (9.80665 * period**2) == approx(1 / 15, rel=1e-3)
        assert "too steep" in case.notices[0]
    assert (3.5, 2.0) in states(read("Hs,Tp,count\n3.5,2,50\n1,5,40"))  # a common one is left for the study to refuse
