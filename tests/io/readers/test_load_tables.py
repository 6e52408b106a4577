"""A turbine maker's loads, in the layouts that makers use."""

import zipfile

import pytest
from openpyxl import Workbook

import simcore
from simcore.errors import InputError
from simcore.notices import Implausible

TOWER = {"turbine": {"mass": 1e5}, "tower": {"elevation": [0, 60], "diameter": [4, 4], "thickness": [0.025, 0.025]}}


@pytest.fixture
def read(tmp_path):
    """Loads a case whose one load table is this text, or a workbook of these rows."""

    def read(content, merge=(), **keys):
        path = tmp_path / ("loads.csv" if isinstance(content, str) else "loads.xlsx")
        if isinstance(content, str):
            path.write_text(content, "utf-8")
        elif content:
            book = Workbook()
            for row in content:
                book.active.append(row)
            for cells in merge:
                book.active.merge_cells(cells)
            book.save(path)
        return simcore.load_case(simcore.Case.from_dict(TOWER), {"design.loads": [{"file": str(path), **keys}]})

    return read


def rows(case, *names):
    """Every row as its elevation and these lists or keys, with forces in kN and kN·m."""

    def cell(table, name, at):
        value = getattr(table, name)
        return round(value[at] / (1 if name == "counts" else 1e3), 6) if isinstance(value, tuple) else value

    tables = case.design.loads
    return sorted((z, *(cell(t, name, at) for name in names)) for t in tables for at, z in enumerate(t.elevation))


MATRIX = [(0, 5000, 50, 1.35), (0, 10000, 100, 1.1), (60, 500, 5, 1.35), (60, 1000, 10, 1.1)]
EXTREMES = {
    "flat, under a row of units": """Height,Component,Max/Min,DLC,Mx,My,Mxy,Fx,Fy,γf
m,,,,kNm,kNm,kNm,kN,kN,-
0,Mx,Max,1.3,3000,4000,5000,30,40,1.35
0,Mx,Min,6.2,-6000,8000,10000,60,-80,1.1
60,Mx,Max,2.3,300,400,500,3,4,1.35
60,Mx,Min,6.2,-600,800,1000,6,8,1.1
""",
    "blocks, each with its header and units": """Ultimate loads; hub height 62 m
Tower height 0 m
;;Load case;Mxy;Fxy;Safety factor
;;;kNm;kN;-
Mx;Max;dlc1.3;5000;50;1,35
;Min;dlc6.2;10000;100;1,1

Tower height 60,0 m
;;Load case;Mxy;Fxy;Safety factor
;;;MNm;kN;-
Mx;Max;dlc1.3;0,5;5;1,35
;Min;dlc6.2;1;10;1,1
""",
    "captions under one header, from the top down": """Load case,Mres [kNm],Fres [kN],PSF
Elevation [mm],60000
a,500,5,1.35
b,1000,10,1.1
Section 1 (0 m)
a,5000,50,1.35
b,10000,100,1.1
""",
    "the height in the header's corner": """z = 0 m,DLC,Tower Mxy [kNm],Tower Fxy [kN],SF
Max,a,5000,50,1.35
Min,b,10000,100,1.1
z = +60 m,DLC,Tower Mxy [kNm],Tower Fxy [kN],SF
Max,a,500,5,1.35
Min,b,1000,10,1.1
""",
    "blocks by load case": """DLC 1.3, γf = 1.35
z [m],M [kNm],V [kN]
0,5000,50
60,500,5
DLC 6.2, γf = 1.10
z [m],M [kNm],V [kN]
0,10000,100
60,1000,10
""",
    "aligned text": """Extreme loads of the tower, revision 2 of 3
Tower station height= 0.0m
Lead  LC/Family  PLF   Mbt    FndFr
[-]   [-]        [-]   [kNm]  [kN]
Mbt   13etm      1.35  5000   50
FndFr 62E50      1.10  10000  100
Tower station height= 60.0m
Lead  LC/Family  PLF   Mbt    FndFr
[-]   [-]        [-]   [kNm]  [kN]
Mbt   13etm      1.35  500    5
FndFr 62E50      1.10  1000   10
""",
    "heights given once, and rows named like summaries": """height [m],load case,moment [kNm],shear [kN],factor
0,Total,5000,50,1.35
,Max,10000,100,1.1
60,Mean,500,5,1.35
,Max,1000,10,1.1
""",
    "heights on rows of their own, and units in the title": """Forces in kN, moments in kNm
z [m],DLC,Mxy,Fxy,LF
0,,,,
,1.3,5000,50,1.35
,6.2,10000,100,1.1
60,,,,
,1.3,500,5,1.35
,6.2,1000,10,1.1
Source: report 12, table 3, revision B, sheet 4, page 5
""",
    "with and without the factor": """z [m],Mxy excl. SF [kNm],Mxy incl. SF [kNm],"Fxy,k [kN]","Fxy,d [kN]"
0,3704,5000,37,50
0,9091,10000,91,100
60,370,500,3.7,5
60,909,1000,9.1,10
""",
    "under two group headings": """,Characteristic loads,,Design loads,
z [m],Mxy [kNm],Fxy [kN],Mxy [kNm],Fxy [kN]
0,3704,37,5000,50
0,9091,91,10000,100
60,370,3.7,500,5
60,909,9.1,1000,10
""",
    "heights beside the group headings": """z = 0 m,Unfactored,,Factored,
Case,Mxy [kNm],Fxy [kN],Mxy [kNm],Fxy [kN]
a,3704,37,5000,50
b,9091,91,10000,100
z = 60 m,Unfactored,,Factored,
Case,Mxy [kNm],Fxy [kN],Mxy [kNm],Fxy [kN]
a,370,3.7,500,5
b,909,9.1,1000,10
""",
    "units in the group headings": """Height,Load case,Moments [kNm],,Forces [kN],,γf
[m],,Mx,My,Fx,Fy,
0,a,3000,4000,30,40,1.35
,b,6000,8000,60,80,1.1
60,a,300,400,3,4,1.35
,b,600,800,6,8,1.1
""",
    "names over symbols": """Height,Bending moment,Shear force,Partial load factor
z,Mxy,Fxy,γf
m,kNm,kN,-
0,5000,50,1.35
0,10000,100,1.1
60,500,5,1.35
60,1000,10,1.1
""",
    "a column for each load case": """Foundation loads
Load,Unit,DLC 1.3,DLC 6.2,DLC 1.3,DLC 6.2
Height,m,0,0,60,60
Overturning moment,kNm,5000,10000,500,1000
Shear force,kN,50,100,5,10
Partial load factor,-,1.35,1.1,1.35,1.1
""",
}


