"""Tables as engineers type them: read as meant, with a warning where there is doubt, or refused by its cause."""

import numpy as np
import pytest

from simcore import InputError, load_case
from simcore.arrays import GRAVITY
from simcore.io.sweep_table import read_rows
from simcore.io.text import read_text
from simcore.notices import collect_readings, collect_warnings

SPECTRUM = "0,0.3\n0.5,0.8\n6,0.1\n"
HEADER = "thickness,density (t/m3),vs,damping (%)\n"
LAYERS = "5,1.8,150,2\n10,1.9,250,2\n,2.1,600,1\n"
YEARS = "".join(f"{2000 + at},{5 + at % 4 + at / 10},{22 + at % 5}\n" for at in range(12))


@pytest.fixture
def load(tmp_path):
    def loading(key, text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        base = "genkai-sea" if key.startswith("combination") else "onshore-2mw"
        return load_case(base, {key: {"file": str(tmp_path / "t.csv")}})

    return loading


def doubts(case):
    return " ".join(notice for notice in case.notices if notice.startswith("t.csv"))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("# Units: g\nT (s),Sa\n" + SPECTRUM, ""),
        ("Units,g\nT,Sa\n" + SPECTRUM, ""),
        ("T,Sa\n" + SPECTRUM + "# Sa in g\n", ""),
        ("# Sa in g\n" + SPECTRUM.replace(",", " "), ""),
        ("T,Sa,,Units: g\n" + SPECTRUM, ""),
        ("T,Sa,unit\n" + SPECTRUM.replace("\n", ",g\n"), ""),
        ("T,Sa(T)\ns,g\n" + SPECTRUM, ""),
        ("T,Sa\n" + SPECTRUM.replace("\n", " g\n"), ""),
        ("Spectral acceleration as a fraction of g\nT,Sa\n" + SPECTRUM, ""),
        ("# Period (s),Spec. Accel. (g)\n" + SPECTRUM, ""),
        ("T,Sa (g),Sa (gal)\n0,0.3,294\n0.5,0.8,785\n6,0.1,98\n", ""),
        ("Design spectrum (g), 5% damping\nT,Sa\n" + SPECTRUM, "line 1 states g, which is taken"),
        ("EC8 soil C, 5% damping, in g\nT,Sa\n" + SPECTRUM, "line 1 states g, which is taken"),
        ("Units: gal\nT,Sa (g)\n" + SPECTRUM, "line 1 states gal, but the header"),
        ("Damping 2%\nT,Sa (g)\n" + SPECTRUM, "line 1 states another damping"),
        ("Scale factor: 1.5\nT,Sa (g)\n" + SPECTRUM, "line 1 states a factor"),
        ("T,Sa (g)\n#0.1,0.5\n" + SPECTRUM, "line 2 looks like a row"),
        ("T,Sa (g)\n" + SPECTRUM + "max,0.8\n", "line 5 was taken for a summary"),
    ],
)
def test_a_spectrum_in_g(load, text, doubt):
    case = load("earthquake", text)
    assert case.earthquake.accelerations == pytest.approx(GRAVITY * np.array([0.3, 0.8, 0.1]))
    assert doubt in doubts(case) if doubt else not doubts(case)
    assert len(case.readings) == 1


def test_a_unit_beside_a_number_is_only_a_hint(load):
    case = load("earthquake", "PGA = 0.3 g\nT,Sa\n" + SPECTRUM)
    assert case.earthquake.accelerations == (0.3, 0.8, 0.1)
    assert "line 1 uses g" in doubts(case)
    assert "acceleration [m/s2, assumed]" in case.readings[0]


