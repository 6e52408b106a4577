import numpy as np
import pytest

import simcore

OFFSHORE = {
    "turbine": {
        "mass": 200e3,
        "rotary_inertia": 1e7,
        "nacelle": {"area": 20.0, "drag": 1.2},
        "rotor": {"radius": [2.0, 40.0], "chord": [3.0, 1.0], "drag": 1.3},
    },
    "substructure": {"elevation": [0.0, 32.0], "diameter": [6.0, 6.0], "thickness": [0.06, 0.06], "elements": 4},
    "tower": {"elevation": [32.0, 100.0], "diameter": [6.0, 3.5], "thickness": [0.04, 0.02], "elements": 8},
    "damping": {"ratios": [0.03, 0.03]},
    "foundation": {"type": "fixed", "water_depth": 20.0},
    "sea": {"significant_height": 3.0, "peak_period": 7.0, "samples": 2, "duration": 120.0},
    "wind": {
        "basic_speed": 25.0,
        "terrain": "I",
        "samples": 2,
        "duration": 120.0,
        "tower_points": 4,
        "blade_points": 2,
    },
}


@pytest.fixture(scope="session")
def in_weather():
    """A small clamped pile in a storm and a sea, with these keys changed."""
    return lambda changes=None: simcore.Case.from_dict(OFFSHORE).replace(changes or {})


@pytest.fixture(scope="session")
def tremor():
    """Twenty seconds of shaking, at this peak."""
    return lambda peak=1.0: simcore.Record("tremor", 0.02, peak * np.sin(np.arange(1000) / 9) * np.hanning(1000))
