"""Helpers and hooks are compiled into their kernel, under its options."""

from typing import NamedTuple

import numpy as np
import pytest
from numba.core.codegen import JITCodeLibrary

from simcore.numerics.compiled import hook, inlined, kernel


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))


@inlined
def ratio(a, b):
    return a / b


@inlined
def itself(values):
    return values


class Divides(NamedTuple):
    by: float

    def act(self, total):
        total[0] = ratio(total[0], self.by)


class Adds(NamedTuple):
    amount: float

    def act(self, total):
        total[0] += self.amount
        return self.amount > 0


class Rests(NamedTuple):
    unused: float


act = hook("act")


def test_a_hook_calls_every_method_in_order_and_only_the_kernel_becomes_machine_code(monkeypatch):
    made, finalize = [], JITCodeLibrary._finalize_specific
    monkeypatch.setattr(JITCodeLibrary, "_finalize_specific", lambda self: (made.append(self.name), finalize(self)))
    run, total = kernel(lambda items, total: act(items, (total,))), np.zeros(1)
    assert run((Adds(6.0), Rests(0.0), Divides(4.0), Adds(-1.0)), total)
    assert total[0] == 0.5
    assert not run((Adds(-6.0), Rests(0.0), Divides(0.0), Adds(-1.0)), total)
    assert total[0] == -np.inf  # The helper divides as NumPy does, like its kernel.
    assert not {"ratio", "Divides.act", "Adds.act"} & set(made)


def test_a_helper_counts_references_only_in_a_kernel_that_does():
    assert kernel(lambda values: itself(values)[1], allocates=False)(np.arange(3.0)) == 1
    returned = kernel(lambda values: itself(values.copy()))(np.arange(3.0))
    assert (returned.tolist(), returned.base.refcount) == ([0, 1, 2], 1)
