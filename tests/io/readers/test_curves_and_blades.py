"""Blade tables, thrust curves and p-y curves as their makers print them."""

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.io.records.channel import direction

PROPERTIES = ("700,1.8e10,1.8e10", "300,2e9,4e9", "10,2e5,5e6")
PILE = {"type": "monopile", "diameter": 6.0, "thickness": 0.07, "embedment": 30.0, "springs": "p-y"}
Y = np.array([0, 1, 2, 3, 4, 6, 10, 20, 50, 100])  # mm


@pytest.fixture
def table(tmp_path):
    def written(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return str(tmp_path / "table.csv")

    return written


def blade(table, heading, places, radius=(1.5, 63.0), **keys):
    rows = "\n".join(f"{place},{row}" for place, row in zip(places, PROPERTIES, strict=True))
    file = table(f"{heading},mass [kg/m],EI flap [N·m²],EI edge [N·m²]\n{rows}")
    return simcore.load_case(
        simcore.Case(), {"turbine.rotor": {"radius": list(radius), "blade": {"file": file, **keys}}}
    )


@pytest.mark.parametrize(
    ("heading", "places"),
    [
        ("radius [m]", (1.5, 32.25, 63)),
        ("BlFract (-)", (0, 0.5, 1)),
        ("span fraction", (0, 0.5, 1)),
        ("Span [%]", (0, 50, 100)),
        ("span", (0, 0.5, 1)),
        ("span [m]", (0, 30.75, 61.5)),
        ("r/R", (1.5 / 63, 32.25 / 63, 1)),
        ("r [-]", (1.5 / 63, 32.25 / 63, 1)),
    ],
)
def test_a_blades_stations_may_be_fractions(table, heading, places):
    assert blade(table, heading, places).turbine.rotor.blade.radius == approx((1.5, 32.25, 63))


def test_a_blades_length_places_its_root(table):
    assert blade(table, "eta", (0, 0.5, 1), (15.0, 63.0), length=61.0).turbine.rotor.blade.radius == approx(
        (2, 32.5, 63)
    )
    for places, radius, message in (((0, 0.5, 1), (), "size is unknown"), ((0, 50, 100), (1.5, 63), "put % in")):
        with pytest.raises(simcore.InputError, match=message):
            blade(table, "span fraction", places, radius)


@pytest.mark.parametrize(
    "rows",
    ["3,0\n3,0.8\n12,0.6\n25,0.06\n25,0", "25,0\n25,0.06\n12,0.6\n3,0.8\n3,0", "2,\n3,0.8\n12,0.6\n25,0.06\n26,-"],
)
@pytest.mark.parametrize(("speed", "coefficient"), [(3, 0.8), (7.5, 0.7), (25, 0.06)])
def test_a_thrust_curve_may_step_or_be_blank_where_the_rotor_rests(table, rows, speed, coefficient):
    operation = {"wind_speed": speed, "thrust_curve": table(f"wind [m/s],Ct\n{rows}")}
    case = simcore.load_case("onshore-2mw", {"turbine.rotor": {"radius": [1.2, 40.0]}, "operation": operation})
    thrust = coefficient * 1.225 / 2 * speed**2 * np.pi * 40**2
    assert simcore.modes(case).summary["operation"]["thrust"] == approx(thrust)


def pushed(table, rounding):
    curves = {depth: ultimate * np.tanh(Y / 40) for depth, ultimate in ((0, 90), (10, 9900), (30, 27900))}
    rows = "\n".join(
        f"{depth},{y},{rounding(p)}" for depth, curve in curves.items() for y, p in zip(Y, curve, strict=True)
    )
    case = simcore.load_case(
        simcore.Case(), {"foundation": PILE | {"p_y": table(f"depth [m],y [mm],p [kN/m]\n{rows}")}}
    )
    return simcore.pushover(case, height=30, loads=[5e6]).summary["seabed_displacement"][0]


@pytest.mark.parametrize(("rounding", "tolerance"), [(round, 0.002), (lambda p: float(f"{p:.2g}"), 0.03)])
def test_a_rounded_p_y_curve_acts_as_the_exact_one(table, rounding, tolerance):
    assert pushed(table, rounding) == approx(pushed(table, float), rel=tolerance)


def test_a_curve_that_truly_stiffens_is_still_refused(table):
    with pytest.raises(simcore.InputError, match="stiffens"):
        pushed(table, lambda p: p**2 / 9000)


@pytest.mark.parametrize("channel", ["BHZ00", "00BHZ", "HNZ.10", "IU.ANMO.00.BHZ", "bhz_00", "ELZ"])
def test_a_seed_code_names_a_vertical_channel_with_any_location(table, channel):
    assert (direction(channel), direction(channel.upper().replace("Z", "E"))) == ("ud", "ew")
    rows = "\n".join(f"{step / 100},{np.sin(step / 5):.4f}" for step in range(300))
    case = simcore.load_case("onshore-2mw", {"earthquake.records": [table(f"time [s],{channel} [m/s2]\n{rows}")]})
    assert any("vertical component" in notice for notice in case.notices)