def test_a_spectrum_that_ends_at_4_s_is_extended(load):
    case = load("earthquake", "T,Se\n0,2.4\n0.5,6\n2,1.5\n4,0.375\n")
    assert (case.earthquake.periods[-1], case.earthquake.accelerations[-1]) == pytest.approx((5, 6 / 25))
    assert "ends at 4 s" in doubts(case)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("深度(GL-m),単位体積重量(t/m3),Vs(m/s),h(%)\n0～5,1.8,150,2\n5～15,1.9,250,2\n15～,2.1,600,1\n", ""),
        ("depth,density,vs,damping\n0-5,1800,150,2%\n5 to 15,1900,250,2%\n>15,2100,600,1%\n", ""),
        ("top,density,vs,damping\n0,1800,150,2%\n-5,1900,250,2%\n-15,2100,600,1%\n", ""),
        ("層厚,湿潤密度,S波速度,減衰定数\nH,ρt,Vs,h\n(m),(g/cm3),(m/s),(%)\n" + LAYERS, ""),
        ('"層厚\n(m)","密度\n(t/m3)","S波速度\n(m/s)","減衰定数\n(%)"\n' + LAYERS, ""),
        ("thickness,density,vs,damping\nUnits: m, t/m3, m/s, %\n" + LAYERS, ""),
        ("Depth (cm),,Density,Vs,Damping\nfrom,to,(t/m3),(m/s),(%)\n"
         "0,500,1.8,150,2\n500,1500,1.9,250,2\n1500,,2.1,600,1\n", ""),
        ("layer,soil," + HEADER + "#1,sand,5,1.8,150,2\n#2,clay,10,1.9,250,2\n#3,rock,,2.1,600,1\n", ""),
        ("depth,density,vs,h\n5,1800,150,0.02\n15,1900,250,0.02\n,2100,600,0.01\n", "h was taken as the damping"),
        ("Casing in mm\n" + HEADER + LAYERS, "line 1 states mm, but 'thickness' names no unit and is read in m"),
        ("Coordinates (km)\n" + HEADER + LAYERS, "is read in m"),
        ("Site: Ft. Collins\n" + HEADER + LAYERS, "is read in m"),
        ("Unit 3, water content in %\n" + HEADER + LAYERS, ""),
        ("z," + HEADER + "12,5,1.8,150,2\n7,10,1.9,250,2\n-3,,2.1,600,1\n", ""),
        ("H (m),density,vs,h\n5,1800,150,0.02\n10,1900,250,0.02\n,2100,600,0.01\n", ""),
        ("thickness,γ′ (tf/m3),vs,damping (%)\n5,0.8,150,2\n10,0.9,250,2\n,1.1,600,1\n", "submerged"),
        ("name," + HEADER + "a,5,1.8,150,2\nb,10,1.9,250,2\nc,,2.1,600,1\nAverage,,1.87,200,2\n", "line 5"),
    ],
)  # fmt: skip
def test_a_soil_log(load, text, doubt):
    case = load("soil", text)
    layers = [(layer.thickness, layer.density, layer.vs, layer.damping) for layer in case.soil.layers]
    assert np.array(layers) == pytest.approx(np.array([(5, 1800, 150, 0.02), (10, 1900, 250, 0.02)]))
    assert (case.soil.bedrock.density, case.soil.bedrock.vs) == pytest.approx((2100, 600))
    assert doubt in doubts(case) if doubt else not doubts(case)


def test_us_units_in_a_title(load):
    case = load("soil", "Units: ft, pcf and ft/s\nthickness,unit weight,vs,damping\n60,125,600,0.03\n,140,2500,0.01\n")
    layer = case.soil.layers[0]
    assert (layer.thickness, layer.density, layer.vs) == pytest.approx((18.288, 2002.308, 182.88))


