"""A matrix that lacks its governing load at some height, whatever its rows are named."""

import numpy as np
import openpyxl
import pytest

import simcore

HEIGHTS = (0, 20, 40, 60)
TOWER = {"elevation": [0.0, 60.0], "diameter": [4.3, 2.8], "thickness": [0.03, 0.016], "elements": 10}
FOOTING = {"type": "sway-rocking", "diameter": 15.0, "height": 3.0, "mass": 1.1e6, "rotary_inertia": 3e7}
FOOTING |= {"sway_stiffness": 1e9, "rocking_stiffness": 1e11, "sway_damping": 0.0, "rocking_damping": 0.0}


def load(heights, thrust, top=2000.0, drag=0.0):
    """Rows that obey statics, in m, kN·m and kN."""
    return [(z, top + thrust * (60 - z) + drag * (60 - z) ** 2 / 2, thrust + drag * (60 - z)) for z in heights]


@pytest.fixture
def design(tmp_path):
    def design(rows, names=None, **changes):
        header = "case,z [m],M [kNm],V [kN]" if len(rows[0]) == 3 else "case,z [m],M [kNm]"
        lines = [",".join(map(str, (name, *row))) for name, row in zip(names or range(99), rows, strict=False)]
        (tmp_path / "loads.csv").write_text("\n".join([header, *lines]))
        case = simcore.Case.from_dict({"turbine": {"mass": 112e3}, "tower": TOWER, "design": {"flanges": [20, 40]}})
        return simcore.design(simcore.load_case(case, changes | {"design.loads": str(tmp_path / "loads.csv")}))

    return design


def moments(result):
    return np.interp(np.arange(1, 60), *(result.arrays[f"envelope_{name}"].values for name in ("elevation", "moment")))


@pytest.mark.parametrize("seed", range(4))
def test_a_whole_matrix_is_taken_as_it_is_however_curved(design, seed):
    random = np.random.default_rng(seed)
    heights = [0, *np.sort(random.choice(np.arange(5, 56, 5), 3, replace=False)), 60]
    loads = [load(heights, *random.uniform(0, (300, 5000, 12))) for _ in range(1 + seed % 3)]
    result = design([row for rows in loads for row in rows])
    assert result.summary["passes"]
    assert moments(result) == pytest.approx(1350 * np.interp(np.arange(1, 60), heights, np.max(loads, axis=0)[:, 1]))


def test_one_shear_for_every_height_does_not_straighten_a_curved_diagram(design):
    rows = [(z, moment, 700) for z, moment, _ in load(HEIGHTS, 400, 4000, 10)]
    assert moments(design(rows))[19] == pytest.approx(1350 * 28000)


def test_waves_may_make_the_moment_fall_steeply(design):
    result = design([(0, 50000, 2100), *load((20, 60), 250)])
    assert moments(result)[19] == pytest.approx(1350 * 12000)


@pytest.mark.parametrize("names", ["aab", "aaa", "abc"])
def test_a_row_at_a_new_height_does_not_hide_the_load_that_statics_leave_there(design, names):
    large = load((0, 60), 1000)
    assert moments(design(large + load([30], 650), names)) == pytest.approx(moments(design(large)))


@pytest.mark.parametrize("names", ["aab", "aaa", "abc"])
def test_without_a_shear_a_small_row_bars_a_pass_where_its_neighbours_load_would_fail(design, names):
    thin = {"tower.thickness": [0.04, 0.012], "design.flanges": [20, 40, 50]}
    assert design([(0, 95e3), (60, 1e3)], names, **thin).summary["verdict"] == "fail"
    assert design([(0, 95e3), (60, 1e3), (30, 28e3)], names, **thin).summary["verdict"] == "incomplete"
    assert design([(0, 35e3), (60, 1e3), (30, 12e3)], names, **thin).summary["verdict"] == "pass"


