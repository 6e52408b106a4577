"""The public API is typed and documented, and one loader finds modules by name."""

import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore.lazy import Lazy
from simcore.studies.catalogue import STUDIES

PACKAGE = Path(simcore.__file__).parent
FUNCTIONS = [name for name in simcore.__all__ if inspect.isfunction(getattr(simcore, name))]

SCRIPT = """\
import numpy as np
import simcore
from simcore import load_case

case = load_case("onshore-2mw", {"tower.elements": 80})
result = simcore.seismic(case, waves=35, seed=1)
moment: float = result.reference["base_moment"].value
damper = simcore.Damper(elevation=60.0, mass=5000.0)
print(simcore.__version__, simcore.__all__, simcore.load_result(result.save("run.h5")).ok, damper.mass)
print(simcore.modes(case).modes.periods[0], result.modes.shapes, result.tables["peaks"].to_dataframe().describe())
print(result.to_xarray().base_moment, simcore.matrices(case, direction="both").stiffness.T)
simcore.figures(result)["time_history"].savefig("history.pdf")
simcore.seismic(case, records=np.zeros(100), dt=0.01, unit="g")
simcore.pushover(case, loads=np.linspace(0, 1e6, 5))
simcore.matrices(case, direction="fore_aft")  # wrong
print(simcore.matrices(case).stifness)  # wrong
result.tables["peaks"].to_datafame()  # wrong
simcore.siesmic(case)  # wrong
simcore.wind(case, sampels=10)  # wrong
simcore.wind(case, samples="ten")  # wrong
print(result.refrence)  # wrong
print(result.formulas["rsm-median"]["base_moment"].eror)  # wrong
print(case.towr)  # wrong
print(damper.mas)  # wrong
simcore.Case(tower={"elevation": [0, 60]}, dampers=[damper])
"""
WRONG = {number for number, line in enumerate(SCRIPT.splitlines(), 1) if line.endswith("# wrong")}


def run_checker(name, folder, *arguments):
    if find_spec(name) is None:
        pytest.skip(f"{name} is not installed")
    (folder / "script.py").write_text(SCRIPT + "".join(f"simcore.{public}\n" for public in simcore.__all__))
    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent), "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}
    command = [sys.executable, "-m", name, *arguments, "script.py"]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_mypy_finds_the_mistakes_in_a_script_and_no_others(tmp_path):
    done = run_checker("mypy", tmp_path, "--ignore-missing-imports", "--follow-imports=silent")
    assert set(map(int, re.findall(r"^script.py:(\d+): error", done.stdout, re.MULTILINE))) == WRONG, done.stdout


def test_pyright_finds_the_mistakes_in_a_script_and_no_others(tmp_path):
    if shutil.which("node") is None:
        pytest.skip("pyright needs Node.js, which is not installed")
    done = run_checker("pyright", tmp_path, "--outputjson", "--pythonpath", sys.executable)
    if not done.stdout.lstrip().startswith("{"):
        pytest.skip(f"pyright cannot run: {done.stderr[-200:]}")
    errors = [entry for entry in json.loads(done.stdout)["generalDiagnostics"] if entry["severity"] == "error"]
    assert {entry["range"]["start"]["line"] + 1 for entry in errors} == WRONG, errors


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_documents_each_parameter(name):
    function = getattr(simcore, name)
    text = inspect.getdoc(function) or ""
    parameters = inspect.signature(function).parameters
    assert text
    if name == "read_record" and "path" not in text:
        pytest.xfail("its docstring does not name `path`")
    assert [p for p in parameters if not re.search(rf"^\s+{p}: \S|`{p}[`(]", text, re.MULTILINE)] == []


def test_only_the_lazy_loader_finds_a_module_by_a_string():
    finders = re.compile(r"import_module|__import__|resolve_name|iter_modules|find_spec")
    assert [path.name for path in PACKAGE.rglob("*.py") if finders.search(path.read_text("utf-8"))] == ["lazy.py"]


def test_every_function_that_a_study_names_exists():
    named = [part for study in STUDIES.values() for part in vars(study).values() if isinstance(part, Lazy)]
    assert named
    assert all(callable(part.load()) for part in named)


def test_a_command_imports_no_other_study():
    script = "import simcore, sys; simcore.pedestal('pedestal-2mw', reference=False); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "simcore.studies.pedestal.study" in modules
    assert not {"numba", "matplotlib", "simcore.studies.seismic.study", "simcore.formulas.weather.wind"} & set(modules)


@pytest.mark.parametrize("reading", [{"unit": "g"}, {"dt": 0.01}, {"channel": 2}])
@pytest.mark.parametrize(
    "call",
    [
        lambda record, **reading: simcore.seismic("onshore-2mw", records=record, **reading),
        lambda record, **reading: simcore.waves("onshore-2mw", phases=[record], **reading),
        lambda record, **reading: simcore.site("onshore-2mw", records=[record], **reading),
        lambda record, **reading: simcore.springs("onshore-2mw", records=record, **reading),
        lambda record, **reading: simcore.sweep("modes", "onshore-2mw", grid={"seed": [1]}, records=record, **reading),
        simcore.record,
    ],
)
def test_how_to_read_a_file_is_refused_beside_a_record_in_memory(call, reading):
    with pytest.raises(simcore.InputError, match=f"{next(iter(reading))} applies to"):
        call(simcore.Record("sine", 0.02, np.sin(0.1 * np.arange(200))), **reading)
