"""Towers as schedules of cans, and the steel of each."""

import numpy as np
import pytest

import simcore
from simcore.case.structure.steel import GRADES, grade_named
from simcore.errors import InputError
from simcore.formulas.shell import s355_yield_strength

LOADS = [{"elevation": [0.0, 60.0], "moment": [4e7, 4e6]}]
BY_HEIGHT = "Can No.,Height (mm),Bottom OD (mm),Top OD (mm),Thickness (mm),Material\n"
CANS = ["1,20000,4200,4200,42,S420ML\n", "2,10000,4200,3800,30,S420 N\n", "3,30000,3800,3000,16,S235JR\n"]
BY_ENDS = "z bottom [m],z top [m],D bottom [mm],D top [mm],t [mm]"


@pytest.fixture
def read(tmp_path):
    def read(text, changes=None):
        (tmp_path / "cans.csv").write_text(text, "utf-8")
        case = simcore.Case.from_dict({"turbine": {"mass": 1e5}, "design": {"loads": LOADS}})
        return simcore.load_case(case, {"tower.file": str(tmp_path / "cans.csv")} | (changes or {}))

    return read


def strengths(case, heights):
    stresses = simcore.design(case).tables["stresses"]
    return [stresses["yield_strength"][np.abs(stresses["elevation"] - at).argmin()] / 1e6 for at in heights]


@pytest.mark.parametrize(
    "text",
    [
        BY_HEIGHT + "".join(CANS),
        BY_HEIGHT + "".join(CANS[::-1]),
        "Can,Elevation [m],,Outer diameter [mm],,t [mm],Grade\n,from,to,bottom,top,,\n"
        "1,0,20,4200,4200,42,S420\n2,20,30,4200,3800,30,S420\n3,30,60,3800,3000,16,S235\n",
        "Length,Elevation,D_bot,D_top,t [mm],Steel,fy [MPa]\n"
        "20,20,4.2,4.2,42,S420,420\n10,30,4.2,3.8,30,S420,420\n30,60,3.8,3,16,S235,235\n",
        f"{BY_ENDS},Steel grade\n30,60,3800,3000,16,S235\n0,20,4200,4200,42,S420\n20,30,4200,3800,30,S420\n",
        "Top elevation,Length,Top diameter,Bottom diameter,Wall (mm),Grade\n"
        "60,30,3,3.8,16,S235\n30,10,3.8,4.2,30,S420\n20,20,4.2,4.2,42,S420\n",
        "z,D,t [mm],grade\n"
        "0,4.2,42,S420\n20,4.2,42,S420\n20,4.2,30,S420\n30,3.8,30,S420\n30,3.8,16,S235\n60,3,16,S235\n",
    ],
)
def test_one_tower_in_many_layouts(read, text):
    case = read(text)
    assert case.tower.elevation == (0, 20, 20, 30, 30, 60)
    assert case.tower.diameter == pytest.approx((4.2, 4.2, 4.2, 3.8, 3.8, 3))
    assert case.tower.thickness == pytest.approx((0.042, 0.042, 0.03, 0.03, 0.016, 0.016))
    assert [(steel.top, steel.grade) for steel in case.tower.steel] == [(30, "S420"), (60, "S235")]
    assert not case.notices


def test_each_can_is_checked_with_its_own_strength(read):
    text = BY_HEIGHT + "".join(CANS)
    assert strengths(read(text), (10, 25, 45)) == [390, 400, 235]
    assert strengths(read(text, {"tower.thickness_scale": 1.1}), (10, 25, 45)) == [390, 400, 225]
    assert strengths(read(text, {"design.yield_strength": 3e8}), (10, 25, 45)) == [390, 400, 235]
    raised = read(text, {"tower.base_elevation": 10.0, "design.loads.0.elevation": [10.0, 70.0]})
    assert strengths(raised, (35, 45)) == [400, 235]
    by_strength = read(f"{BY_ENDS},fy [N/mm2]\n0,30,4000,4000,30,300\n30,60,4000,4000,30,450\n")
    assert strengths(by_strength, (10, 45)) == [300, 450]


def test_a_weak_steel_is_found_wherever_it_is_named(read):
    for text in (f"{BY_ENDS},Quality\n0,60,4000,4000,30,S235\n", f"All plates S235JR\n{BY_ENDS}\n0,60,4000,4000,30\n"):
        assert strengths(read(text), [10]) == [225]


def test_a_weak_steel_of_a_pile_is_not_passed_over(tmp_path):
    (tmp_path / "pile.csv").write_text("z,D,t [mm],Material\n-27,4.3,60,S235\n40,4.3,60,S235\n")
    changes = {"foundation.file": str(tmp_path / "pile.csv")}
    assert any("names S235" in text for text in simcore.load_case("monopile-3mw", changes).notices)


def test_flanges_between_cans(read):
    case = read(f"{BY_ENDS},top flange mass [t]\n0,29.9,4000,4000,30,2\n30.1,60,4000,4000,20,\n")
    assert case.tower.elevation == (0, 29.9, 29.9, 60)
    assert [(point.elevation, point.mass) for point in case.tower.point_masses] == [(29.9, 2000)]
    assert "filled by the thinner" in case.notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BY_HEIGHT + CANS[0] + CANS[2], "line 3: the can's diameter does not meet"),
        (BY_HEIGHT + "1,30000,4000,4000,20,S355\n2,30000,4000,4000,30,S355\n", "which end is the base"),
        (BY_HEIGHT + "".join(f"1,{top}000,4000,4000,20,S355\n" for top in (20, 40, 60)), "as elevations would"),
        (BY_HEIGHT + CANS[0].replace("S420ML", "S690QL"), "line 2: the steel 'S690QL' is unknown"),
        (BY_HEIGHT + CANS[0] + CANS[1].replace("S420 N", ""), "line 3: it names no steel"),
        (f"{BY_ENDS}\n0,30,4000,4000,30\n28,60,4000,4000,20\n", "line 3: the can starts at 28 m"),
        (f"{BY_ENDS}\n0,30,4000,4000,30\n33,60,4000,4000,20\n", "line 3: the can starts at 33 m"),
        (f"{BY_ENDS},height\n0,60,4000,4000,30,50\n", "line 2: the can's height is not"),
        (f"{BY_ENDS},fy [Pa]\n0,60,4000,4000,30,355\n", "line 2: .* no steel's"),
        ("length,top diameter,t [mm]\n60,4,30\n", "a bottom diameter and a top diameter"),
        ("z,D,t [mm],grade\n0,4,30,S355\n30,4,30,S235\n60,4,30,S235\n", "changes between two stations"),
    ],
)
def test_schedules_that_are_uncertain_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_grades():
    names = ("S355J2+N", "sm490yb", "SM490A", "Q345D", "ASTM A572 Gr. 50", "A572 Gr 42", "S355/S235", "S3550")
    assert list(map(grade_named, names)) == ["S355", "SM490Y", "SM490", "Q345", "A572-50", None, None, None]
    assert tuple(s355_yield_strength(np.array(GRADES["S355"].walls))) == GRADES["S355"].strengths
    assert all(grade_named(name) == name for name in GRADES)
