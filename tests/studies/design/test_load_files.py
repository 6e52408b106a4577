"""A turbine maker's loads from a file."""

import pytest

from simcore.errors import InputError

COMPONENTS = """DLC,Height [m],Mx [kNm],My [kNm],Mz [kNm],Fx [kN],Fy [kN],Fz [kN],SF
6.1,60,300,400,100,30,40,-1000,1.35
,0,30000,-40000,100,300,400,-2500,1.35
6.2,0,6000,8000,0,60,80,-2400,1.1
6.2,60,60,80,0,6,8,-900,1.1
"""


def read(tower, tmp_path, text, **keys):
    (tmp_path / "loads.csv").write_text(text)
    return tower({"design.loads": [{"file": str(tmp_path / "loads.csv"), **keys}]}).design.loads


def test_components_of_several_load_cases(tower, tmp_path):
    first, second = read(tower, tmp_path, COMPONENTS, included_factor="column")
    assert (first.name, first.included_factor, second.name, second.included_factor) == ("6.1", 1.35, "6.2", 1.1)
    assert (first.elevation, first.moment, first.shear, first.axial) == ((0, 60), (5e7, 5e5), (5e5, 5e4), (2.5e6, 1e6))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COMPONENTS, "may or may not include"),
        ("elevation,moment\n0,5\n60,1\n", "names no unit"),
        ("elevation,shear [kN]\n0,5\n60,1\n", "no column 'moment'"),
        ("elevation,moment [kNm],axial [kN]\n0,5,-1\n60,1,-1\n", "compression is positive"),
        ("elevation,moment [kNm]\n0,5\n60,1\n0,4\n60,1\n", "line 4: the elevation is out of order"),
        ("elevation,Mxy [kNm],Mx [kNm]\n0,5,9\n60,1,1\n", "line 2: the resultant moment is less"),
    ],
)
def test_doubtful_files_are_refused(tower, tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tower, tmp_path, text)
