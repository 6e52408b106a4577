"""Piles and soils that the tests of several packages share."""

import json

import numpy as np
import pytest

import simcore
from simcore.io.cases import resolve


@pytest.fixture(scope="session")
def linear_case():
    """The bundled monopile on soil that is already softened."""
    rows = [(2, 1800, 140, 0.49, 0.02), (3, 1800, 140, 0.49, 0.04), (10, 1800, 140, 0.49, 0.1)]
    rows += [(12, 1900, 165, 0.49, 0.1), (18.213, 1900, 193, 0.48, 0.1), (15.337, 2000, 221, 0.48, 0.1)]
    layers = [dict(zip(("thickness", "density", "vs", "poisson", "damping"), row, strict=True)) for row in rows]
    return simcore.load_case("monopile-3mw", {"soil.layers": layers})


@pytest.fixture(scope="session")
def small_case():
    """A short pile in softening soil, quick enough for thin layers in many tests."""
    layer = {"density": 1800, "poisson": 0.45, "reference_strain": 0.002, "max_damping": 0.2}
    return simcore.load_case(
        "monopile-3mw",
        {
            "soil.layers": [layer | {"thickness": 6, "vs": 170}, layer | {"thickness": 12, "vs": 260}],
            "soil.max_sublayer": 1.5,
            "foundation.embedment": 15.0,
            "foundation.elements": 4,
            "tower.elements": 8,
            "damping.ratios": [0.02, 0.02],
        },
    )


@pytest.fixture(scope="session")
def burst():
    """Twelve seconds of noise between 0.2 and 8 Hz, by seed."""

    def make(seed=0, peak=2.0):
        random, time = np.random.default_rng(seed), np.arange(1200) * 0.01
        tones = np.sin(2 * np.pi * (np.outer(time, random.uniform(0.2, 8, 200)) + random.random(200))).sum(axis=1)
        values = tones * np.sin(np.pi * np.clip((time - 1) / 8, 0, 1)) ** 2
        return simcore.Record(f"burst {seed}", 0.01, peak * values / np.abs(values).max())

    return make


@pytest.fixture(scope="session")
def clay_case():
    """The bundled pile in soft clay, with a coarse tower and no soil profile."""
    clay = {"type": "api-soft-clay", "thickness": 27.0, "undrained_strength": [4e4, 1.2e5], "strain_50": 0.007}
    changes = {"soil": None, "tower.elements": 8, "foundation.elements": 4, "damping.ratios": [0.02, 0.02]}
    return simcore.load_case("monopile-3mw-p-y", changes | {"foundation.p_y": [clay | {"effective_unit_weight": 8e3}]})


@pytest.fixture(scope="session")
def offshore(shared):
    """By name, a case of expected-offshore.json and what other programs give for it."""
    everything = json.loads((shared / "cases" / "expected-offshore.json").read_text())

    def find(name):
        inputs = everything["cases"][name]["inputs"]
        tables = dict(everything["structures"][inputs["structure"]])
        if layer := {key.lower(): value for key, value in inputs.get("p_y", {}).items()}:
            if layer["type"] != "table":
                layer["thickness"] = layer.pop("depth", [27.0])[-1]
            tables["foundation"] = tables["foundation"] | {"springs": "p-y", "dashpots": "none", "p_y": [layer]}
        else:
            tables["foundation"] = inputs["foundation"] | {"uplift": True}
        if "record" in inputs:
            record = {"file": inputs["record"], "scale": inputs["scale"], "duration": inputs["duration"]}
            tables["earthquake"] = {"ring_down": 0.0, "records": [record]}
        return resolve(tables, shared / "records", name), everything["cases"][name]

    return find
