"""Whatever a file holds, a reader gives a result or an InputError."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, strategies as st

from simcore import InputError, Record, read_record
from simcore.io.tables.table import read_table
from simcore.io.wave_files import at2_text, columns_text

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::simcore.notices.SimcoreWarning")

WAVE = Record("wave", 0.01, np.round(np.sin(np.arange(24)), 3))
BLOCK = " 1.500 -2.250 0.125 4.000\n" * 3
RECORDS = [
    at2_text(WAVE),
    columns_text(WAVE),
    "SAMPLING RATE= 100Hz\nUNIT = gal(cm/s/s)\nNS,EW,UD\n" + "1.5,2.5,-3\n-1,0.2,0.3\n" * 4,
    '"Points :",12,"@ DT =",.02\n"Peak Acceleration (g) =",4.0\n' + BLOCK,
    "Origin Time 2000\nSampling Freq(Hz) 4Hz\nDuration Time(s) 3\nDir. N-S\n"
    "Scale Factor 2000(gal)/8388608\nMemo.\n" + BLOCK,
    "EVENT_NAME: X\nSAMPLING_INTERVAL_S: 0.005\nNDATA: 12\nUNITS: cm/s^2\nPGA_CM/S^2: 4\n" + BLOCK,
    "2 CORRECTED ACCELEROGRAM\n" + "12 12 12 12 12 12 12 12\n" * 6 + "0.17E+39 200.0 1.0 1.0 1.0\n" * 10
    + "|\n" + BLOCK,
    "Corrected accelerogram Chan 1: Up\nChan 1: Up\n12 points of accel data equally spaced at 0.005 sec, in cm/sec2.\n"
    + BLOCK + "/&\n",
    "Corrected acceleration (Format v01.20 with 13 text lines)\n62 Real-header values follow\n" + "10.0 " * 62
    + "\n0 Comment lines\n12 acceleration pts, approx 0 secs, units=cm/sec2(04)\n" + BLOCK + "End-of-data\n",
]  # fmt: skip
TOKENS = ["", "0", "-1", "1", "2", "0.5", "1e29", "1e-29", "1e-320", "1e999",
          "nan", "9" * 400, "x", "²", "٣", "\n", "\n\n", " ", "\t", ",", ";", '"', "#",
          "[", "]", "[]", "{}", "~", "*ends", ":", "(", "\0", "12:00:00"]  # fmt: skip
EDITS = st.lists(
    st.tuples(st.integers(0, 2000), st.sampled_from([0, 1, 1, 1, 2, 9, 5000]), st.sampled_from(TOKENS)), max_size=4
)


def damaged(text, edits):
    """Replace runs of words and punctuation."""
    pieces = re.findall(r"[\w.+-]+|\W", text)
    for place, length, token in edits:
        start = place % max(len(pieces), 1)
        pieces[start : start + length] = [token]
    return "".join(pieces)


@pytest.fixture
def attempt(project):
    def reading(content, **flags):
        project.write("record", content)
        with suppress(InputError):
            record = read_record(project.folder / "record", **flags)
            assert np.isfinite(record.acceleration).all()
            return record

    return reading


@pytest.mark.parametrize("text", RECORDS, ids=range(len(RECORDS)))
@given(edits=EDITS)
def test_damaged_records(attempt, text, edits):
    record = attempt(damaged(text, edits), channel=1)
    assert record is not None or edits


@given(st.binary(max_size=200) | st.lists(st.sampled_from(TOKENS), max_size=60).map("".join))
def test_any_bytes(attempt, project, content):
    attempt(content, unit="g", dt=0.01)
    with suppress(InputError):
        table = read_table(project.folder / "record", others="keep")
        assert all(len(cells) == len(table) for cells in table.others.values())


@pytest.mark.parametrize(
    "name", ["t.yaml", "ed.dat", "parts/my tower.dat", "parts/blade.dat", "sub.dat", "stations.csv", "spectrum.csv"]
)
@given(edits=EDITS)
def test_damaged_turbines_and_tables(project, name, edits):
    project.write(name, damaged(project.files[name], edits))
    tables = {"stations.csv": {"tower": {"file": name}}, "spectrum.csv": {"earthquake": {"file": name}}}
    try:
        case = project.load(**tables.get(name, {"file": name if name == "t.yaml" else "ed.dat"}))
    except InputError as error:
        assert edits
        assert error.source
    else:
        assert case.earthquake.periods if name == "spectrum.csv" else case.tower.elevation
