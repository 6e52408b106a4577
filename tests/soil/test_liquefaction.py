import json

import numpy as np
import pytest

import simcore
from simcore.soil.liquefaction import corrected_count, triggering


@pytest.mark.parametrize("index", range(2))
def test_the_triggering_matches_liquepy(shared, index):
    entry = json.loads((shared / "cases" / "expected-checks.json").read_text())["liquefaction"][index]
    names = ("depth", "total_stress", "effective_stress", "N1_60cs", "peak_acceleration", "magnitude")
    ours = triggering(*(entry["inputs"][name] for name in names))
    assert list(ours[:4]) == pytest.approx(list(entry["values"].values()), rel=entry["tolerance"])


def test_the_corrections_vanish_at_their_reference_state():
    assert triggering(5.0, 1.5e5, 1e5, 25.0, 2.0, 7.5)[3:] == pytest.approx((1, 1), abs=1e-3)
    counts = corrected_count(np.full(2, 15.0), np.full(2, 12.0), np.full(2, 1e5), np.array([0.0, 0.35]), 0.6)
    assert counts == pytest.approx([15.0, 20.5], abs=0.02)


def site(layer=None, changes=None):
    sand = {"thickness": 10.0, "density": 1900.0, "vs": 180.0, "damping": 0.05, "spt_n": 8, "soil_class": "sand"}
    soil = {"layers": [sand | (layer or {})], "bedrock": {"density": 2100.0, "vs": 700.0}, "water_table": 1.0}
    time = np.arange(400) * 0.01
    record = simcore.Record("pulse", 0.01, 2.0 * np.sin(4 * np.pi * time) * np.sin(np.pi * time / 4) ** 2)
    tower = {"elevation": [0.0, 40.0], "diameter": [3.0] * 2, "thickness": [0.03] * 2, "elements": 8}
    tables = {"turbine": {"mass": 3e4}, "tower": tower, "damping": {"ratios": [0.01, 0.02]}, "soil": soil}
    return simcore.load_case(simcore.Case.from_dict(tables | {"earthquake": {"records": [record]}}), changes)


def warns(result):
    return any("liquefy" in warning for warning in result.warnings)


def test_loose_saturated_sand_fails_the_design_and_the_other_studies_warn():
    shaken, checked = simcore.site(site()), simcore.design(site()).summary
    assert warns(shaken) and warns(simcore.seismic(site()))
    assert checked["governing"] == "liquefaction" and not checked["passes"]
    assert checked["checks"]["liquefaction"]["values"]["acceleration"] == pytest.approx(shaken.summary["surface_pga"])


@pytest.mark.parametrize(
    ("layer", "changes"), [({"spt_n": 45}, {}), ({"soil_class": "clay"}, {}), ({}, {"soil.water_table": 10.0})]
)
def test_dense_sand_clay_and_dry_sand_hold(layer, changes):
    assert simcore.design(site(layer, changes)).ok and not warns(simcore.site(site(layer, changes)))


def test_an_unknown_water_table_is_no_pass_where_the_sand_could_liquefy():
    verdicts = [simcore.design(site({"spt_n": n}, {"soil.water_table": None})).summary["verdict"] for n in (8, 60)]
    assert verdicts == ["incomplete", "pass"]


def test_a_log_keeps_its_blow_counts_beside_measured_speeds(tmp_path):
    rows = [
        "4,1900,150,0.05,3,clay,80",
        "4,1900,170,0.05,6,silt,20",
        "2,1900,400,0.05,50/12cm,gravel,",
        ",2100,700,0.02,99,,",
    ]
    (log := tmp_path / "log.csv").write_text(
        "\n".join(["thickness [m],density [kg/m3],vs [m/s],damping,N,soil class,fines [%]", *rows])
    )
    case = site(changes={"soil.file": str(log)})
    layers = [(layer.spt_n, layer.soil_class, layer.fines) for layer in case.soil.layers]
    assert layers == [(3, "clay", None), (6, None, 0.2), (None, None, None)]
    summary = simcore.design(case).summary
    assert summary["verdict"] == "incomplete" and "Layer 2" in summary["checks"]["liquefaction"]["detail"]
