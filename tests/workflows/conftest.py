import numpy as np
import pytest

import simcore
from simcore.results.model import Quantity


@pytest.fixture(scope="session")
def made_up():
    """A result with these reference values, for a case that is told by one number: its embedment."""

    def make(x, values, seed=1, name=None):
        pedestal = {"tower_radius": 2.0, "embedment": float(x), "edge_distance": 1.0, "concrete_strength": 30e6}
        case = simcore.Case.from_dict({"name": name or f"x = {x:g}", "seed": seed, "pedestal": pedestal})
        if np.ndim(values):
            return simcore.Result("seismic", case, {"load": Quantity.of_ensemble(values, "N")})
        return simcore.Result("pedestal", case, {"load": Quantity.single(values, "N")})

    return make


@pytest.fixture
def no_simulation(monkeypatch):
    """Call it to make any simulation from then on fail the test."""
    return lambda: monkeypatch.setattr("simcore.workflows.jobs.run_study", lambda *_, **__: pytest.fail("it simulated"))
