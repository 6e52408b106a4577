"""A real Dask scheduler and worker processes, all started here and all on loopback."""

import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import threadpool_limits

import simcore
from simcore.workflows.store import sweep_gaps, sweep_results

STALLING = """
import pathlib, time
from simcore.workflows import jobs
jobs.run_study = lambda *_: (pathlib.Path("busy").touch(), time.sleep(600))
"""

OTHER_VERSION = """
from simcore.runtime import jobs
jobs.build = lambda: "0.0.1"
"""


def test_a_worker_is_killed_and_the_numbers_are_those_of_threads(cluster, tower, record, tmp_path, until):
    address, _, worker = cluster
    shaking = record("a.csv", 1.0)
    case = simcore.load_case(tower, {"earthquake.records": [shaking]})
    shaking.unlink()  # workers can read no file
    formula = simcore.Formula("mine", lambda case, modes: {"base_moment": 500 * case.turbine.mass})
    options = {"grid": {"turbine.mass": [8e4, 9e4, 1e5, 1.1e5, 1.2e5, 1.3e5]}, "formulas": [formula]}
    with ThreadPoolExecutor(1) as pool:
        doomed = worker(STALLING)
        running = pool.submit(simcore.sweep, "seismic", case, scheduler=address, out=tmp_path / "dask", **options)
        until(lambda: (tmp_path / "busy").exists() or running.done())
        worker()
        until(lambda: any(tmp_path.glob("dask/cases/*.h5")) or running.done())
        unfinished = not running.done()
        doomed.kill()
        remote = running.result()
    assert unfinished
    assert remote.summary["counts"]["computed"] == 6
    local = simcore.sweep("seismic", case, workers=2, **options)
    assert [case["formulas"] for case in remote.summary["cases"]] == [c["formulas"] for c in local.summary["cases"]]
    assert [case["reference"] for case in remote.summary["cases"]] == [c["reference"] for c in local.summary["cases"]]
    assert len(list(sweep_results(tmp_path / "dask"))) == 6


def test_another_simcore_or_none_and_a_lost_scheduler_stop_the_sweep(cluster, cli, tower, tmp_path, until):
    address, scheduler, worker = cluster
    old = worker(OTHER_VERSION)
    run = cli("sweep", "modes", tower, "--grid", "seed=1,2", "--scheduler", address, "--out", "out")
    assert (run.status, "a worker has simcore 0.0.1" in run.err) == (2, True)
    assert len(sweep_gaps(tmp_path / "out")) == 2
    old.kill()
    old.wait()
    bare = worker("import sys; sys.modules['simcore'] = None")
    run = cli("sweep", "modes", tower, "--grid", "seed=1,2", "--scheduler", address, "--out", "out")
    assert (run.status, "the cluster cannot run simcore" in run.err) == (2, True)
    bare.kill()
    bare.wait()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(simcore.sweep, "modes", tower, grid={"seed": [1]}, scheduler=address, out="waiting")
        until(lambda: (tmp_path / "waiting" / "sweep.json").exists() or running.done())
        scheduler.kill()
        with pytest.raises(simcore.InputError, match="scheduler was lost"):
            running.result()


def test_an_unreachable_scheduler(dask, cli, tower, tmp_path):
    with socket.socket() as reserved, dask.config.set({"distributed.comm.timeouts.connect": "0.5s"}):
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        run = cli("sweep", "modes", tower, "--grid", "seed=1", "--scheduler", address, "--out", "out")
    assert (run.status, f"no Dask scheduler answers at {address}" in run.err) == (2, True)
    assert not (tmp_path / "out").exists()


def test_a_missing_extra(cli, tower, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    run = cli("sweep", "modes", tower, "--grid", "seed=1", "--scheduler", "tcp://127.0.0.1:0")
    assert (run.status, "simcore[dask]" in run.err) == (2, True)


def test_a_cluster_object_or_a_client_serves_and_stays_open(dask, tower, tmp_path):
    from distributed import Client, LocalCluster

    options = {"processes": False, "n_workers": 1, "threads_per_worker": 2, "local_directory": str(tmp_path)}
    options |= {"host": "127.0.0.1", "protocol": "tcp", "scheduler_kwargs": {"dashboard": False}}
    options |= {"dashboard_address": "127.0.0.1:0"}
    grid = {"turbine.mass": [8e4, 9e4]}
    with threadpool_limits(), LocalCluster(**options) as cluster, Client(cluster) as client:
        found = [simcore.sweep("modes", tower, grid=grid, scheduler=given) for given in (cluster, client, None)]
        assert client.submit(abs, -1).result() == 1
    assert found[0].summary["cases"] == found[1].summary["cases"] == found[2].summary["cases"]
