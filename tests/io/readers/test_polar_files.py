import numpy as np
import pytest

import simcore
from simcore.case.structure.rotor import Polar, Rotor
from simcore.io.polars import read_polar
from simcore.loads.airfoils import blade_coefficients, polar_coefficients

ROWS = [(-180, 0, 0.02), (-90, 0.1, 1.4), (0, 0.4, 0.01), (90, 0.05, 1.5), (180, 0, 0.02)]


def lines(separator, angle=float):
    return "".join(separator.join(map(str, (angle(a), lift, drag))) + "\n" for a, lift, drag in ROWS)


def curve(column, angle):
    return f"{{grid: {[float(angle(row[0])) for row in ROWS]}, values: {[row[column] for row in ROWS]}}}"


WINDIO = "airfoils:\n- name: a\n  polars:\n  - "
FILES = {
    "plain.csv": "alpha,cl,cd\n" + lines(","),
    "radians.csv": "AoA (rad),C_L,C_D\n" + lines(",", np.radians),
    "german.csv": "alpha [°];Cl;Cd\n" + lines(";").replace(".", ","),
    "new.dat": "! title\n 1 NumTabs\n 5 NumAlf ! rows\n! Alpha Cl Cd\n" + lines("  "),
    "old.dat": "title\nmore\n 1 Number of airfoil tables in this file\n 0.0 Table ID\n 9.0 Stall angle\n" + lines("\t"),
    "one.yaml": WINDIO + f"{{re: 1e6, c_l: {curve(1, np.radians)}, c_d: {curve(2, np.radians)}}}",
    "two.yaml": WINDIO + f"re_sets: [{{re: 1e6, cl: {curve(1, float)}, cd: {curve(2, float)}}}]",
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_polar(tmp_path, name):
    (tmp_path / name).write_text(FILES[name], encoding="utf-8")
    polar = simcore.load_case("stall-400kw", {"turbine.rotor.polar": tmp_path / name}).turbine.rotor.polar
    assert polar.file is None
    assert np.column_stack((polar.angle_degrees, polar.lift, polar.drag)) == pytest.approx(np.array(ROWS))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alpha,cl,cd\n" + lines(",", np.radians), "degrees or radians"),
        ("alpha,cl\n0,1\n10,1\n", "no column 'drag'"),
        ("alpha,cl,cd\n0,1,0.1\n10,1,0.1\n10,2,0.1\n", "stands twice"),
        ("alpha,cl,cd\n0,1,-0.1\n10,1,0.1\n", "drag"),
        (FILES["new.dat"].replace("5 NumAlf", "9 NumAlf"), "cut short"),
        (FILES["new.dat"].replace("5 NumAlf", "4 NumAlf"), "line 9"),
        (FILES["new.dat"].replace("0.4", "O.4"), "line 7"),
        (FILES["one.yaml"] + "\n- name: b", "one of: a, b"),
        ("airfoils:\n- name: a", "no usable polar"),
    ],
)
def test_faults_name_the_file(tmp_path, text, message):
    (tmp_path / "polar.txt").write_text(text)
    with pytest.raises(simcore.InputError, match=rf"polar\.txt: .*{message}"):
        read_polar(tmp_path / "polar.txt")


def test_real_files_agree_across_formats(shared):
    angles = np.arange(-179.0, 180.0)
    names = ("windio1/IEA-3.4-130-RWT.yaml", "windio2/IEA-3p4-130-RWT.yaml")
    old, new = (Polar(**read_polar(shared / "turbines" / name, "DU91-W2-250")) for name in names)
    assert polar_coefficients(old, angles) == pytest.approx(polar_coefficients(new, angles), abs=0.005)
    naca = Polar(**read_polar(shared / "turbines/airfoil/NACA64_A17.dat"))
    assert len(naca.lift) == 127
    assert polar_coefficients(naca, np.array([-100.0, 190.0])).T.ravel() == pytest.approx([0.169, 1.341, 0.749, 0.0955])


def test_a_polar_from_0_to_350_degrees_wraps_round():
    angles = np.arange(0.0, 360.0, 10)
    polar = Polar(angle_degrees=list(angles), lift=list(np.sin(np.radians(angles))), drag=[1] * 36)
    assert polar_coefficients(polar, np.array([-90.0, -5.0]))[0] == pytest.approx([-1, np.sin(np.radians(-10)) / 2])


def test_polars_blend_along_the_blade():
    polars = [{"radius": r, "angle_degrees": [-180, 180], "lift": [0, 0], "drag": [d, d]} for r, d in ((4, 1), (8, 2))]
    drags = [blade_coefficients(Rotor(polars=polars), radius, np.zeros(1))[1, 0] for radius in (1, 5, 8, 20)]
    assert drags == pytest.approx([1, 1.25, 2, 2])


def test_a_site_profile_is_read_with_its_units(tmp_path):
    (tmp_path / "site.csv").write_text("height (ft),speed (km/h),TI (%)\n200,144,15\n50,108,20\n")
    profile = simcore.load_case("stall-400kw", {"wind": {"profile": str(tmp_path / "site.csv")}}).wind.profile
    assert profile.height + profile.speed + profile.intensity == pytest.approx((15.24, 60.96, 30, 40, 0.2, 0.15))
