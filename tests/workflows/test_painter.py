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
