import csv
import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

import simcore
from simcore import published_pedestals
from simcore.formulas.pedestal import built_in, sano_ishihara, sano_ishihara_radius


def case_of(r=1.26, d=1.26, a=1.26, strength=30e6, **keys):
    dimensions = {"tower_radius": r, "embedment": d, "edge_distance": a, "concrete_strength": strength}
    return simcore.Case(pedestal=dimensions | keys)


def capacity(formula=sano_ishihara, **keys):
    return formula(case_of(**keys), None)["moment_capacity"]


def test_shared_case_gives_the_expected_capacity(shared, expected):
    result = simcore.pedestal(shared / "cases" / "pedestal-case-12.toml", reference=False)
    wanted = expected["pedestal-case-12"]["sano-ishihara"]
    assert result.formulas["sano-ishihara"]["moment_capacity"].value == pytest.approx(wanted, rel=1e-4)


def test_worked_value_in_the_papers_units():
    stress = 0.48 * 0.9 * 0.625 * math.sqrt(1 / 1.6) * 0.9 * 6  # a/d = 0.5, r/d = 1.5, σn/fn = 0.2, 36 MPa
    keys = {"r": 2.4, "d": 1.6, "a": 0.8, "strength": 36e6, "preload_ratio": 0.2}
    assert capacity(**keys) == pytest.approx(stress * (800 + 1600) * math.pi * 2400**2 / 1000)
    assert capacity(sano_ishihara_radius, **keys) == pytest.approx(stress * (800 + 2400) * math.pi * 2400**2 / 1000)


def test_preload_of_a_bolt_is_set_against_the_bearing_capacity():
    ratio = 128 * 100e3 / (2 * math.pi * 1.26) / (45e6 * 0.31)
    assert capacity(bolt_preload=100e3, bearing_strength=45e6) == pytest.approx(capacity() * (1 - ratio / 2))


def test_size_factor_stops_at_one_and_a_half():
    assert capacity(r=0.4, d=0.4, a=0.4) == pytest.approx(0.48 * 1.5 * math.sqrt(30) * 800 * math.pi * 400**2 / 1000)


def test_no_capacity_is_gained_outside_the_range():
    assert capacity(a=5.0) == capacity()
    assert capacity(r=5.04) == pytest.approx(4 * capacity(r=2.52))
    assert capacity(r=0.63) == pytest.approx(capacity() / 4)


@given(st.floats(0.3, 10), st.floats(0.2, 5), st.floats(0.02, 20))
def test_capacity_is_positive_and_never_falls_with_edge_distance(r, d, a):
    assert 0 < capacity(r=r, d=d, a=a) <= capacity(r=r, d=d, a=1.1 * a)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"strength": 60e6}, "F_c is 60"),
        ({"a": 0.3}, "a/d is 0.238"),
        ({"a": 1.5}, "a counts only up to d"),
        ({"a": 1.2613}, "a/d is 1.001"),
        ({"r": 3.0}, "r/d is 2.38"),
        ({"r": 3.78}, "held at 0.5, its value at the end of the range; Eq. 11 would give 1."),
        ({"r": 1.255}, "β_rd is held at 1"),
        ({"bolts": 16}, "yield at about 7.41 MN·m"),  # 16 × 816.7 mm² × 900 MPa × 1.26 m / 2
        ({"preload_ratio": 0.5}, "σ_n/f_n is 0.5"),
        ({"r": 3.0, "d": 3.0}, "d is 3 m"),
    ],
)
def test_each_range_warns(keys, named):
    (warning,) = simcore.pedestal(case_of(**keys), reference=False).warnings
    assert named in warning


def test_published_cases_lie_inside_the_range():
    assert not any(simcore.pedestal(case, reference=False).warnings for case, _ in published_pedestals())


def test_published_cases_match_their_source(shared):
    rows = csv.DictReader((shared / "methods" / "pedestal_fem.csv").read_text().splitlines())
    for row, (case, moment) in zip(rows, published_pedestals(), strict=True):
        p = case.pedestal
        ours = [1e3 * p.edge_distance, 1e3 * p.embedment, 1e3 * p.tower_radius, p.concrete_strength / 1e6, moment / 1e3]
        assert ours == pytest.approx([float(row[k]) for k in ("a_mm", "d_mm", "r_mm", "fc_mpa", "m_fem_knm")])


def test_agreement_of_both_readings_with_the_published_cases():
    table = simcore.pedestal(case_of(), reference=False).tables["published"]
    np.testing.assert_allclose([table["mean"], table["scatter"]], [[0.837, 0.988], [0.279, 0.121]], atol=6e-4)
    assert table["cases_overestimated"].tolist() == [11, 18]


def test_coefficients_can_be_refitted():
    case = case_of(r=2.52, a=0.63)
    for formula in built_in(case):
        assert formula.coefficients == {"coefficient": 0.48, "edge_effect": 0.4, "radius_effect": 0.5}
        plain = formula(case, None, coefficient=0.96, edge_effect=0, radius_effect=0)["moment_capacity"]
        assert plain == pytest.approx(2 * formula(case, None)["moment_capacity"] / (0.9 * 0.5))
