"""The load cases of an extreme matrix: seeded properties over random towers and tables, and the known faults."""

import numpy as np
import pytest

import simcore

HEADER = "load case,height [m],Mx [kNm],My [kNm],Mz [kNm],Fx [kN],Fy [kN],Fz [kN],factor"
FOOTING = {"type": "sway-rocking", "diameter": 18.0, "height": 3.0, "mass": 1.5e6, "rotary_inertia": 3e7}
SPRINGS = {"sway_stiffness": 1e9, "rocking_stiffness": 1e11, "sway_damping": 0.0, "rocking_damping": 0.0}
KINDS = ((400, 400, 100), (20, 30, 2000))  # rows of the largest moment and of the largest torsion


def random_tower(random):
    """Stepped cans on a footing, so that the worst section lies between the table's heights."""
    welds = np.concatenate(([0.0], np.sort(random.uniform(5, 55, 4)).round(1), [60.0])).repeat(2)[1:-1]
    walls = np.sort(random.uniform(0.014, 0.04, 5))[::-1].repeat(2)
    tower = {"elevation": welds, "diameter": np.interp(welds, [0, 60], [4.3, 2.8]), "thickness": walls}
    return {
        "turbine": {"mass": 1e5},
        "tower": {name: values.tolist() for name, values in tower.items()} | {"elements": 10},
        "foundation": FOOTING | SPRINGS,
        "design": {"flanges": [20.0, 40.0], "footing": {"friction_degrees": 30.0, "allowable_pressure": 4e5}},
    }


def random_row(random, height):
    moments = random.uniform(-1, 1, 2) * 900 * (68 - height)
    forces = (random.uniform(-9000, 9000), *random.uniform(-1000, 1000, 2), -random.uniform(25, 40) * (110 - height))
    return (height, *moments, *forces, random.choice([1.1, 1.35, 1.5]))


def random_rows(random, *, ragged):
    heights = [0.0, *np.sort(random.choice(np.arange(5.0, 56.0, 5.0), 3, replace=False)), 60.0]
    return [random_row(random, z) for z in heights for _ in range(random.integers(1, 5) if ragged else 4)]


@pytest.fixture
def checked(tmp_path):
    """Each check's utilisation, and those of the tube at every section, under these rows."""

    def checked(tower, rows, names):
        lines = [",".join(map(str, (name, *row))) for name, row in zip(names, rows, strict=False)]
        (tmp_path / "loads.csv").write_text("\n".join([HEADER, *lines]))
        loads = [{"file": str(tmp_path / "loads.csv"), "included_factor": "column", "axes": "gl"}]
        result = simcore.design(simcore.load_case(simcore.Case.from_dict(tower), {"design.loads": loads}))
        found = {name: one["utilisation"] for name, one in result.summary["checks"].items() if one["utilisation"]}
        return found, np.array([result.arrays[f"envelope_{name}"].values for name in ("yield", "buckling")])

    return checked