@pytest.mark.parametrize(
    ("large", "kept", "changes"),
    [
        ({"thrust": 300, "top": 26000}, slice(0, 2), {}),
        ({"thrust": 300, "top": 20000}, slice(0, 3), {}),
        ({"thrust": 900}, slice(1, 4), {"foundation": FOOTING}),
        ({"thrust": 900}, slice(2, 4), {"foundation": FOOTING}),
    ],
)
def test_a_load_that_stops_short_does_not_pass_behind_a_small_one_that_goes_on(design, large, kept, changes):
    small = load(HEIGHTS, 200)
    assert design(small + load(HEIGHTS, **large), **changes).summary["verdict"] == "fail"
    short = small + load(HEIGHTS[kept], **large)
    assert design(short, **changes).summary["verdict"] == "incomplete"
    assert design(short, **changes, **{"design.inputs_confirmed": True}).summary["verdict"] == "pass"


def test_a_small_row_at_the_ground_does_not_keep_the_foots_loads_from_the_footing(design):
    rows = load((0.2, 20, 40, 60), 800) + load([0], 200)
    overturning = design(rows, foundation=FOOTING).summary["checks"]["overturning"]["values"]
    assert overturning["moment"] == pytest.approx(1e3 * (2000 + 800 * 63))


def test_a_factor_in_the_case_below_that_of_the_file_bars_a_pass(tmp_path):
    (tmp_path / "loads.csv").write_text("z [m],M [kNm],V [kN],factor\n0,32000,500,1.5\n60,2000,500,1.5")
    tables = {"turbine": {"mass": 112e3}, "tower": TOWER}
    for factor, verdict in (("column", "pass"), (1.6, "pass"), (1.1, "incomplete")):
        loads = {"design.loads": [{"file": str(tmp_path / "loads.csv"), "factor": factor}]}
        assert simcore.design(simcore.load_case(simcore.Case.from_dict(tables), loads)).summary["verdict"] == verdict


def test_the_cycles_of_one_record_do_not_pass_for_those_of_the_life(tmp_path):
    gust = {"elevation": [0, 60], "moment": [3e7, 3e6], "shear": [4.5e5] * 2}
    ranges = {"kind": "fatigue", "slope": 4, "cycles": 600, "elevation": [0, 60], "moment": [14e6, 2e6]}
    design = {"fatigue": {"curve": "dnv-d-air"}, "loads": [gust, ranges]}
    case = simcore.Case.from_dict({"turbine": {"mass": 112e3}, "tower": TOWER, "design": design})
    assert simcore.design(case).summary["verdict"] == "incomplete"
    (tmp_path / "cycles.csv").write_text("z [m],time [h],range My [kNm],cycles\n0,4000,9000,3e4\n60,4000,900,5e4")
    with pytest.raises(simcore.InputError, match=r"'time \[h\]' holds numbers"):
        simcore.load_case(case, {"design.loads": [{"file": str(tmp_path / "cycles.csv"), "kind": "fatigue"}]})


@pytest.mark.parametrize(
    ("moment", "count", "verdict"), [(4e6, 1e7, "pass"), (4e6, 1e6, "incomplete"), (4e5, 1e7, "incomplete")]
)
def test_a_height_that_holds_only_some_of_the_cycles_bars_a_pass(moment, count, verdict):
    gust = {"elevation": [0, 60], "moment": [3e7, 3e6], "shear": [4.5e5] * 2}
    cycles = {"kind": "fatigue", "elevation": [0, 30, 60], "moment": [8e6, moment, 2e6], "counts": [1e7, count, 1e7]}
    design = {"fatigue": {"curve": "dnv-d-air"}, "loads": [gust, cycles]}
    case = simcore.Case.from_dict({"turbine": {"mass": 112e3}, "tower": TOWER, "design": design})
    assert simcore.design(case).summary["verdict"] == verdict


def test_a_row_that_a_filter_hides_counts_and_does_not_bar_a_pass(tmp_path):
    book = openpyxl.Workbook()
    for row in [("z [m]", "M [kNm]", "V [kN]"), *load((0, 60), 500), *load((0, 60), 200)]:
        book.active.append(row)
    book.active.row_dimensions[2].hidden = True
    book.save(tmp_path / "loads.xlsx")
    case = simcore.Case.from_dict({"turbine": {"mass": 112e3}, "tower": TOWER})
    result = simcore.design(simcore.load_case(case, {"design.loads": str(tmp_path / "loads.xlsx")}))
    assert result.ok and moments(result)[0] == pytest.approx(1350 * (2000 + 500 * 59))
