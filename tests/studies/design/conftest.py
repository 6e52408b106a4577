import json

import pytest

import simcore


@pytest.fixture(scope="session")
def reference(shared):
    """The entries of expected-design.json, by their id."""
    groups = json.loads((shared / "cases" / "expected-design.json").read_text())
    return {entry["id"]: entry for group in groups.values() if isinstance(group, list) for entry in group}


@pytest.fixture
def tower():
    """Makes a case of a 60 m tube under one load table, with dotted keys changed."""
    loads = {"name": "Extreme", "factor": 1.0, "elevation": [0.0, 60.0], "axial": [3e6, 1e6], "moment": [5e7, 5e6]}
    tables = {
        "turbine": {"mass": 1e5},
        "tower": {"elevation": [0.0, 60.0], "diameter": [4.0, 4.0], "thickness": [0.025, 0.025], "elements": 20},
        "damping": {"ratios": [0.01, 0.01]},
        "design": {"flanges": [20.0, 40.0], "loads": [loads | {"shear": [1.5e6, 1.5e6], "torsion": [0.0, 0.0]}]},
    }
    return lambda changes=None: simcore.load_case(simcore.Case.from_dict(tables), changes)
