import zipfile

import numpy as np
import pytest
from openpyxl import Workbook

from simcore import InputError, load_case, read_record
from simcore.io.sweep_table import read_rows
from simcore.io.tables.workbook import MAX_UNPACKED_BYTES

MOTION = np.round(np.sin(0.3 * np.arange(50)), 3)
SHEETS = {
    "Log": [["thickness", "density (t/m3)", "vs", "damping (%)"], [5, 1.825, 150, 2], [None, 2.1, 600, 1]],
    "Tower": [["Tower A"], [], [None, "z", "D", "wall\n(mm)"], [None, 0, 4.2, 35], [None, 67, 2.3, 15]],
    "Spectrum": [["T", "Sa (gal)"], [0, 300], [0.5, 800], [6, 100]],
    "Motion": [["time", "acc (m/s2)"], *([0.01 * at, value] for at, value in enumerate(MOTION))],
    "Wind": [["z", "U", "TI"], [10, 30, 0.2], [100, 40, 0.12]],
    "Polar": [["alpha", "cl", "cd"], [-180, 0, 1], [180, 0, 2]],
    "Maxima": [["year", "Hs", "wind"], *([2000 + at, 5 + at % 4, 22 + at % 5] for at in range(12))],
    "Farm #1": [["name", "turbine.mass (t)"], ["A", 112.125]],
}


@pytest.fixture
def book(tmp_path):
    def saving(*names, edit=lambda workbook: None):
        workbook = Workbook()  # its first sheet stays empty
        for name in names or SHEETS:
            sheet = workbook.create_sheet(name)
            for row in SHEETS.get(name, [["Checked by the site office"]]):
                sheet.append(row)
        edit(workbook)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return saving


def test_every_file_key_takes_a_sheet(book):
    file = str(book())
    keys = {"soil": "Log", "tower": "tower", "earthquake": 4, "wind.profile": "Wind", "turbine.rotor.polar": "Polar"}
    changes = {"wind": {}} | {key: {"file": file, "sheet": sheet} for key, sheet in keys.items()}
    case = load_case("stall-400kw", changes | {"earthquake.records": [{"file": file, "sheet": "Motion"}]})
    assert (case.soil.layers[0].density, case.tower.thickness) == (1825, (0.035, 0.015))
    assert (case.earthquake.accelerations, case.wind.profile.speed) == ((3, 8, 1), (30, 40))
    assert case.turbine.rotor.polar.drag == (1, 2)
    assert case.earthquake.records[0].motion.acceleration == pytest.approx(MOTION)
    assert len(case.readings) == 6
    stored = load_case(case.replace({"earthquake.records.0.motion": None}))
    assert stored.earthquake.records[0].digest == case.earthquake.records[0].digest
    maxima = load_case("genkai-sea", {"combination.maxima": {"file": file, "sheet": "Maxima"}}).combination.maxima
    assert maxima.wave[:3] == (5, 6, 7)


def test_a_path_may_name_its_sheet(book):
    assert read_record(f"{book()}#Motion").dt == read_record(book(), sheet="Motion").dt == 0.01
    assert read_rows(book().with_name("book.xlsx#Farm #1"))[0].changes == {"turbine.mass": 112_125}


def test_a_sheet_is_never_guessed(book):
    with pytest.raises(InputError, match="several sheets of data: 'Log', 'Motion'"):
        read_record(book("Log", "Motion"))
    with pytest.raises(InputError, match=r"no sheet 'Moton'.*'Motion'"):
        read_record(book("Motion"), sheet="Moton")
    assert "and not 'Cover'" in read_record(book("Cover", "Motion")).warnings[0]


def soil(path):
    return load_case("onshore-2mw", {"soil": {"file": str(path)}})


def test_a_cell_means_what_it_shows(book):
    def edit(workbook):
        sheet = workbook["Log"]
        sheet["D2"], sheet["D2"].number_format, sheet["A2"].number_format = 0.03, "0.0%", '0.0" ft"'

    layer = soil(book("Log", edit=edit)).soil.layers[0]
    assert (layer.thickness, layer.damping) == pytest.approx((1.524, 0.03))


def test_what_a_sheet_hides_is_reported(book):
    def edit(workbook):
        workbook["Log"].row_dimensions[2].hidden = True
        workbook["Log"].merge_cells("D2:D3")

    notices = " ".join(soil(book("Log", edit=edit)).notices)
    assert "hidden rows are read like the others (row 2)" in notices
    assert "merged cells D2:D3" in notices
    with pytest.raises(InputError, match="cell A3 holds a formula without its value"):
        soil(book("Log", edit=lambda workbook: workbook["Log"].cell(3, 1, "=A2*2")))


def test_damaged_and_oversized_workbooks(tmp_path):
    for content, message in ((b"<broken", "damaged workbook"), (bytes(MAX_UNPACKED_BYTES + 1), "unpacks to more")):
        with zipfile.ZipFile(tmp_path / "bad.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("xl/workbook.xml", content)
        with pytest.raises(InputError, match=message):
            read_record(tmp_path / "bad.xlsx")
