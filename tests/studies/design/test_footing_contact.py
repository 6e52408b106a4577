"""A rigid base without tension, against a grid of springs and the reference values."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

from simcore.formulas.footing import LIFT_OFF, TIPPING_EDGE, contact, eccentricity_at

SHAPES = list(LIFT_OFF)


@pytest.mark.parametrize("name", ["square-e-2.00", "square-e-4.50", "square-diagonal-e-4.50", "circle-e-4.50"])
def test_reference_footings(reference, name):
    entry = reference[f"footing-{name}"]
    inputs, expected = entry["inputs"], entry["expected"]
    result = contact(*(inputs[key] for key in ("shape", "width_or_diameter", "vertical_force", "moment_at_underside")))
    assert result == pytest.approx((expected["contact_area_ratio"], expected["peak_pressure"]), rel=entry["rtol"])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("neutral_axis", [-2.0, -0.3, 0.0, 0.25])
def test_against_a_grid_of_springs(shape, neutral_axis):
    x, y = np.meshgrid(*2 * [(np.arange(600) + 0.5) / 600 - 0.5])
    lever = {"square": x, "square-diagonal": (x + y) / math.sqrt(2), "circle": x[x**2 + y**2 < 0.25]}[shape]
    pressure = np.maximum(lever - neutral_axis, 0)
    result = contact(shape, 1.0, pressure.sum() / 600**2, -(pressure * lever).sum() / 600**2)
    assert result == pytest.approx(((pressure > 0).mean(), TIPPING_EDGE[shape] - neutral_axis), rel=5e-3)


@given(st.sampled_from(SHAPES), st.floats(0.01, 1.0))
def test_the_inverse(shape, ratio):
    assert contact(shape, 16.0, 2e7, 2e7 * eccentricity_at(shape, 16.0, ratio)).ratio == pytest.approx(ratio, rel=1e-6)


@pytest.mark.parametrize("shape", SHAPES)
def test_no_pressure_holds_an_overturned_or_floating_footing(shape):
    assert contact(shape, 1.0, 1.0, TIPPING_EDGE[shape]) == contact(shape, 1.0, -1.0, 0.0) == (0.0, math.inf)