@pytest.mark.parametrize("layout", EXTREMES)
def test_one_matrix_in_many_layouts(read, layout):
    case = read(EXTREMES[layout], included_factor="column")
    assert rows(case, "moment", "shear", "included_factor") == MATRIX
    assert not case.notices


def test_merged_cells_hold_in_each_of_their_rows(read):
    sheet = [
        ("Height [m]", "Case", "Factor", "M [kNm]", "V [kN]"),
        (0, "a", 1.35, 5000, 50),
        (None, "b", 1.1, 10000, 100),
    ]
    sheet += [(60, "c", None, 1000, 10), (None, "d", 1.35, 500, 5)]
    case = read(sheet, merge=("A2:A3", "A4:A5", "C3:C4"), included_factor="column")
    assert rows(case, "moment", "shear", "included_factor") == MATRIX
    assert not case.notices


def test_a_no_break_space_does_not_split_a_load_case(read):
    (table,) = read("case,z,M [kNm]\nDLC 6.1,0,5000\nDLC\xa06.1,60,500\n").design.loads
    assert (table.name, table.elevation) == ("DLC 6.1", (0, 60))


def test_member_axes_and_another_datum(read):
    text = "z,Mx [kNm],My [kNm],Mz [kNm],Fx [kN],Fy [kN],Fz [kN]\n0,20,3000,4000,-2000,30,40\n50,20,30,40,-1000,3,4\n"
    case = read(text, axes="member", datum=10)
    assert rows(case, "moment", "shear", "torsion", "axial") == [(10, 5000, 50, 20, 2000), (60, 50, 5, 20, 1000)]
    for refused in (text, "z,Mx [kNm],My [kNm],Mz [kNm]\n0,20,3000,4000\n50,20,30,40\n", "z,Myz [kNm]\n0,5\n"):
        with pytest.raises(InputError, match='axes = "member"'):
            read(refused)


def test_loads_at_one_height_with_the_least_and_greatest_weight(read):
    case = read("Lastfall,Fz min [kN],Fz max [kN],Fxy [kN],Mxy [kNm]\nDLC 6.2,-2000,-2600,50,5000\n", elevation=0.2)
    assert rows(case, "axial", "moment") == [(0.2, 2000, 5000), (0.2, 2600, 5000)]