@pytest.mark.parametrize(
    "text",
    [
        "All dimensions in mm\nz,D,t\n0,4200,35\n67000,2300,15\n",
        "Elevation and diameter in m, shell thickness in mm\nelevation,diameter,shell thickness\n0,4.2,35\n67,2.3,15\n",
        "Hub height (mm): 70000\nz,D,t (mm)\n0,4.2,35\n67,2.3,15\n",
    ],
)
def test_stations(load, text):
    tower = load("tower", text).tower
    assert tower.elevation + tower.diameter + tower.thickness == pytest.approx((0, 67, 4.2, 2.3, 0.035, 0.015))


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("earthquake", "T,Sa (g)\ns,m/s2\n" + SPECTRUM, "line 2 gives 'Sa .g.' the unit 'm/s2'"),
        ("earthquake", "Units: g\nT,Sa\n" + SPECTRUM + "# units: gal\n", r"g \(line 1\) or in gal \(line 6\)"),
        ("earthquake", "Unit: 0.1 gal\nT,Sa\n" + SPECTRUM, "line 1 speaks of units"),
        ("earthquake", "T,Sa (g),Sa (gal)\n0,0.3,1\n6,0.1,2\n", "two columns"),
        ("soil", "Units: ft\n" + HEADER + LAYERS, "line 1 states ft, which leaves the unit of 'vs' open"),
        ("soil", "Units: US customary\n" + HEADER + LAYERS, "line 1 speaks of units"),
        ("soil", "thickness,depth,density,vs\n5,5,1800,150\n10,16,1800,150\n", "line 3: depth is 16 m"),
        ("soil", "thickness,density,γ (kN/m3),vs\n5,1800,8,150\n", "line 2: density is 1800"),
        ("soil", "borehole," + HEADER + "A,5,1.8,150,2\nB,5,1.8,150,2\n", "2 boreholes"),
        ("tower", "Units: m, mm\nz,D,t\n0,4.2,35\n67,2.3,15\n", "may be in m"),
        ("tower", "Units: kN, m\nz,mass per length (kg/m),EI\n0,3000,2e8\n67,1000,2e7\n", "bending_stiffness' open"),
        ("tower", "section,height,D,t (mm)\nlow,18,4.2,35\nmid,23,3.4,24\ntop,26,2.6,15\n", "height of each section"),
        ("tower", "name,z,D,t\nmin,0,4,0.03\nmid,40,4,0.03\nmax,80,3,0.02\n", "line 2: 'min' looks like a summary"),
        ("tower", "length,D,t (mm)\n18,4.2,35\n23,3.4,24\n", "List stations"),
        ("combination.maxima", "year,Hs,wind\n" + YEARS + "50-year,11,40\n", "line 14: '50-year' is not a year"),
        ("combination.maxima", "year,Hs,wind\n" + YEARS + "100,11,40\n", "line 14"),
        ("combination.maxima", "date,Hs,wind\n" + YEARS + "2000-2011,11,40\n", "line 14"),
        ("combination.maxima", "year,Hs,wind\n" + YEARS + ",6,24\n", "line 14"),
    ],
)
def test_a_doubt_that_cannot_be_settled_names_its_line(load, key, text, message):
    with pytest.raises(InputError, match=message):
        load(key, text)


@pytest.mark.parametrize(
    "text", ["{}\n# (g)\n0.6\n", "{}\ng\n0.6\n", "Units: g\n{}\n0.6\n", "name,{}\nunit,g\nA,0.6\n"]
)
def test_the_units_of_a_sweep(tmp_path, text):
    (tmp_path / "t.csv").write_text(text.format("earthquake.ground_acceleration"))
    with collect_warnings() as warnings, collect_readings() as readings:
        (row,) = read_rows(tmp_path / "t.csv")
    assert (row.changes, warnings) == ({"earthquake.ground_acceleration": pytest.approx(0.6 * GRAVITY)}, [])
    assert "ground_acceleration [g]" in readings[0]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("土层,粉质黏土", "gbk"),
        ("中砂", "gbk"),
        ("淤泥", "gbk"),
        ("一号桩", "gbk"),
        ("層厚,砂質土", "euc_jp"),
        ("層厚,砂", "cp950"),
    ],
)
def test_chinese_and_japanese_code_pages(tmp_path, text, encoding):
    (tmp_path / "t").write_bytes(f"{text},1\n".encode(encoding))
    assert read_text(tmp_path / "t") == f"{text},1\n"
