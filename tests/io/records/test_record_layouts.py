"""Records that are stacked, on cards or in NIED's CSV, and titles that leave a doubt."""

import numpy as np
import pytest

import simcore
from simcore import InputError, load_case, read_record

GAL = np.round(100 * np.sin(0.09 * np.arange(203) + 0.3), 3)
BARE = {"unit": "gal", "dt": 0.01}


def column(scale=1.0):
    return "".join(f"{scale * value:.3f}\n" for value in GAL)


def timed(*scales):
    return "".join(
        f"{at / 100:.2f}" + "".join(f",{s * value:.3f}" for s in scales) + "\n" for at, value in enumerate(GAL)
    )


def cards(width, line):
    return "".join(line(at, "".join(f"{value:9.3f}" for value in GAL[at : at + width])) for at in range(0, 203, width))


def nied(names, offsets, scales):
    rows = (
        f"2020/01/01 00:00:{at / 100:05.2f},{at / 100:.2f}"
        + "".join(f",{s * value + offset:.3f}" for s, offset in zip(scales, offsets, strict=True))
        for at, value in enumerate(GAL)
    )
    names = ",".join(f"{name}(gal)" for name in names)
    top = f"#K-NET CSV\n#DurationTime(s)\n#2\n#Offset\n#{names}\n#{','.join(map(str, offsets))}\n"
    return f"{top}#Time,RelativeTime(s),{names}\n" + "\n".join(rows)


KNET = nied(["N-S", "E-W", "U-D"], [3.5, -18.6, 26.1], [2, 1, 3])
KIKNET = nied("123456", [0, 1, 2, 3, 4, 5], [0.5, 2, 2, 1, 2, 2])
INTEGERS = "    2016      11      13      11       2      56       0       0       4       1\n" * 4


