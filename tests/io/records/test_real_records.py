"""The networks' own files, against the step, count and peak listed with them."""

import numpy as np
import pytest

from simcore import InputError, read_record

LISTED = [
    ("elcentro_1940_ns.dat", {"unit": "g"}, 0.02, 2688, 3.4199),
    ("taft_1952_111.txt", {"unit": "g", "dt": 0.01}, 0.01, 5437, 1.768),
    ("RSN1106_KOBE_KJM000.AT2", {}, 0.02, 7500, 8.181),
    ("RSN6_IMPVALL_ELC180.AT2", {}, 0.01, 5372, 2.7537),
    ("NIS090.AT2", {}, 0.01, 4096, 4.9303),
    ("IELC180.AT2", {}, 0.01, 4000, 3.0683),
    ("AOM0051801241951.NS", {}, 0.01, 9500, 0.28821),
    ("AKT013_19960811.knet", {}, 0.01, 5900, 0.043833),
    ("AICH040010061330.NS2", {}, 0.005, 28600, 0.056051),
    ("NGNH311106302345.EW1", {}, 0.01, 12000, 0.0019186),
    ("AA06EA01.csv", {"channel": "NS"}, 0.01, 30000, 2.8023),
    ("AA06EA01.csv", {"channel": "e-w"}, 0.01, 30000, 2.1909),
    ("AA06EA01.csv", {"channel": 3}, 0.01, 30000, 1.4446),
    ("Q4149CF2.csv", {"channel": "1"}, 0.01, 30000, 3.2699),
    ("CE36456.V2", {"channel": 1}, 0.02, 3251, 2.6796),
    ("CE36456.V2", {"channel": "90"}, 0.02, 3251, 2.6796),
    ("CE36456.V2", {"channel": "up"}, 0.02, 3250, 0.94805),
    ("CE36456.V2", {"channel": "ch3"}, 0.02, 3250, 2.5623),
    ("CE58658_chan001.v2", {}, 0.005, 13000, 0.17433),
    ("AKBMR_BNZ.acc.V2c", {}, 0.005, 42000, 0.068515),
    ("0111a.smc", {}, 0.005, 6001, 1.0441),
    ("HL.DLFA..HNE.D.20190728.160908.C.ACC.ASC", {}, 0.005, 13876, 0.0022797),
    ("elcentro_chopra.csv", {}, 0.02, 1560, 3.1266),
    ("DIAM.ACC", {}, 0.02, 2008, 1.1071),
]
WITH_A_COUNT = [
    "NIS090.AT2",
    "IELC180.AT2",
    "AKT013_19960811.knet",
    "CE58658_chan001.v2",
    "AKBMR_BNZ.acc.V2c",
    "0111a.smc",
    "HL.DLFA..HNE.D.20190728.160908.C.ACC.ASC",
    "DIAM.ACC",
]


@pytest.mark.parametrize(("name", "flags", "dt", "samples", "pga"), LISTED)
def test_listed_values_whatever_the_extension(shared, tmp_path, name, flags, dt, samples, pga):
    copy = tmp_path / "record.bin"
    copy.write_bytes((shared / "records" / name).read_bytes())
    record = read_record(copy, **flags)
    assert (record.dt, record.samples, record.warnings) == (dt, samples, ())
    assert record.pga == pytest.approx(pga, rel=1e-4)


@pytest.mark.parametrize("name", WITH_A_COUNT)
def test_a_cut_file_is_refused(shared, tmp_path, name):
    lines = (shared / "records" / name).read_text().splitlines()
    (tmp_path / name).write_text("\n".join(lines[: len(lines) // 4]))
    with pytest.raises(InputError, match="shorter than its header says"):
        read_record(tmp_path / name)


@pytest.mark.parametrize("name", WITH_A_COUNT)
def test_a_file_saved_again_by_an_editor_reads_the_same(shared, tmp_path, name):
    original = shared / "records" / name
    text = "Copied for the tower check\n\n" + original.read_text().replace("\n", " \r\n") + "\r\n\r\n"
    (tmp_path / name).write_bytes(text.encode("utf-16"))
    assert np.array_equal(read_record(tmp_path / name).acceleration, read_record(original).acceleration)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("NIS090.AT2", "ACCELERATION TIME HISTORY IN UNITS OF G", "VELOCITY TIME HISTORY IN UNITS OF CM/SEC"),
        ("0111a.smc", "2 CORRECTED ACCELEROGRAM", "3 VELOCITY"),
        ("HL.DLFA..HNE.D.20190728.160908.C.ACC.ASC", "TYPE: ACCELERATION", "TYPE: VELOCITY"),
        ("AKBMR_BNZ.acc.V2c", "acceleration", "velocity"),
    ],
)
def test_a_velocity_file_is_refused(shared, tmp_path, name, old, new):
    (tmp_path / name).write_text((shared / "records" / name).read_text().replace(old, new))
    with pytest.raises(InputError, match="velocity, not acceleration"):
        read_record(tmp_path / name, unit="g")


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("AA06EA01.csv", r"1 \(NS\), 2 \(EW\), 3 \(UD\) with --channel"),
        ("CE36456.V2", r"1 \(90\), 2 \(UP\), 3 \(0\) with --channel"),
        ("elcentro_1940_ns.dat", "no unit. Add --unit"),
        ("taft_1952_111.txt", "--unit .* and --dt"),
    ],
)
def test_an_open_question_names_its_flag(shared, name, remedy):
    with pytest.raises(InputError, match=remedy):
        read_record(shared / "records" / name)
