"""The kernel cache may be damaged, full or out of date. None of that may change or stop a run."""

import importlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import simcore
from simcore.cli.startup import COMPILING
from simcore.numerics import compiled

ROOT = Path(simcore.__file__).parents[1]

SOURCES = {
    "toy_constants": "SCALE = 2.0\nOFFSET = 0.0\n",
    "toy_force": """
from typing import NamedTuple
import toy_constants
from toy_constants import SCALE
from simcore.numerics.compiled import inlined

@inlined
def scaled(value):
    return SCALE * value + toy_constants.OFFSET

class Force(NamedTuple):
    size: float

    def push(self, total):
        total[0] += scaled(self.size)
        return False
""",
    "toy_loop": """
import numpy as np
from simcore.numerics.compiled import hook, kernel
from toy_force import Force

push = hook("push")

@kernel
def loop(forces, total):
    push(forces, (total,))

def run():
    total = np.zeros(1)
    loop((Force(1.0),), total)
    return total[0], sum(loop.stats.cache_hits.values())
""",
}


def doubled(value):
    return 2 * value


def hits(kernel):
    assert kernel(3.0) == 6
    return sum(kernel.stats.cache_hits.values())


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def toy(cache, tmp_path, monkeypatch):
    """Imports the toy modules afresh, as a new process would."""
    for name, source in SOURCES.items():
        (tmp_path / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for name in SOURCES:
            sys.modules.pop(name, None)

    yield lambda: forget() or importlib.import_module("toy_loop")
    forget()


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda whole: whole[:-99], lambda whole: whole[:999] + b"?!" + whole[1001:]]
)
def test_a_damaged_entry_is_compiled_again_and_mended(cache, damage):
    assert hits(compiled.kernel(doubled)) == 0
    (file,) = cache.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [hits(compiled.kernel(doubled)) for _ in range(2)] == [0, 1]


def test_an_entry_under_the_name_of_another_is_not_run(cache):
    both = compiled.kernel(doubled)
    both(1), both(1.0)
    first, second = cache.iterdir()
    contents = first.read_bytes(), second.read_bytes()
    second.write_bytes(contents[0]), first.write_bytes(contents[1])
    assert hits(compiled.kernel(doubled)) == 0


def test_a_full_disk_only_loses_the_cache(cache, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert (hits(compiled.kernel(doubled)), list(cache.iterdir())) == (0, [])


def test_a_folder_that_cannot_be_made_only_loses_the_cache(cache):
    cache.write_text("a file")
    assert [hits(compiled.kernel(doubled)) for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    ("name", "cached"),
    [("runtime.rtsys", 1), ("cpu.CPUTargetOptions", 1), ("compiler.CompileResult._rebuild", 0)],
)
def test_a_private_name_of_numba_may_be_missing(cache, monkeypatch, name, cached):
    assert hits(compiled.kernel(doubled)) == 0
    if name.startswith("cpu"):
        monkeypatch.setattr(numba.core, "cpu", None)
        hits(compiled.kernel(doubled))
    else:
        monkeypatch.delattr(f"numba.core.{name}")
    assert hits(compiled.kernel(doubled)) == cached


@pytest.mark.parametrize(
    ("module", "old", "new", "result"),
    [("toy_constants", "2.0", "5.0", 5), ("toy_constants", "0.0", "1.0", 3), ("toy_force", "+=", "-=", -2)],
)
def test_a_kernel_belongs_to_the_code_that_was_imported(toy, tmp_path, module, old, new, result):
    imported = toy()
    (tmp_path / f"{module}.py").write_text(SOURCES[module].replace(old, new))
    assert imported.run() == (2, 0)
    assert toy().run() == (result, 0)


def test_a_constant_that_changes_in_memory_does_not_enter_the_cache(toy, cache):
    imported = toy()
    imported.run()
    sys.modules["toy_force"].SCALE = 7.0
    imported.loop((imported.Force(1.0),) * 2, imported.np.zeros(1))  # Numba reuses the helper with the old constant
    assert len(list(cache.iterdir())) == 1


def test_another_process_and_checkout_find_the_entry(toy, cache, tmp_path):
    assert toy().run() == (2, 0)
    other = tmp_path / "other"
    other.mkdir()
    for name in SOURCES:
        shutil.copy(tmp_path / f"{name}.py", other)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", "import toy_loop; print(*toy_loop.run())"]
    assert subprocess.run(command, cwd=other, env=environment, capture_output=True, text=True).stdout == "2.0 1\n"


def test_a_command_says_once_that_it_compiles_and_not_when_it_has_its_kernels(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT)}
    (tmp_path / "series.csv").write_text("time [s],moment [N·m]\n0,0\n1,4\n2,-1\n3,3\n4,0\n", encoding="utf-8")
    command = [sys.executable, "-m", "simcore", "fatigue", "series.csv", "--json"]
    runs = [subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True) for _ in range(2)]
    assert [run.stderr.count(COMPILING) for run in runs] == [1, 0]
    assert json.loads(runs[0].stdout)["study"] == json.loads(runs[1].stdout)["study"]


WITHOUT_PRIVATE_NAMES = """
import sys
sys.modules["simcore.numerics.lowering"] = None
import numpy, simcore
case = simcore.load_case("onshore-500kw", {"analysis.solver": "direct", "earthquake.direction": "fore-aft"})
print(simcore.seismic(case, records=simcore.Record("pulse", 0.01, numpy.hanning(99))).reference["base_moment"].value)
"""


def test_the_public_way_of_numba_gives_the_same_loop():
    done = subprocess.run([sys.executable, "-c", WITHOUT_PRIVATE_NAMES], capture_output=True, text=True, check=True)
    case = simcore.load_case("onshore-500kw", {"analysis.solver": "direct", "earthquake.direction": "fore-aft"})
    usual = simcore.seismic(case, records=simcore.Record("pulse", 0.01, np.hanning(99)))
    assert float(done.stdout) == pytest.approx(usual.reference["base_moment"].value, rel=1e-9)