def test_a_rounded_resultant_gives_way_to_its_components(read):
    case = read("z,Mx [kNm],My [kNm],Mxy [kNm]\n0,3000,4000,5001\n60,2,2,2\n")
    assert rows(case, "moment") == [(0, 5001), (60, round(8**0.5, 6))]


def test_the_maxima_of_components_are_taken_to_coincide(read):
    case = read("z,My max [kNm],My min [kNm],Mx max [kNm],Mxy max [kNm]\n0,3500,-4000,3000,4200\n")
    assert {moment for _, moment in rows(case, "moment")} == {5000}


def test_an_unknown_column_that_may_hold_factors_is_a_doubt(read):
    assert isinstance(read("z,M [kNm],f\n0,5,1.5\n").notices[0], Implausible)


def test_unfactored_blocks_among_factored_ones_get_their_factor(read):
    text = "Loads including safety factors\nz,M [kNm]\n0,5000\nCharacteristic loads\nz,M [kNm]\n0,4000\n"
    assert rows(read(text, included_factor=1.35), "moment") == [(0, 5000), (0, 5400)]


HEAD = "z [m],M [kNm]\n"
BLOCK = "case,M [kNm]\na,5000\n"


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("z,M [kNm],SF\n0,5,1.1\n", {}, "may or may not include"),
        ("z,M [kNm],SF\n0,5,1.1\n", {"included_factor": 1.35}, "footing too little load"),
        ("case,z,M [kNm],SF\na,0,5,1.1\nb,0,6,\n", {"factor": "column"}, "line 3: factor is empty"),
        (f"Excluding safety factors\n{HEAD}0,5\n", {"included_factor": 1.35}, "line 1 says that the loads hold no"),
        (EXTREMES["with and without the factor"], {"factor": 1.0}, "Remove factor"),
        ("elevation,moment\n0,5\n60,1\n", {}, "names no unit"),
        ("elevation,shear [kN]\n0,5\n60,1\n", {}, "no column 'moment'"),
        ("z,M [kNm],axial [kN]\n0,5,-1\n60,1,-1\n", {}, "compression is positive"),
        ("z,Mxy [kNm],Mx [kNm]\n0,5,9\n60,1,1\n", {}, "line 2: the resultant moment is less"),
        ("z,M [kNm],ΔM [kNm]\n0,5,1\n", {}, "'ΔM .kNm.' holds numbers, but its meaning is unknown"),
        ("z,M [kNm],M [kNm]\n0,5,9\n", {}, "two columns"),
        (f"{HEAD}0,5\n30,tbd\n60,1\n", {}, "line 3: moment is 'tbd'"),
        (f"{HEAD}0,5\n30,\n60,1\n", {}, "line 3: moment is empty"),
        (f"{HEAD}0,5\n30\n60,1\n", {}, "line 3: moment is empty"),
        (f"{HEAD}0,5\n# 30,900\n60,1\n", {}, "line 3 looks like a row"),
        (f"0,900\n{HEAD}0,5\n", {}, "line 1 looks like a row"),
        (f"{HEAD}0,5\nMultiply all values by 1000\n", {}, "line 3 states a factor"),
        (f"Moments x 10³\n{HEAD}0,5\n", {}, "line 1 states a factor"),
        (f"All values in MNm\n{HEAD}0,5\n", {}, "units are uncertain"),
        (f"Height 0 m\n{BLOCK}Tower top\n{BLOCK}", {}, "line 4: 'Tower top' gives no height"),
        (f"{BLOCK}Height 0 m\n{BLOCK}Height 60 m\n", {}, "line 6 states a height, but no rows follow"),
        (f"Hub height 62 m\n{BLOCK}", {}, "no column 'elevation'"),
        (f"Height 0 m\n{BLOCK}Height 60 m\ncase,M [kNm],V [kN]\na,1,1\n", {}, "line 6: its block has other forces"),
        (f"Damage equivalent loads\n{HEAD}0,5\n", {}, "look like fatigue loads"),
        ("z;M [kNm]\n0;18.000\n60;900\n", {}, "line 2: the point in '18.000' may part thousands"),
        (f"Height 0 m\n{BLOCK}DLC 6.2,see note\n", {}, "line 4 has words in place of its loads"),
        (f"DLC 6.2, SF 1.1\n{HEAD}0,5\nDLC 1.3\n{HEAD}0,6\n", {"factor": "column"}, "no column 'factor'"),
        ("z,M [kNm],cycles\n0,5,1e6\n", {}, "look like fatigue loads"),
    ],
)
def test_extreme_loads_that_are_uncertain_are_refused(read, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **keys)


