"""A sweep gives the numbers of single runs, shares their waves, and names the case that governs."""

import csv
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import simcore
from simcore.loads import matching
from simcore.loads.wave_cache import USUAL_ROOM, WaveCache
from simcore.runtime.threads import worker_count
from simcore.workflows import jobs
from simcore.workflows.store import sweep_gaps, sweep_results


def test_the_command_gives_the_numbers_of_single_runs_and_keeps_a_failed_case_visible(cli, tower, write, tmp_path):
    text = "name,earthquake.zone_factor\n=low(),0.7\n<script>../high,1.0\nbad,-1\nmiddle,0.9\n"
    run = cli("sweep", "seismic", tower, "--table", write("farm.csv", text), "--workers", 2, "--out", "out", "--json")
    out, single = tmp_path / "out", simcore.seismic(tower, workers=1)
    assert run.status == 1
    assert run.json["counts"] == {"cases": 4, "computed": 3, "reused": 0, "failed": 1}
    governing = run.json["governing"]
    assert (governing["case"], governing["quantity"]) == ("<script>../high", "base_moment")
    assert governing["value"] == single.reference["base_moment"].value
    results = dict(sweep_results(out))
    assert list(results) == ["=low()", "<script>../high", "middle"]
    low = results["=low()"].reference["base_moment"].values
    assert low == pytest.approx(0.7 * single.reference["base_moment"].values, rel=1e-6)
    assert "line 4: earthquake.zone_factor" in sweep_gaps(out)["bad"]
    with (out / "summary.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [(row["name"], row["status"]) for row in rows[::2]] == [("'=low()", "done"), ("bad", "failed")]
    assert float(rows[1]["base_moment [N·m]"]) == governing["value"]
    assert float(rows[1]["rsm-median value [N·m]"]) == single.formulas["rsm-median"]["base_moment"].value
    assert float(rows[1]["rsm-median error [fraction]"]) == single.formulas["rsm-median"]["base_moment"].error
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<script>" not in page + (out / "governing.html").read_text(encoding="utf-8")
    assert "A case that failed may be worse" in page
    assert cli("report", out, "--out", "again").status == 0
    assert (tmp_path / "again" / "report.html").read_text(encoding="utf-8") == page


def test_the_weakest_pedestal_governs_unless_each_has_a_demand(write):
    table = write("p.csv", "name,pedestal.embedment\nshallow,1.5\ndeep,2.5\n")
    found = simcore.sweep("pedestal", "pedestal-2mw", table=table, reference=False).summary["governing"]
    assert (found["case"], found["quantity"]) == ("shallow", "moment_capacity")
    table = write("p.csv", "name,pedestal.embedment,pedestal.demand (MN·m)\nshallow,1.5,10\ndeep,2.5,90\n")
    found = simcore.sweep("pedestal", "pedestal-2mw", table=table, reference=False).summary["governing"]
    alone = simcore.pedestal(simcore.load_case("pedestal-2mw", {"pedestal.embedment": 2.5}), reference=False)
    assert (found["case"], found["quantity"]) == ("deep", "utilisation")
    assert found["value"] == pytest.approx(90e6 / alone.formulas["sano-ishihara"]["moment_capacity"].value)


@pytest.mark.parametrize(
    ("study", "model", "key", "values", "changes", "quantity"),
    [
        ("combine", "genkai-sea", "combination.correlation", [0.1, 0.7], {"combination.samples": 1000}, "total"),
        ("wind", "stall-400kw", "wind.air_density", [1.1, 1.3], {"wind.samples": 2, "wind.duration": 60}, None),
        ("site", "monopile-3mw", "earthquake.zone_factor", [0.2, 0.4], {"earthquake.waves": 1}, "surface_pga"),
        ("springs", "onshore-2mw", "foundation.rocking_stiffness", [6e11, 4e11], {}, "rocking_stiffness"),
        ("modes", "onshore-2mw", "turbine.mass", [1e5, 2e5], {}, "first_period"),
    ],
)
def test_each_study(study, model, key, values, changes, quantity):
    result = simcore.sweep(study, model, grid={key: values}, changes=changes, workers=1)
    quantity = quantity or "resultant_moment"
    alone = getattr(simcore, study)(simcore.load_case(model, changes | {key: values[1]}), workers=1)
    direct = {name: found.value for name, found in alone.reference.items()} | alone.summary
    assert result.ok
    assert result.summary["governing"]["case"] == result.summary["cases"][1]["name"]
    assert result.summary["governing"]["value"] == (direct["periods"][0] if study == "modes" else direct[quantity])


def test_a_case_that_crashes_or_does_not_converge_neither_stops_nor_governs(tower, tmp_path, monkeypatch):
    run_study = jobs.run_study

    def faulty(study, case):
        if case.turbine.mass == 2e5:
            raise ZeroDivisionError("in the kernel")
        result = run_study(study, case)
        result.failures += ["It did not converge."] * (case.turbine.mass == 3e5)
        return result

    monkeypatch.setattr(jobs, "run_study", faulty)
    result = simcore.sweep("modes", tower, grid={"turbine.mass": [2e5, 3e5, 1e5]}, out=tmp_path / "out")
    assert result.summary["governing"]["case"] == "mass=100000"
    assert len(result.failures) == 2
    assert sweep_gaps(tmp_path / "out") == {"mass=200000": "stopped with ZeroDivisionError: in the kernel"}
    assert [found.ok for _, found in sweep_results(tmp_path / "out")] == [False, True]


def test_a_key_that_the_study_does_not_use_is_warned_of():
    result = simcore.sweep("modes", "onshore-2mw", grid={"wind.basic_speed": [30, 40]}, rank_by="first_perod")
    assert "wind.basic_speed has no effect on a modes study." in result.warnings
    assert any("Did you mean 'first_period'" in warning for warning in result.warnings)


def test_each_wave_is_matched_once(tower, record, monkeypatch):
    matched, match = [], matching._match
    monkeypatch.setattr(matching, "_match", lambda name, *rest: matched.append(name) or match(name, *rest))
    matching.WAVES.clear()
    grid = {"turbine.mass": [8e4, 9e4, 1e5], "earthquake.soil_type": [1, 2]}
    simcore.sweep("seismic", tower, grid=grid, waves=3, phases=[record("lent.csv", 1.0)], workers=3)
    assert len(matched) == 2 * 3


def test_threads_that_ask_at_once_get_one_wave():
    cache, together, made = WaveCache(len), threading.Barrier(4), []

    def make():
        made.append(threading.Event().wait(0.05))
        return [0.0]

    def ask(_):
        together.wait()
        return cache.get("spectrum", 0, make)

    with ThreadPoolExecutor(4) as pool:
        assert len({id(wave) for wave in list(pool.map(ask, range(4)))}) == len(made) == 1


def test_an_ensemble_too_large_to_keep_still_shares_its_first_waves():
    cache, made = WaveCache(lambda _: USUAL_ROOM // 10), []
    for ensemble in ("a", "a", "b", "b"):
        for index in range(15):
            cache.get(ensemble, index, lambda ensemble=ensemble: made.append(ensemble))
    assert made == ["a"] * 20 + ["b"] * 20


def test_threads_go_to_the_large_case(tower, monkeypatch):
    threads, run_study = {}, jobs.run_study

    def counted(study, case):
        threads[case.earthquake.waves] = worker_count()
        return run_study("modes", case)

    monkeypatch.setattr(jobs, "run_study", counted)
    monkeypatch.setattr(jobs, "_help_with_waves", lambda case: None)
    simcore.sweep("seismic", tower, grid={"earthquake.waves": [500]}, workers=4)
    simcore.sweep("seismic", tower, grid={"earthquake.waves": np.array([1, 2, 900])}, workers=4)
    assert threads == {500: 4, 1: 1, 2: 1, 900: 4}
