import subprocess
import sys
import time

import numpy as np
import pytest

TOWER = """
turbine = { mass = 100000.0 }
tower = { elevation = [0.0, 60.0], diameter = [4.0, 2.4], thickness = [0.03, 0.015], elements = 6 }
damping = { ratios = [0.005, 0.02] }
earthquake = { spectrum = "japan", soil_type = 1, waves = 2, envelope = { hold = 20.0, duration = 60.0 } }
"""


@pytest.fixture
def tower(tmp_path):
    """A small case, in a folder other than that of the tables."""
    path = tmp_path / "bases" / "tower.toml"
    path.parent.mkdir()
    path.write_text(TOWER)
    return path


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        path = tmp_path / "farm" / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return written


@pytest.fixture
def record(write):
    def written(name, amplitude):
        times = np.arange(300) * 0.02
        lines = (f"{t:.2f},{amplitude * np.sin(5 * t):.6f}" for t in times)
        return write(name, "time (s),acceleration (m/s2)\n" + "\n".join(lines))

    return written


@pytest.fixture
def start(tmp_path):
    """Start Python processes, which end with the test."""
    started = []

    def process(*arguments, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | options
        started.append(subprocess.Popen([sys.executable, *map(str, arguments)], cwd=tmp_path, **quiet))
        return started[-1]

    yield process
    for child in started:
        child.kill()
        child.wait()


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 180  # against a hang, not a measure of speed
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    return wait