RANGES = {
    "a label on each row": "case,z,M [kNm]\nm=3,0,1500\nm=3,60,150\nm=4,0,1700\nm=4,60,170\n",
    "a column of slopes": "z,m,Neq,My [kNm]\n0,3,1e7,1500\n0,4,1e7,1700\n60,3,1e7,150\n60,4,1e7,170\n",
    "a column for each slope": "DEL My, Neq = 10⁷\nHeight (m),m=3 (kNm),m = 4 (kNm)\n0,1500,1700\n60,150,170\n",
    "bare slopes": "DEL in kNm, 1.0E+07 cycles\nHeight [m] \\ m,3,4,10\n0,1500,1700,3000\n60,150,170,300\n",
    "slopes under components": ",Mx [kNm],,My [kNm],\nz [m],m=3,m=4,m=3,m=4\n0,1,800,1,1500\n60,1,80,1,150\n",
    "components under slopes": ",m=3,,m=4,\nz,Mx,My,Mx,My\nm,kNm,kNm,kNm,kNm\n0,1,1,800,1500\n60,1,1,80,150\n",
    "a block for each slope": "m = 3\nz,M [kNm]\n0,1500\n60,150\nm = 4\nz,M [kNm]\n0,1700\n60,170\n",
    "a block for each height": "Height 0 m\nInverse SN slope,My [kNm]\n3,1500\n4,1700\nHeight 60 m\n3,150\n4,170\n",
    "a row for each component": "z,Sensor,Unit,m=3,m=4\n"
    "0,Mx,kNm,1,800\n0,My,MNm,1,1.5\n60,Mx,kNm,1,80\n60,My,kNm,1,150\n",
    "amplitudes": "z,amplitude [kNm],cycles\n0,850,1e7\n60,85,1e7\n",
}


@pytest.mark.parametrize("layout", RANGES)
def test_equivalent_ranges_in_many_layouts(read, layout):
    case = read(RANGES[layout], kind="fatigue", slope=4, cycles=1e7)
    assert rows(case, "moment", "slope", "cycles") == [(0, 1700, 4, 1e7), (60, 170, 4, 1e7)]
    assert not case.notices


def test_the_file_may_give_the_slope_the_cycles_and_the_life(read):
    case = read(f"Wöhler slope 4; 2 x 10^8 cycles in 20 years\n{HEAD}0,5\n60,1\n", kind="fatigue")
    assert rows(case, "slope", "cycles", "life")[0] == (0, 4, 2e8, 20)


@pytest.mark.parametrize(
    ("title", "cycles", "life"),
    [("", "cycles per year", 1), ("", "N (20 years)", 20), ("Top mass m = 228 t; 50-year wind 42 m/s", "cycles", None)],
)
def test_the_life_of_counted_cycles(read, title, cycles, life):
    assert rows(read(f"{title}\nz,range [kNm],{cycles}\n0,5,1e6\n", kind="fatigue"), "life") == [(0, life)]


MARKOV = {
    "a list": "z,Mean My (kNm),Range My (kNm),N\n0,300,90,1e3\n0,-100,10,1e6\n60,30,9,1e3\n60,-10,1,1e6\n",
    "bins by their ends": """Height = 0
Range \\ Mean [kNm],-100 to 0,0 to 300
0-10,1e6,
10-90,,1e3
Total,1e6,1e3
Height = 60
Range \\ Mean [kNm],-10..0,0..30
0-1,1e6,
1-9,,1e3
""",
    "a matrix at each height": """Markov matrix of My
Height 0 m
Range \\ Mean [kNm],-100,300,Sum
10,1e6,,1e6
90,0,1e3,1e3
Height 60 m
,Range [kNm]
Mean [kNm],1,9
-10,1e6,-
30,,1e3
""",
}


@pytest.mark.parametrize("layout", MARKOV)
def test_markov_matrices_keep_their_means(read, layout):
    case = read(MARKOV[layout], kind="fatigue")
    expected = [(0, -100, 10, 1e6), (0, 300, 90, 1e3), (60, -10, 1, 1e6), (60, 30, 9, 1e3)]
    assert rows(case, "mean", "moment", "counts") == expected


