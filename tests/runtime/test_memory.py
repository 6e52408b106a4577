"""A run that takes over 2 GB says so before it does. None of these takes it: each stops at the notice."""

import logging

import numpy as np
import pytest

import simcore
from simcore.runtime import memory
from tests.simulation.conftest import OFFSHORE
from tests.simulation.test_pairs import CONTROLLED, PILE, SOIL

GIB = 2**30
SMALL = simcore.Case.from_dict(OFFSHORE).replace({"wind": None})
JOLT = simcore.Record("jolt", 0.001, np.hanning(100))


class _Announced(BaseException):
    pass


@pytest.fixture(autouse=True)
def on_a_large_machine(monkeypatch):
    monkeypatch.setattr(memory, "_LEDGER", memory._Ledger())
    monkeypatch.setattr(memory, "available_bytes", lambda: 512 * GIB)


@pytest.fixture
def stopping_at_the_notice(monkeypatch):
    def stop(message):
        raise _Announced(message)

    monkeypatch.setattr(logging.getLogger("simcore"), "warning", stop)
    return pytest.raises(_Announced, match="GiB of memory")


def test_work_that_runs_side_by_side_adds_up_and_is_announced_once(caplog):
    for _ in range(2):
        with memory.taking(GIB):
            pass
    assert not caplog.messages
    for _ in range(2):
        with memory.taking(GIB), memory.taking(GIB):
            pass
    assert caplog.messages == ["This run will take about 2.4 GiB of memory."]


def test_a_long_ring_down(stopping_at_the_notice):
    case = SMALL.replace({"earthquake": {"ring_down": 1e4}, "analysis.solver": "direct"})
    with stopping_at_the_notice:
        simcore.seismic(case, records=[simcore.Record("jolt", 2e-4, np.hanning(100 + n)) for n in range(12)])


def test_an_earthquake_that_waits_for_a_late_stop(stopping_at_the_notice):
    case = SMALL.replace(CONTROLLED).replace({"operation.stop.time": 2e4})
    with stopping_at_the_notice:
        simcore.seismic(case, records=JOLT)


def test_the_histories_of_an_earthquake_that_waits_for_a_crest_count_in_full():
    crest = {"components": {"repeat_period": 2e4, "harmonic": [2000], "amplitude": [1.0]}}
    with pytest.raises(simcore.InputError, match="--histories would keep"):
        simcore.seismic(SMALL.replace({"sea": crest, "earthquake.with_sea": True}), records=JOLT, histories=True)


def test_many_thin_layers(stopping_at_the_notice):
    changes = {"foundation": PILE | {"springs": "thin-layer-3d"}, "soil": SOIL | {"max_sublayer": 0.1}}
    with stopping_at_the_notice:
        simcore.springs(SMALL.replace(changes))


def test_many_series(stopping_at_the_notice):
    with stopping_at_the_notice:
        simcore.fatigue([np.arange(1e4)] * 10_000, unit="N", dt=0.05)
