import numpy as np
import pytest

from simcore import Case, Earthquake, InputError, Record, load_case
from simcore.io.wave_files import at2_text

MOTION = np.sin(np.arange(100) * 0.3)
BARE = "".join(f"{value}\n" for value in MOTION)
AT2 = at2_text(Record("a", 0.02, MOTION))


def test_each_entry_has_its_own_unit_step_and_scale(project):
    project.write("a.AT2", AT2)
    project.write("b.txt", BARE)
    entries = ["a.AT2", {"file": "b.txt", "unit": "gal", "dt": 0.005, "scale": 2}]
    first, second = project.load(earthquake={"records": entries}).earthquake.records
    assert (first.motion.dt, second.motion.dt, second.scale) == (0.02, 0.005, 2)
    assert second.motion.acceleration == pytest.approx(MOTION / 100)  # the study applies the scale
    assert second.file == str(project.folder.resolve() / "b.txt")


def test_a_folder_in_natural_order_skips_only_what_is_no_record(project):
    files = {"w10": AT2, "W2": BARE, ".hidden": "x", "README.txt": "3 files", "notes": "From the survey."}
    for name, text in (files | {"w10.VT2": AT2.replace("ACCELERATION", "VELOCITY")}).items():
        project.write(f"set/{name}", text)
    earthquake = {"phases": {"file": "set", "unit": "m/s2", "dt": 0.01}}
    case = project.load(earthquake=earthquake)
    assert [(entry.motion.name, entry.motion.dt) for entry in case.earthquake.phases] == [("W2", 0.01), ("w10", 0.02)]
    assert "notes, README.txt, w10.VT2" in case.notices[-1]
    project.write("set/w3", AT2[:500])
    with pytest.raises(InputError, match="w3: is shorter"):
        project.load(earthquake=earthquake)


def test_a_stored_or_altered_entry_is_read_again(project):
    project.write("b.txt", BARE)
    case = project.load(earthquake={"records": {"file": "b.txt", "unit": "m/s2", "dt": 0.01}})
    assert load_case(case, {"earthquake.records.0.dt": 0.02}).earthquake.records[0].motion.dt == 0.02
    stored = case.replace({"earthquake.records.0.motion": None})
    assert load_case(stored).notices == ()
    project.write("b.txt", BARE + "0.5\n")
    assert load_case(case).earthquake.records[0].motion.samples == 100
    assert "has changed" in load_case(stored).notices[0]


def test_a_record_object_only_gains_a_digest():
    one, two = load_case(
        Case(earthquake=Earthquake(records=[Record("a", dt, MOTION) for dt in (0.01, 0.02)]))
    ).earthquake.records
    assert np.array_equal(one.motion.acceleration, MOTION)
    assert one.digest != two.digest


@pytest.mark.parametrize(
    ("entry", "message"),
    [(3, r"records\[0\] is 3"), ({"unit": "g"}, "file: is missing"), ({"file": "a", "units": "g"}, "'unit'")],
)
def test_a_faulty_entry_is_named(project, entry, message):
    with pytest.raises(InputError, match=message):
        project.load(earthquake={"records": [entry]})


def test_the_folder_of_waves_runs_as_it_is_and_keeps_no_leftovers(cli, tmp_path):
    assert cli("waves", "onshore-2mw", "--waves", 2, "--out", "w", "--json").json["warnings"] == []
    moments = [
        cli("seismic", "onshore-2mw", *flags, "--json").json["reference"]["base_moment"]["values"]
        for flags in (("--waves", 2), ("--record", "w"), ("--set", 'earthquake.records=["w"]'))
    ]
    assert moments[1] == moments[2] == pytest.approx(moments[0], rel=0.005)
    assert cli("waves", "onshore-2mw", "--waves", 1, "--out", "w").status == 0
    assert [path.name for path in (tmp_path / "w").glob("wave-*")] == ["wave-001.txt"]
