from functools import cache
from pathlib import Path

import numpy as np
import pytest

import simcore

RELEASED = Path(__file__).parents[1] / "released" / "v1"
PULSE = simcore.Record("pulse", 0.01, np.sin(np.arange(600) / 9) * np.hanning(600))
SEA = {"sea": {"significant_height": 5.0, "peak_period": 9.0}, "wind": None, "earthquake": None}
DESIGN = {
    "earthquake.waves": 2,
    "wind": None,
    "foundation.width": 16.0,
    "design": {
        "flanges": [20.0, 43.0],
        "rotor_rpm": [12.0, 17.0],
        "loads": [{"name": "Extreme gust", "elevation": [0.0, 67.0], "moment": [42e6, 2.5e6], "shear": [6.2e5, 5.5e5]}],
    },
}

# Small runs of today's studies. The released files stand for the others, and for what older versions wrote.
RUNS = {
    "seismic": lambda: simcore.seismic("onshore-2mw", waves=2),
    "design": lambda: simcore.design(simcore.load_case("onshore-2mw", DESIGN)),
    "sea": lambda: simcore.sea(simcore.load_case("monopile-3mw", SEA), samples=2),
    "springs": lambda: simcore.springs(simcore.load_case("monopile-3mw", {"earthquake": None})),
    "pushover": lambda: simcore.pushover("monopile-3mw-p-y"),
    "record": lambda: simcore.record(PULSE),
    "sweep": lambda: simcore.sweep("modes", "onshore-2mw", grid={"turbine.mass": [9e4, 1e5, 1.2e5]}),
}


@pytest.fixture(scope="session")
def result_of():
    """The result of a run above, or of a released file as "released wind". Tests must not change it."""

    @cache
    def result(name):
        return RUNS[name]() if name in RUNS else simcore.load_result(RELEASED / f"{name.split()[1]}.h5")

    return result