@pytest.mark.parametrize("seed", range(8))
def test_the_order_and_the_names_of_rows_change_nothing(checked, seed):
    random = np.random.default_rng(seed)
    tower, rows = random_tower(random), random_rows(random, ragged=seed % 2)
    expected, along = checked(tower, rows, range(len(rows)))
    assert {"yield", "buckling", "contact", "sliding"} <= set(expected)
    for names in (["Max"] * len(rows), random.choice(["6.1", "Total", "1.3"], len(rows))):
        found, profile = checked(tower, [rows[at] for at in random.permutation(len(rows))], names)
        assert found == pytest.approx(expected, rel=1e-6)
        assert profile == pytest.approx(along, rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_the_result_is_at_least_that_of_each_row_and_of_each_way_up_the_tower(checked, seed):
    random = np.random.default_rng(seed)
    tower, rows = random_tower(random), random_rows(random, ragged=False)
    whole, _ = checked(tower, rows, range(len(rows)))
    ways = [[rows[4 * height + random.integers(4)] for height in range(5)] for _ in range(8)]
    for some in [[row] for row in rows] + ways:
        alone, _ = checked(tower, some, "aaaaa")
        is_bridged = len(some) > 1 and dips(some)
        assert is_bridged or all(alone[name] <= whole[name] * (1 + 1e-6) for name in alone)


def dips(rows):
    heights, moments = np.array([row[0] for row in rows]), np.array([np.hypot(*row[1:3]) for row in rows])
    lines = [np.interp(heights[at], heights[[at - 1, at + 1]], moments[[at - 1, at + 1]]) for at in (1, 2, 3)]
    return (moments[1:-1] < 0.45 * np.array(lines)).any()


@pytest.mark.parametrize("seed", range(4))
def test_adding_a_row_at_any_height_lowers_nothing(checked, seed):
    random = np.random.default_rng(seed)
    tower, rows = random_tower(random), random_rows(random, ragged=False)
    before, _ = checked(tower, rows, range(99))
    for height in (rows[5][0], 2.5, 32.5):
        after, _ = checked(tower, [*rows, random_row(random, height)], range(99))
        assert all(after[name] >= before[name] * (1 - 1e-6) for name in before)


def test_a_small_load_at_heights_of_its_own_does_not_hide_a_large_one(checked):
    tower = random_tower(np.random.default_rng(1))
    large, small = ([(z, 0, size * (65 - z), 0, 9, 0, -2000, 1.35) for z in (0, 20, 40, 60)] for size in (1000, 100))
    alone, _ = checked(tower, large[::3], "aa")
    assert checked(tower, large[::3] + small, "aabbbb")[0] == pytest.approx(alone, rel=1e-3)
    assert checked(tower, large[::3] + small[1:3], "aabb")[0] == pytest.approx(alone, rel=1e-3)


def test_a_sound_matrix_passes_though_its_rows_differ_steeply(tmp_path):
    """The slope from one row to another is no shear that the table lacks, nor a moment that grows below it."""
    rows = [f"{z},{moment * (65 - z)},{shear},{torsion}" for z in (0.5, 1, 30, 60) for moment, shear, torsion in KINDS]
    (tmp_path / "loads.csv").write_text("\n".join(["z,M [kNm],V [kN],T [kNm]", *rows]))
    case = simcore.Case.from_dict(random_tower(np.random.default_rng(1)))
    assert simcore.design(simcore.load_case(case, {"design.loads": str(tmp_path / "loads.csv")})).summary["passes"]


def test_typed_rows_of_maxima_and_minima_are_no_steps():
    case = simcore.Case.from_dict(random_tower(np.random.default_rng(1)))

    def buckling(elevation, moment):
        loads = [{"elevation": elevation, "moment": moment}]
        return simcore.design(case.replace({"design.loads": loads})).summary["checks"]["buckling"]["utilisation"]

    assert buckling([0, 0, 60, 60], [9e7, 2e7, 5e6, 1e6]) == pytest.approx(buckling([0, 60], [9e7, 5e6]))
    assert buckling([60, 0], [5e6, 9e7]) == pytest.approx(buckling([0, 60], [9e7, 5e6]))
    assert buckling([0, 1, 1, 60], [9e7, 9e7, 1e7, 1e6]) < buckling([0, 60], [9e7, 5e6])


@pytest.mark.parametrize(
    ("case", "changes", "check", "right"),
    [
        ("envelope-rows/case", {}, "buckling", 1.257),
        ("governing-case-changes/case", {}, "buckling", 1.095),
        ("max-case-skipped/case", {}, "buckling", 1.250),
        ("member-axes/case", {"design.loads.0.axes": "member"}, "buckling", 0.914),
        ("fatigue-slope-in-file/case", {}, "fatigue", 0.588),
    ],
)
def test_the_known_faults_give_their_right_values(shared, case, changes, check, right):
    result = simcore.design(simcore.load_case(shared / "faults" / "verdict" / f"{case}.toml", changes))
    assert result.summary["checks"][check]["utilisation"] == pytest.approx(right, abs=6e-4)


def test_a_makers_workbook_means_the_same_in_each_layout(shared):
    folder = shared / "faults" / "verdict" / "makers-workbook"
    cases = [simcore.load_case(folder / f"{name}.toml") for name in ("flat", "blocks")]
    cases.append(simcore.load_case(folder / "flat.toml", {"tower.file": "k43.xlsx#Cans2"}))
    flat, *others = (simcore.design(case).summary["checks"]["buckling"]["utilisation"] for case in cases)
    assert others == pytest.approx([flat, flat])
