import json

import pytest

import simcore

PILE = {
    "turbine": {"mass": 200e3, "rotary_inertia": 1e7},
    "substructure": {"elevation": [0.0, 32.0], "diameter": [6.0, 6.0], "thickness": [0.06, 0.06], "elements": 8},
    "tower": {"elevation": [32.0, 100.0], "diameter": [6.0, 3.5], "thickness": [0.04, 0.02], "elements": 8},
    "damping": {"ratios": [0.03, 0.03]},
    "foundation": {"type": "fixed", "water_depth": 20.0},
    "sea": {"significant_height": 3.0, "peak_period": 7.0, "samples": 4, "duration": 300.0},
}


@pytest.fixture(scope="session")
def pile():
    """A small clamped pile in a random sea, with these keys changed."""
    return lambda changes=None: simcore.Case.from_dict(PILE).replace(changes or {})


@pytest.fixture(scope="session")
def offshore(shared):
    return json.loads((shared / "cases" / "expected-offshore.json").read_text())
