"""Each check's values give its utilisation by its printed equations."""

import math
from types import SimpleNamespace

import pytest
from matplotlib.mathtext import MathTextParser

import simcore
from simcore.studies.checks import CHECKS


@pytest.fixture(scope="module")
def checks():
    case = simcore.load_case("design-onshore", {"wind": None, "earthquake": None, "operation": None})
    return simcore.design(case).to_dict()["checks"]


def test_demand_over_resistance_is_the_utilisation_and_every_value_has_its_term(checks):
    made = [check for check in checks.values() if check["utilisation"] is not None]
    assert len(made) >= 10
    for check in made:
        assert check["values"]["demand"] == pytest.approx(check["utilisation"] * check["values"]["resistance"])
        assert check["values"].keys() == check["method"]["terms"].keys()


def test_every_equation_and_symbol_can_be_typeset():
    parser = MathTextParser("path")
    for method in (check.method for check in CHECKS):
        assert method.source and {"demand", "resistance"} <= method.terms.keys()
        assert parser.parse(
            f"${' '.join([*method.equations, *(term.symbol for term in method.terms.values())])}$"
        ).width


def reduction(slenderness, squash_limit, imperfection):
    plastic = math.sqrt(imperfection / 0.4)
    if slenderness >= plastic:
        return imperfection / slenderness**2
    return min(1, 1 - 0.6 * (slenderness - squash_limit) / (plastic - squash_limit))


def test_buckling_by_hand(checks):
    v, u = SimpleNamespace(**checks["buckling"]["values"]), checks["buckling"]["utilisation"]
    r, t = v.radius, v.wall
    normal = (v.axial / (2 * math.pi * r * t) + v.moment / (math.pi * r**2 * t)) / v.cosine
    shear = v.shear / (math.pi * r * t) + v.torsion / (2 * math.pi * r**2 * t)
    critical = 0.605 * v.modulus * v.length_factor * t * v.cosine / r
    imperfection = 0.62 / (1 + 1.91 * (math.sqrt(r / (t * v.cosine)) / v.quality) ** 1.44)
    chi = reduction(math.sqrt(v.yield_strength / critical), v.squash_limit, imperfection)
    r0, t0 = v.shear_radius, v.thinnest_wall
    in_shear = 0.75 * v.modulus * v.shear_length_factor * t0 / r0 * (r0 * t0 / v.length**2) ** 0.25
    chi_shear = reduction(math.sqrt(v.least_strength / (3**0.5 * in_shear)), 0.4, v.shear_imperfection)
    normal /= u * chi * v.yield_strength / v.buckling_factor
    shear /= u * chi_shear * v.least_strength * t0 / (3**0.5 * v.buckling_factor * t)
    assert normal ** (1.25 + 0.75 * chi) + shear ** (1.75 + 0.25 * chi_shear) == pytest.approx(1)


def test_fatigue_and_sliding_by_hand(checks):
    v = SimpleNamespace(**checks["fatigue"]["values"])
    stress = v.moment_range / (math.pi * v.radius**2 * v.wall * v.cosine)
    stress *= v.partial_factor * v.thickness_factor * v.junction_concentration * v.stress_concentration
    assert v.cycles / v.knee_cycles * (stress / v.knee) ** v.slope == pytest.approx(v.largest_table_damage)
    v = SimpleNamespace(**checks["sliding"]["values"])
    force = 2 * v.torsion / v.area**0.5 + math.sqrt(v.horizontal**2 + 4 * v.torsion**2 / v.area)
    assert (v.safety * force, v.vertical * math.tan(v.friction_angle)) == pytest.approx((v.demand, v.resistance))
