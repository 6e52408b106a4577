import math

import pytest

import simcore

CURVE = {"curve": "eurocode", "detail_category": 71e6}


def tube(changes=None):
    """A uniform cantilever with a light top, whose modes are known."""
    ranges = {
        "name": "Ranges",
        "kind": "fatigue",
        "slope": 4,
        "cycles": 1e7,
        "elevation": [0, 70],
        "moment": [4e6, 4e5],
    }
    gust = {"name": "Gust", "elevation": [0, 70], "moment": [1e7, 1e6], "shear": [1.3e5] * 2, "torsion": [0, 0]}
    tower = {"elevation": [0.0, 70.0], "diameter": [3.0] * 2, "thickness": [0.024] * 2, "element": "euler"}
    design = {"loads": [gust, ranges], "fatigue": CURVE, "vortex": {"design_speed": 40.0, "log_decrement": 0.03}}
    tables = {"turbine": {"mass": 0.0}, "tower": tower, "design": design, "analysis": {"geometry": "linear"}}
    return simcore.design(simcore.load_case(simcore.Case.from_dict(tables), changes))


def test_a_uniform_tube_has_the_closed_forms_amplitude_stress_and_days():
    result = tube({"design.vortex.design_speed": 35.0, "design.vortex.erection_decrement": 0.03})
    mass, inertia = 7850 * math.pi * 2.976 * 0.024, math.pi / 64 * (3**4 - 2.952**4)
    frequency = 1.8751**2 / (2 * math.pi * 70**2) * math.sqrt(205e9 * inertia / mass)
    scruton, speed = 2 * 0.03 * mass / (1.25 * 9), frequency * 3 / 0.18
    amplitude = 3 * 0.3915 / (4 * math.pi * 0.25) * (1 - (1 - 18 / 70) ** 3) * 0.2 / (0.18**2 * scruton)
    stress = 2 * 205e9 * inertia * amplitude * 1.8751**2 / 70**2 / (math.pi * 1.488**2 * 0.024)
    rate = 0.6 * frequency * (speed / 7) ** 2 * math.exp(-((speed / 7) ** 2))
    per_second = rate / (2e6 * (71e6 / stress) ** 3)
    values = result.summary["checks"]["vortex_shedding"]["values"]
    ours = [values[name] for name in ("critical_speed", "scruton", "amplitude", "stress_range", "demand")]
    assert ours == pytest.approx([speed, scruton, amplitude, stress, per_second * 25 * 365.25 * 86400], rel=0.005)
    assert result.summary["erection"]["critical_speeds"][0] == pytest.approx(speed, rel=0.002)
    assert result.summary["erection"]["days"] == pytest.approx(0.1 / per_second / 86400, rel=0.005)


def test_its_damage_adds_to_fatigue_and_the_advice_bars_no_pass():
    heavy = {"turbine.mass": 1.2e5, "design.vortex": {"design_speed": 40.0}, "damping.ratios": [0.006, 0.02]}
    shed, calm = tube(heavy).summary, tube(heavy | {"design.vortex": None}).summary
    added = shed["checks"]["fatigue"]["utilisation"] - calm["checks"]["fatigue"]["utilisation"]
    assert added == pytest.approx(shed["checks"]["vortex_shedding"]["utilisation"]) and added > 0
    assert shed["passes"] and not shed["erection"]["within_range"]


def test_a_low_scruton_number_gives_no_number():
    summary = tube({"design.vortex.log_decrement": 0.01}).summary
    assert (summary["verdict"], summary["checks"]["vortex_shedding"]["utilisation"]) == ("incomplete", None)


def test_the_advice_does_not_refuse_a_hybrid_tower_for_a_damping_that_it_does_not_use():
    tower = {
        "elevation": [0.0, 25.0, 25.0, 60.0],
        "diameter": [7.0, 4.6, 4.3, 2.8],
        "thickness": [0.35, 0.35, 0.026, 0.016],
    }
    tower["segments"] = [{"top": 25.0, "youngs_modulus": 38e9, "density": 2500.0, "damping": 0.05}]
    footing = {"type": "sway-rocking", "mass": 1.1e6, "sway_stiffness": 1e9, "rocking_stiffness": 1e11}
    footing |= {"sway_damping": 0.0, "rocking_damping": 0.0}
    changes = {"tower": tower, "foundation": footing, "turbine.mass": 1.1e5}
    gust = {"elevation": [0, 60], "moment": [1e7, 1e6], "shear": [1.5e5] * 2}
    result = tube(changes | {"design": {"loads": [gust], "checked_elsewhere": ["concrete"]}})
    assert result.ok and len(result.summary["erection"]["critical_speeds"]) == 2