@pytest.fixture
def file(tmp_path):
    def writing(text, name="motion.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return writing


SAME = {
    "K-NET CSV": (KNET, {"channel": "EW"}, ""),
    "KiK-net CSV": (KIKNET, {"channel": 4}, ""),
    "stacked under comments": (
        f"# Units: gal, dt = 0.01\n# component NS\n{column(2)}# component EW\n{column()}", {"channel": "EW"}, ""
    ),
    "stacked under names": (f"NS\n{column(2)}EW\n{column()}UD\n{column(3)}", BARE | {"channel": 2}, ""),
    "stacked with times": (f"time,NS (g)\n{timed(2)}\ntime,EW (gal)\n{timed(1)}", {"channel": "EW"}, ""),
    "stacked without names": (f"{column(2)}\n{column()}", BARE | {"channel": 2}, ""),
    "velocity below": (f"dt = 0.01\nAcceleration (gal)\n{column()}Velocity (cm/s)\n{column(2)}", {}, ""),
    "step, then count": ("0.01\n203\n" + column(), {"unit": "gal"}, ""),
    "count, then step": ("203\n0.01\n" + column(), {"unit": "gal"}, ""),
    "numbered cards": (cards(8, lambda at, fields: f"{fields:72}{at // 8 + 1:7}\n"), BARE | {"channel": 1}, ""),
    "lines that start with a time": (cards(5, lambda at, fields: f"{at / 100:.2f}{fields}\n"), {"unit": "gal"}, ""),
    "history of the step": ("dt = 0.01 s (decimated from 200 sps)\n" + column(), {"unit": "gal"}, ""),
    "unit below": (timed(1) + "# units: gal\n", {}, ""),
    "double spacing": (column().replace("\n", "\n\n"), BARE, ""),
    "two steps and a flag": ("dt = 0.01\nSampling rate: 200 Hz\n" + column(), BARE, "line 2 gives a step of 0.005"),
    "title against header": ("Units: g\ntime,acc (gal)\n" + timed(1), {}, "line 1 states g"),
    "summary under the header": ("time,A (g),B (gal)\nmax,200,100\n" + timed(2, 1), {"channel": "B"}, "line 2"),
    "one empty line": (column().replace("\n", "\n\n", 1), BARE, "line 2 is empty"),
    "a sample commented out": (column().replace("\n", "\n# 31.5\n", 1), BARE, "line 2"),
}  # fmt: skip


@pytest.mark.parametrize("name", SAME)
def test_the_same_motion(file, name):
    text, flags, doubt = SAME[name]
    record = read_record(file(text), **flags)
    assert record.dt == pytest.approx(0.01)
    assert record.acceleration == pytest.approx(GAL / 100, abs=1e-9)
    assert doubt in " ".join(record.warnings) if doubt else not record.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (column().replace("\n", "\n" * 31, 1), "line 2 and 29 more are empty"),
        (f"{column()}# second\n{column()}", "2 channels"),
        ("dt = 0.02\nSampling rate: 200 Hz\n" + column(), "0.02 s on line 1 and 0.005 s on line 2"),
        ("TIMESERIES XX_STA__HHE_, 203 samples, 100 sps, SLIST, FLOAT, M/S\n" + column(), "velocity"),
        ("Units: cm\n" + column(), "displacement"),
        ("time,force (kN)\n" + timed(1), "force"),
        ("".join(f"{name},{value}\n" for name in ("NS", "EW") for value in GAL), "several components"),
        (
            "An accelerogram\nof another network\n" + INTEGERS + cards(10, lambda _, fields: fields + "\n"),
            "unknown format",
        ),
        (KNET[: len(KNET) // 2].rpartition("\n")[0], "shorter than its header"),
    ],
    ids=range(9),
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        read_record(file(text), **BARE)


def test_columns_of_two_lengths(file):
    rows = [f"{at / 100},{value if at < 40 else ''},{2 * value}" for at, value in enumerate(GAL)]
    path = file("\n".join(["time,A (gal),B (gal)", *rows]))
    short, long = (read_record(path, channel=number) for number in (1, 2))
    assert (short.samples, long.samples, long.warnings) == (40, 203, ())
    assert "ends at line 41" in short.warnings[0]


def test_a_cosmos_file_without_its_step(file):
    def cosmos(length):
        reals = " ".join("0.005" if at == 33 else "-999.0" for at in range(62))
        top = f"Corrected acceleration (Format v01.20 with 13 text lines)\n62 Real-header values follow\n{reals}\n"
        return file(f"{top}0 Comment lines\n203 acceleration pts, {length}units=cm/sec2(04)\n{column()}End-of-data\n")

    with pytest.raises(InputError, match="states no time step"):
        read_record(cosmos(""))
    assert read_record(cosmos(""), dt=0.02).dt == 0.02
    assert "step is unknown" in read_record(cosmos("approx 1 secs, ")).warnings[0]


@pytest.mark.parametrize(
    ("text", "name", "channel", "warning"),
    [
        ("#Unit: gal\n#Sequence: Time U(+); N(+); E(+)\n#Data: 4F10.3\n" + timed(1, 2, 3), "a.dat", 1, "vertical"),
        ("#Unit: gal\n#Sequence: Time U(+); N(+); E(+)\n#Data: 4F10.3\n" + timed(1, 2, 3), "a.dat", 2, None),
        ("Vertical component, in gal\n" + timed(1), "a.txt", None, "vertical"),
        ("time,acc_z (gal)\n" + timed(1), "a.txt", None, "vertical"),
        ("time,acc (gal)\n" + timed(1), "kobe_UD.txt", None, "vertical"),
        (KIKNET, "a.csv", 1, "borehole"),
        (KIKNET, "a.csv", 4, None),
    ],
    ids=range(7),
)
def test_a_case_warns_of_the_wrong_component(file, text, name, channel, warning):
    case = load_case("onshore-2mw", {"earthquake.records": [{"file": str(file(text, name)), "channel": channel}]})
    assert [warning in notice for notice in case.notices] == [True] if warning else not case.notices


def test_what_was_understood_is_shown(cli, file):
    record = file("time,acc (gal)\n" + timed(1))
    log = file("thickness,density,vs,damping\n5,1800,150,0.02\n,2100,600,0.01\n", "log.csv")
    line = "motion.txt: 203 samples at 0.01 s, 2.02 s long, in gal, peak 1 m/s²"
    assert cli("record", record, "--json").json["read"][0].startswith(line)
    soil, motion = cli("site", log, "--record", record, "--json").json["read"]
    assert soil.startswith("log.csv: 1 layer, 5 m deep, over bedrock")
    assert motion.startswith(line)
    assert simcore.record(read_record(record), periods=[1]).summary["read"] == [motion]


@pytest.mark.parametrize("records", [GAL, [GAL], [GAL.tolist()], GAL.tolist()], ids=range(4))
def test_an_array_must_be_wrapped(records):
    with pytest.raises(InputError, match=r"simcore\.Record"):
        load_case("onshore-2mw", {"earthquake.records": records})
