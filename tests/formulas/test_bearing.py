import math

import pytest

from simcore.formulas import bearing
from simcore.formulas.footing import contact


@pytest.mark.parametrize("index", range(3))
def test_the_capacity_matches_groundhog(worked, index):
    given, values, tolerance = (worked["bearing"][index][name] for name in ("inputs", "values", "tolerance"))
    vertical, horizontal, overburden = (given[name] for name in ("vertical", "horizontal", "overburden_at_base"))
    base = bearing.effective_area("circle", 2 * given["radius"], given["moment_at_underside"] / vertical)
    if "undrained_strength" in given:
        ours = bearing.undrained_capacity(base, horizontal, given["undrained_strength"], overburden)
        ours |= {"q_net": ours["pressure"] - overburden, "capacity_with_overburden": ours["pressure"] * base.area}
    else:
        friction = math.radians(given["friction_angle_degrees"])
        ours = bearing.drained_capacity(
            base, horizontal / vertical, friction, given["effective_unit_weight"], overburden
        )
        ours |= {"q_net_with_Nq_minus_1": ours["pressure"], "capacity_net": ours["pressure"] * base.area}
    ours |= {"effective_area": base.area, "effective_length": base.length, "effective_width": base.width}
    assert {name: ours[name] for name in values} == pytest.approx(values, rel=tolerance)


def test_the_pressures_match_a_published_footing(worked):
    (entry,) = worked["footing_pressure"]
    vertical, moment = entry["inputs"]["vertical"], entry["inputs"]["moment_at_underside"]
    ours = [
        *contact("circle", 20.0, vertical, moment),
        vertical / bearing.effective_area("circle", 20.0, moment / vertical).area,
    ]
    assert ours == pytest.approx(list(entry["values"].values()), rel=entry["tolerance"])


def test_the_rocking_stiffness_matches_two_other_sources(worked):
    ours = (
        bearing.rocking_stiffness(10.0, 50e6, 0.3, 3.0, 30.0),
        bearing.rocking_stiffness(bearing.rocking_radius("square", 16.0), 40e6, 0.35),
    )
    for stiffness, entry in zip(ours, worked["rocking_stiffness"], strict=True):
        assert stiffness == pytest.approx(entry["values"]["rocking_stiffness"], rel=entry["tolerance"])


def test_a_squares_effective_area_is_centred_under_the_load():
    assert bearing.effective_area("square", 10.0, 2.0) == (6.0, 10.0)
    assert bearing.effective_area("square-diagonal", 10.0, math.hypot(2, 2)) == pytest.approx((6.0, 6.0))
    assert bearing.effective_area("square", 10.0, 5.0) is None
