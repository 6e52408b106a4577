import os

import numpy as np
import pytest

from simcore import InputError
from simcore.io.tables.cells import to_number
from simcore.io.tables.table import Column, read_table
from simcore.io.tables.units import conversion
from simcore.io.text import read_text
from simcore.notices import collect_warnings

COLUMNS = (
    Column("thickness", "m", ("h", "layer thickness")),
    Column("density", "kg/m3"),
    Column("damping", "", required=False, blanks=True),
    Column("name", text=True, required=False),
)


@pytest.fixture
def read(tmp_path):
    def reading(text, columns=COLUMNS, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "t.csv", columns, **options)

    return reading


@pytest.mark.parametrize(
    "text",
    [
        "thickness,density,damping\n1.5,1800,0.02\n2,1900.5,\n",
        "Borehole 7: thickness and density\n\nh (mm);Density [t/m³];damping %\n1500;1,8;2\n;;\n2000;1,9005;-\n",
        'name,thickness,density,damping\n"sand, loose","1,5","1.800,0",2%\n"two\nlines",2,"1.900,5"\n',
        "# layer thickness (cm)   density_kg_m3   damping\n1.5D2 1800 .02  # fill\n# clay\n200 1900.5 -\n",
        "thickness\tdensity\tdamping\nm\tg/cm3\t%\n1.5\t1.8\t2\n2\t1.9005\t\n",
        "| thickness | density | damping |\n|---|---|---|\n| 1.5 | 1 800 | 0.02 |\n| 2 | 1 900.5 | |\n",
        "sep=,\nｔｈｉｃｋｎｅｓｓ（ｍ）,density,damping\n１．５,1800,0.02\n2,1900.5,\n",
    ],
)
def test_every_spelling_gives_the_same_table(read, text):
    table = read(text)
    assert table["thickness"] == pytest.approx([1.5, 2])
    assert table["density"] == pytest.approx([1800, 1900.5])
    assert table["damping"] == pytest.approx([0.02, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("thickness,density\n1,2\n\n3,x\n", "line 4: density is 'x'"),
        ("thickness,density\n1,2\n3,\n", "line 3: density is empty"),
        ("thickness,density\n1,2\n3\n", "line 3: density is empty"),
        ("thickness,density\n1,2\n-3\n", "line 3: density is empty"),
        ("thickness,density\n1,2\n#N/A,2\n", "line 3: thickness"),
        ("thickness,density\n1,5,1800\n", "line 2 has 3 cells.*semicolons"),
        ("thickness (furlong),density\n1,2\n", "unit 'furlong'"),
        ("thickness,density\nfurlong,kg/m3\n1,2\n", "unit 'furlong'"),
        ("thickness,density (kN/m3)\n1,2\n", "unit 'kN/m3'"),
        ("thickness;density\n1;1,800\n", "decimal comma or a thousands separator"),
        ("thickness,h,density\n1,1,2\n", "two columns"),
        ("thickness,vs\n1,2\n", "no column 'density'"),
        ('name,thickness,density\n"sand,1,2\nclay",3,4\n', "line 2 has an unclosed quote"),
        ("1,2\n3,4\n", "no header"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_faults_name_their_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_misspelt_column_is_not_dropped_silently(read):
    with collect_warnings() as warnings:
        assert "damping" not in read("thickness,density,dampng\n1,2,0.1\n")
    assert "'dampng' is not used" in warnings[0]


def test_a_row_whose_name_starts_with_a_hash_is_kept(read):
    assert list(read("name,thickness,density\n#1,1,2\n# a remark\n#2,3,4\n")["name"]) == ["#1", "#2"]


def test_columns_that_nobody_named(read):
    table = read("My sweep;\ntower.elements;x\n40;1,5\n80;2\n", (), others="keep")
    assert table.others["tower.elements"] == ["40", "80"]
    assert table.number(table.others["x"][0]) == 1.5


@pytest.mark.parametrize(
    ("given", "wanted", "factor"),
    [("kN·m²", "N m2", 1e3), ("Nm^2", "N·m2", 1), ("MNm2", "N·m2", 1e6), ("N/mm2", "Pa", 1e6), ("GPa", "Pa", 1e9),
     ("Mg/m3", "kg/m3", 1e3), ("t/m", "kg/m", 1e3), ("kN/m/m", "N/m2", 1e3), ("kN s/m2", "N s/m2", 1e3),
     ("rad", "deg", 180 / np.pi), ("km/h", "m/s", 1 / 3.6), ("ms-2", "m/s2", 1),
     ("ms", "s", 1e-3), ("ft", "m", 0.3048), ("kNm", "N·m", 1e3), ("MN·m", "N·m", 1e6), ("Nmm", "N·m", 1e-3),
     ("kN-m", "N·m", 1e3), ("kN・m", "N·m", 1e3), ("tfm", "N·m", 9806.65),
     ("t·m", "N·m", 9806.65), ("kgf", "N", 9.80665),
     ("kip·ft", "N·m", 1355.818), ("k-ft", "N·m", 1355.818), ("ft-lbs", "N·m", 1.355818), ("kips", "N", 4448.222),
     ("pcf", "N/m3", 157.0875), ("pcf", "kg/m3", 16.01846), ("ksf", "Pa", 47880.26), ("fps", "m/s", 0.3048),
     ("kNs/m2", "N·s/m2", 1e3), ("kN", "N·m", None), ("kN/m3", "kg/m3", None), ("ton", "N", None)],
)  # fmt: skip
def test_units(given, wanted, factor):
    assert conversion(given, wanted) == pytest.approx(factor)


@pytest.mark.parametrize("cell", ["1_000", "nan", "1e999", "10²", "1.2.3", "1 2", "--1", "", "1,23,456.7"])
def test_what_is_not_a_number(cell):
    assert to_number(cell) is None


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("m/s² à Zürich", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")]
    + [("# 表示：タワー", "cp932"), ("# 砂", "cp932"), ("# 砂質土の層", "utf-16-le"), ("l’été “x”", "cp1252")],
)
def test_text_in_any_encoding(tmp_path, text, encoding):
    (tmp_path / "t").write_bytes(f"{text}\r\n1,2\r3,4\n".encode(encoding))
    assert read_text(tmp_path / "t") == f"{text}\n1,2\n3,4\n"


def test_what_is_not_text_is_refused(tmp_path):
    (tmp_path / "book").write_bytes(b"PK\x03\x04rest")
    (tmp_path / "noise").write_bytes(np.random.default_rng(1).bytes(4000))
    (tmp_path / "large").write_text("1" * 5001)
    cases = {"book": "workbook", "noise": "binary", "large": "limit", "": "folder", "absent": "no such file"}
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        cases["pipe"] = "pipe"
    for name, message in cases.items():
        with pytest.raises(InputError, match=message):
            read_text(tmp_path / name, 5000)
