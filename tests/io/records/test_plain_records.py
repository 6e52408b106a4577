"""Plain text and spreadsheet exports of one made-up motion, saved in many ways."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from simcore import InputError, Record, read_record
from simcore.arrays import GRAVITY
from simcore.io.wave_files import at2_text, columns_text

COUNT = 203
TIME = np.arange(COUNT) * 0.01
MOTION = np.round(3 * np.sin(9 * TIME + 0.3) * np.cos(2 * TIME), 4)


def rows(pattern, time=TIME, motion=MOTION):
    return "".join(
        pattern.format(t=t, a=a, gal=100 * a, n=n + 1, b=-a / 2) + "\n"
        for n, (t, a) in enumerate(zip(time, motion, strict=True))
    )


def wrapped(pattern, width, separator=""):
    return "".join(
        separator.join(pattern.format(a) for a in MOTION[at : at + width]) + "\n" for at in range(0, COUNT, width)
    )


def pairs(width):
    return "".join(" ".join(TWO.splitlines()[at : at + width]) + "\n" for at in range(0, COUNT, width))


def commas(text):
    return text.replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def reading(text, encoding="utf-8", **flags):
        (tmp_path / "motion.txt").write_bytes(text.encode(encoding))
        return read_record(tmp_path / "motion.txt", **flags)

    return reading


TWO = rows("{t:.2f} {a}")
CSV = rows("{t:.2f},{a}")
ONE = rows("{a}")
SI = {"unit": "m/s2"}
BARE = {"unit": "m/s2", "dt": 0.01}
SAME = {
    "spaces": (TWO, SI),
    "commas": (CSV, SI),
    "comma and space": (rows("{t:.2f}, {a}"), SI),
    "semicolons and decimal commas": ("Zeit (s);a (m/s²)\n" + commas(rows("{t:.2f};{a}")), {}),
    "tabs and decimal commas": (commas(rows("{t:.2f}\t{a}")), SI),
    "spaces and decimal commas": (commas(TWO), SI),
    "quoted decimal commas": (commas(rows('"{t:.2f}"|"{a}"')).replace("|", ","), SI),
    "one column": (ONE, BARE),
    "one column of decimal commas": (commas(ONE), BARE),
    "one column with a name": ("acceleration (m/s2)\n" + ONE, {"dt": 0.01}),
    "one column with a trailing comma": (rows("{a},"), BARE),
    "one line": (wrapped("{}", COUNT, ","), BARE),
    "D exponents": (rows("{t:.5E} {a:.5E}").replace("E", "D"), SI),
    "touching columns": (rows("{t:.4E}{a:11.4E}"), SI),
    "touching fields": (wrapped("{:7.4f}", 8), BARE),
    "touching D fields": (wrapped("{:11.4E}", 5).replace("E", "D"), BARE),
    "touching fields with decimal commas": (commas(wrapped("{:7.4f}", 8)), BARE),
    "two a line": (wrapped("{}", 2, " "), BARE),
    "three a line": (wrapped("{}", 3, ","), BARE),
    "seven a line, none left over": (wrapped("{}", 7, " "), BARE),
    "a title of as many words as fields": ("My own test motion here\n" + wrapped("{}", 5, " "), BARE),
    "a title of three words": ("My test motion\n" + wrapped("{}", 3, " "), BARE),
    "padded last row": (wrapped("{}", 8, ";").rstrip() + ";;;;;\n", BARE),
    "pairs": (pairs(7), SI),
    "pairs with a short end": (pairs(4), SI),
    "late start": (rows("{t:.2f} {a}", TIME + 17.35), SI),
    "negative start": (rows("{t:.2f} {a}", TIME - 1), SI),
    "epoch seconds": (rows("{t:.2f} {a}", TIME + 1.7e9), SI),
    "single precision": (rows("{t:.9f} {a}", np.cumsum(np.full(COUNT, 0.01, "f4"))), SI),
    "milliseconds": ("time [ms],acc [m/s^2]\n" + rows("{t:.0f},{a}", TIME * 1000), {}),
    "times of day": ("stamp,acc (m/s2)\n" + rows("2020-01-05 12:00:{t:05.2f},{a}"), {}),
    "row numbers": (rows("{n} {t:.2f} {a}"), SI),
    "row numbers alone": (rows("{n},{a}"), BARE),
    "time last": ("acc (m/s2),time (s)\n" + rows("{a},{t:.2f}"), {}),
    "notes column": ("time,acc (m/s2),note\n" + rows("{t:.2f},{a},fine"), {}),
    "sheet that starts at B3": (",,\n,,\n,time,acc (m/s2)\n" + rows(",{t:.2f},{a}"), {}),
    "second header row": ("time,acc\ns,gal\n" + rows("{t:.2f},{gal:.2f}"), {}),
    "second header row in brackets": ("Time  Acc\n(sec)  (cm/s/s)\n" + rows("{t:.2f} {gal:.2f}"), {}),
    "units after underscores": ("time_s,acc_gal\n" + rows("{t:.2f},{gal:.2f}"), {}),
    "powers after underscores": ("time_s,acc_m_s2\n" + CSV, {}),
    "units after slashes": ("t/s;a/(m/s2)\n" + rows("{t:.2f};{a}"), {}),
    "units as words": ("time s acc gal\n" + rows("{t:.2f} {gal:.2f}"), {}),
    "velocity beside": ("time,acc (m/s2),vel (m/s),disp (m)\n" + rows("{t:.2f},{a},{b},{b}"), {}),
    "channel by name": ("time,X (m/s2),Y (m/s2)\n" + rows("{t:.2f},{b},{a}"), {"channel": "y"}),
    "channel by number": (rows("{b} {a} {b}"), BARE | {"channel": 2}),
    "title": ("1940 test, station 9\nUnits: cm/sec^2\n\n" + rows("{t:.2f} {gal:.2f}"), {}),
    "title of two words": ("El Centro\n" + TWO, SI),
    "title of two words about acceleration": ("Acceleration record\n" + TWO, SI),
    "title of three words with the unit": ("Acceleration in m/s2\n" + wrapped("{}", 3, " "), {"dt": 0.01}),
    "title that mentions velocity": ("Acceleration in m/s2\nCorrected so that the velocity ends at 0\n" + TWO, {}),
    "channels that are nearly equal": (rows("{a} {a} {a} {a}"), BARE | {"channel": 2}),
    "dash for the unit of time": ("time,acc\n-,m/s2\n" + CSV, {}),
    "title that starts with a year": ("1940 Elcentro\n" + TWO, SI),
    "title with the step": ("dt = 0.01 s, unit = m/s2\n" + ONE, {}),
    "title with a decimal comma": ("Time step: 0,01 s\n" + commas(ONE), SI),
    "title in cells": ("dt,0.01\nunit,m/s2\n" + ONE, {}),
    "title in semicolon cells": ("dt;0,01\nunit;m/s2\n" + commas(ONE), {}),
    "title with the step in ms": ("sampling interval (ms): 10\n" + ONE, SI),
    "title with the rate": ("Sampling rate: 100 Hz\n" + ONE, SI),
    "title with another peak": ("PGA = 0.35 g, shear wave velocity 300 m/s\n" + TWO, SI),
    "size line": (f"{COUNT} 0.01\n" + wrapped("{}", 5, " "), SI),
    "size line over one column": (f"{COUNT} 0.01\n" + ONE, SI),
    "size line over two columns": (f"{COUNT} 0.01\n" + TWO, SI),
    "count line": (f"{COUNT}\n" + ONE, BARE),
    "empty rows and comments": (CSV.replace("\n0.50,", "\n,\n\n# half\n0.50,"), SI),
    "end mark": (TWO + "END\n", SI),
    "minus signs": (TWO.replace("-", "−"), SI),
}  # fmt: skip


@pytest.mark.parametrize("name", SAME)
def test_every_layout_gives_the_same_motion(read, name):
    text, flags = SAME[name]
    record = read(text, **flags)
    assert record.dt == pytest.approx(0.01, rel=1e-12)
    assert record.acceleration == pytest.approx(MOTION, abs=1e-12)
    assert not record.warnings or name == "end mark"


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("t (s),a (m/s²)", "cp1252"),
        ("t (s),a (m/s²)", "utf-8-sig"),
        ("t (s),a (m/s²)", "utf-16"),
        ("t (s),a (m/s²)", "utf-16-be"),
        ("時間（秒）,加速度（ｍ／ｓ２）", "cp932"),
        ("Séisme d’été\ntemps (s),accélération (m/s²)", "cp1252"),
        ("Время (s),Ускорение (m/s2)", "cp1251"),
    ],
)
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings(read, header, encoding, ending):
    assert read(f"{header}\n{CSV}".replace("\n", ending), encoding).acceleration == pytest.approx(MOTION)


@pytest.mark.parametrize("place", ["time,acc ({})\n", "time,acc [{}]\n", "Units: {}\n", "Acceleration in {}\n"])
@pytest.mark.parametrize(
    ("unit", "size"),
    [("g", GRAVITY), ("G", GRAVITY), ("Gal", 0.01), ("cm/s2", 0.01), ("CM/SEC/SEC", 0.01), ("cm/s**2", 0.01),
     ("m/s²", 1), ("m/s^2", 1), ("m s-2", 1), ("m·s⁻²", 1), ("mm/s2", 0.001), ("in/s2", 0.0254), ("%g", GRAVITY / 100)],
)  # fmt: skip
def test_units_in_any_spelling(read, place, unit, size):
    assert read(place.format(unit) + CSV).acceleration == pytest.approx(MOTION * size)


@pytest.mark.parametrize(
    ("step", "pattern"),
    [(1 / 128, ".4f"), (1 / 256, ".3f"), (0.005, ".2f"), (1 / 60, ".3f"), (0.0125, ".3f"), (0.025, ".4g")],
)
def test_rounded_stamps(read, step, pattern):
    time = np.arange(6000) * step
    assert read(rows(f"{{t:{pattern}}} {{a}}", time, np.sin(9 * time)), **SI).dt == pytest.approx(step, rel=1e-9)


def without(text, line):
    lines = text.splitlines(keepends=True)
    return "".join(lines[: line - 1] + lines[line:])


REFUSED = {
    "lost row": (without(TWO, 51), "uneven: at line 51"),
    "lost second row": (without(TWO, 2), "uneven: at line 2"),
    "repeated row": (TWO.replace("0.50 ", "0.49 "), "uneven"),
    "shifted stamp": (TWO.replace("0.50 ", "0.503 "), "uneven"),
    "step that changes": (rows("{t:.2f} {a}", np.where(TIME < 1, TIME, 2 * TIME - 1)), "uneven"),
    "time that falls": (rows("{t:.2f} {a}", TIME[::-1]), "uneven"),
    "two records in a row": (TWO + TWO, "uneven"),
    "NaN": (TWO.replace(f" {MOTION[70]}\n", " NaN\n"), "line 71.*NaN"),
    "NaN first": ("nan\n" + ONE, "line 1.*NaN"),
    "NaN last": (ONE + "nan\n", "NaN"),
    "overflow": (ONE + "1e999\n", "finite"),
    "word in one column": (ONE.replace(f"\n{MOTION[70]}\n", "\nmissing\n"), "line 71: 'missing'"),
    "damaged first time": ("time,acc\nabout " + CSV, "line 2"),
    "damaged first value": (CSV.replace(f"{MOTION[0]}", "(0.1)", 1), "line 1"),
    "empty cell": (CSV.replace(f",{MOTION[70]}\n", ",\n"), "line 71 lacks"),
    "cut row": (CSV + "2.03", "lacks a value"),
    "extra value": (TWO.replace("0.50 ", "0.50 7 "), "line 51 has more"),
    "units in the cells": ("time,acc\n" + rows("{t:.2f},{a} g"), "line 2: '.* g'"),
    "times alone": ("time (s)\n" + rows("{t:.2f}"), "times alone"),
    "shorter than its title": ("NPTS= 300, DT= .01\n" + ONE, "203 of 300"),
    "shorter than its size line": ("300 0.01\n" + wrapped("{}", 5, " "), "203 of 300"),
    "velocity by name": ("time,velocity\n" + CSV, "velocity, not acceleration"),
    "velocity by unit": ("time,NS (cm/s)\n" + CSV, "velocity"),
    "velocity by title": ("Velocity time history\n" + ONE, "velocity"),
    "velocity below a title about acceleration": ("Accelerograph 7\nVelocity (cm/s)\n" + ONE, "velocity"),
    "velocity from acceleration": ("Velocity, integrated from the acceleration in g\n" + TWO, "velocity"),
    "displacement": ("t (s)  u (cm)\n" + TWO, "displacement"),
    "spectrum": ("period (s),Sa (g)\n" + CSV, "spectrum"),
    "commas for everything": (commas(CSV), "both as decimal marks"),
    "channels": (rows("{t:.2f} {a} {b}"), "2 channels.*--channel"),
    "channels without time": (rows("{a} {b} {a}"), "3 channels.*--channel"),
    "prose": ("These 2 files came from the 1995 survey.\nSee section 3.\n", "no record"),
    "empty": ("", "no record"),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_faults_are_refused_by_name(read, name):
    text, message = REFUSED[name]
    with pytest.raises(InputError, match=message) as refusal:
        read(text, **BARE)
    assert refusal.value.source.endswith("motion.txt")


@pytest.mark.parametrize(
    "title", ["PGA = 0.35 g", "Peak acceleration (g): 0.35", "unit: 0.1 gal", "Units: g/10", "time,acc (counts)",
              "in g or in gal", "scaled to 300 gal", "time,acc (x0.01 gal)", "Record G", "acc (10^-3 g)"],
)  # fmt: skip
def test_a_unit_is_never_guessed(read, title):
    with pytest.raises(InputError, match="--unit"):
        read(f"{title}\n{CSV}")


def test_the_file_wins_over_a_flag_with_a_warning(read):
    record = read("time,NS (m/s2)\n" + CSV, unit="g", dt=0.02, channel="EW")
    assert (record.dt, record.pga) == (0.01, np.abs(MOTION).max())
    assert [flag in " ".join(record.warnings) for flag in ("--unit g", "--dt 0.02", "--channel EW")] == [True] * 3


@pytest.mark.parametrize(("unit", "size"), [("g", "high"), ("gal", "low")])
def test_an_implausible_peak_is_flagged(read, unit, size):
    assert f"implausibly {size}" in read(TWO, unit=unit).warnings[0]


def test_too_many_samples_are_refused(read):
    with pytest.raises(InputError, match="2,000,000 samples"):
        read("1\n" * 2_100_000, **BARE)


@given(
    st.lists(st.floats(-20, 20), min_size=2, max_size=40),
    st.sampled_from([0.01, 0.005, 1 / 128, 1 / 300, 1e-5, 0.0123456789, 1.0]),
    st.text(max_size=30) | st.sampled_from(["velocity, 35 samples", "dt = 7 s in gal", "NPTS= 9, DT= .5"]),
)
def test_written_records_read_back_without_flags(tmp_path_factory, values, dt, name):
    record, path = Record(name, dt, np.array(values)), tmp_path_factory.getbasetemp() / "written"
    for text, precision in ((columns_text(record, [name]), 0), (at2_text(record), 1e-7)):
        path.write_text(text, encoding="utf-8")
        again = read_record(path)
        assert again.dt == pytest.approx(dt, rel=1e-12)
        assert again.acceleration == pytest.approx(record.acceleration, rel=precision, abs=1e-90)
