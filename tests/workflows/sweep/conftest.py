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