def test_components_that_were_counted_apart_act_together_rank_for_rank(read):
    case = read("z,component,range [kNm],cycles\n0,Mx,30,10\n0,My,40,4\n0,My,0,1\n", kind="fatigue")
    assert rows(case, "moment", "counts") == [(0, 30, 1), (0, 30, 5), (0, 50, 4)]


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (f"m = 5\n{HEAD}0,5\n", {}, "for m = 5, but the case gives slope = 4"),
        (f"DEL m5\n{HEAD}0,5\n", {}, "for m = 5"),
        (f"The number of cycles is 5e6\n{HEAD}0,5\n", {}, "5e.06 cycles"),
        ("z,My DEL4 Neq=2e8 [kNm]\n0,5\n", {}, "2e.08 cycles"),
        (f"DEL (m=3)\n{HEAD}0,5\n", {}, "for m = 3"),
        (f"m = 3, 4 and 5\n{HEAD}0,5\n", {}, "more than one slope"),
        (f"{HEAD}0,5\nNeq = 2e8\n", {}, "line 3 states 2e.08 cycles, but cycles is 1e.07"),
        (f'Neq,"200,000,000"\n{HEAD}0,5\n', {}, "2e.08 cycles"),
        ("z,M [kNm],cycles\n0,5,2e8\n60,1,2e8\n", {}, "2e.08 cycles"),
        (f"1 Hz equivalent loads\n{HEAD}0,5\n", {}, "seconds of the life"),
        (f"20 years\n{HEAD}0,5\n", {"life": 25}, "20 years, but life is 25"),
        (RANGES["a column of slopes"], {"slope": None}, "the case chooses none"),
        ("z,m,M [kNm]\n0,4,5\n60,3,1\n", {}, "no range for m = 4 at 60 m"),
        (f"{HEAD}0,5\n", {"cycles": None}, "states no cycles"),
        ("z,M [kNm],hours\n0,5,100\n", {}, "'hours' holds numbers"),
        ("z,M [kNm],cumulative cycles\n0,5,100\n", {}, "its meaning is unknown"),
        (f"{HEAD}0,5\n0,4\n60,1\n", {}, "its height has 1 rows"),
        ("z,M [kNm],cycles [10^6]\n0,5,100\n", {}, "has the unit"),
        ("z,M [kNm],cycles [%]\n0,5,100\n", {}, "in percent"),
        (f"{HEAD}0,-5\n", {}, "negative"),
        ("DEL of Mz\nz,m=4 [kNm]\n0,5\n", {}, "no column 'moment'"),
        ("Height 0 m\nRange/Mean [kNm],1,2\n5,1,1\n", {}, "which are the rows"),
        ("z,Mx [kNm],My [kNm],Mz [kNm]\n0,25,170,70\n60,25,25,7\n", {}, 'axes = "member"'),
    ],
)
def test_fatigue_loads_that_are_uncertain_are_refused(read, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **{"kind": "fatigue", "slope": 4, "cycles": 1e7} | keys)


def with_stored_value(path, value, *, calculated):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            text = text.replace("</f><v />", f"</f><v>{value}</v>").replace("</f><v></v>", f"</f><v>{value}</v>")
            archive.writestr(name, text.replace('fullCalcOnLoad="1"', "") if calculated else text)


def test_a_formula_counts_only_once_it_was_calculated(read, tmp_path):
    for value, calculated in ((0, False), (0, True), (90, False)):
        with pytest.raises(InputError, match="cell B2 holds a formula without its value"):
            read([("z", "M [kNm]"), (0, "=3*30"), (60, 5)])
        with_stored_value(tmp_path / "loads.xlsx", value, calculated=calculated)
        if value or calculated:
            case = read(None)
            assert rows(case, "moment")[0] == (0, value)
            assert any("recalculated" in notice for notice in case.notices) != calculated
        else:
            with pytest.raises(InputError, match=r"cell B2 .* never calculated"):
                read(None)


@pytest.mark.parametrize(("shown", "warns"), [("0.0,", True), ("#,##0,,", True), ("#,##0.0", False)])
def test_a_number_that_is_shown_in_thousands_is_named(read, tmp_path, shown, warns):
    book = Workbook()
    book.active.append(("z", "M [kNm]"))
    book.active.append((0, 42000))
    book.active["B2"].number_format = shown
    book.save(tmp_path / "loads.xlsx")
    assert any("cell B2 holds 42000" in notice for notice in read(None).notices) == warns
