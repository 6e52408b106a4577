"""The command draws its report in other processes."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import simcore

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

SCRIPT = """
import os, sys
from simcore.cli.main import main
from simcore.workflows import painter
{change}
sys.argv = ["simcore", "modes", "onshore-2mw", "--out", "run", "--workers", "2"]
try:
    main()
finally:
    print("matplotlib" in sys.modules)
"""


@pytest.mark.parametrize(
    ("change", "is_drawn_here"), [("", False), ("painter._paint = lambda parent: os._exit(1)", True)]
)
def test_the_page_is_the_same_wherever_it_is_drawn(tmp_path, change, is_drawn_here):
    environment = os.environ | {"PYTHONPATH": str(Path(simcore.__file__).parents[1])}
    command = [sys.executable, "-c", SCRIPT.format(change=change)]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.split()[-1] == str(is_drawn_here)
    simcore.write_report(simcore.load_result(tmp_path / "run/results.h5"), tmp_path / "again.html")
    assert (tmp_path / "again.html").read_bytes() == (tmp_path / "run/report.html").read_bytes()


def test_a_report_is_drawn_without_numba_and_a_plain_case_is_read_without_the_readers(tmp_path):
    """The first command would wait for either import."""

    def imported(script):
        command = [sys.executable, "-c", f"import simcore, sys; {script}; print(*sys.modules)"]
        environment = os.environ | {"PYTHONPATH": str(Path(simcore.__file__).parents[1])}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True).stdout.split()

    solving = imported("simcore.seismic('onshore-2mw', waves=1).save('run.h5')")
    assert not {b"simcore.io.records", b"simcore.io.tables.table"} & set(solving)
    assert b"numba" not in imported("simcore.write_report(simcore.load_result('run.h5'), 'run.html')")
