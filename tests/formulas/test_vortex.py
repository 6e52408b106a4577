import math

import pytest

from simcore.formulas import vortex


@pytest.mark.parametrize("index", range(3))
def test_the_resonance_matches_another_program(worked, index):
    given, values, tolerance = (worked["vortex"][index][name] for name in ("inputs", "values", "tolerance"))
    shape_factor = 5 / (12 * math.pi)  # of (z/h)²
    names = ("frequency", "diameter", "equivalent_mass_per_length", "log_decrement")
    ours = vortex.resonance(*(given[name] for name in names), shape_factor, given["height"])
    assert [*ours[:4], shape_factor, *ours[4:]] == pytest.approx(list(values.values()), rel=tolerance)


def test_a_mode_beyond_the_design_wind_does_not_resonate():
    speed, full = vortex.resonance(3.0, 3.0, 3000.0, 0.03, 0.13, None)[::6]
    amplitudes = [vortex.resonance(3.0, 3.0, 3000.0, 0.03, 0.13, None, speed / x).amplitude for x in (0.8, 1, 1.25)]
    assert amplitudes == pytest.approx([full, 0.6 * full, 0])
