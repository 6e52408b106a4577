"""Files that a release wrote. Never regenerate them: add those of a new format beside them."""

import json
from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore.results import summaries

RELEASED = sorted((Path(__file__).parents[1] / "released").glob("*/*.h5"))


def holds(now, then):
    """Whether everything in `then` is still in `now`, which may have gained keys."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    return now == (pytest.approx(then, rel=1e-9) if isinstance(then, float) else then)


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_result_opens_whole_and_gives_its_report(path, tmp_path):
    result = simcore.load_result(path)
    assert holds(result.to_dict(), json.loads(path.with_suffix(".json").read_text(encoding="utf-8")))
    assert "<img" in simcore.write_report(result, tmp_path / "report.html").read_text(encoding="utf-8")
    assert result.case.replace({}).model_dump() == result.case.model_dump()


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_summary_has_the_keys_of_its_type(path):
    result = simcore.load_result(path)
    kind = getattr(summaries, f"{result.study.capitalize()}Summary", None)
    assert kind or result.study == "pushover"
    assert not kind or kind.__required_keys__ <= set(result.summary)


@pytest.mark.parametrize("planes", [[""], ["_fore_aft", "_side_to_side"]])
def test_a_version_1_result_with_histories_shows_its_worst_motion(planes):
    result = simcore.load_result(Path(__file__).parents[1] / "released" / "v1" / "seismic.h5")
    worst = int(np.argmax(result.reference["base_moment"].values))
    moments, steps = np.zeros((2, 6)), np.full(2, 0.01)
    moments[worst], steps[worst] = [0, 2e6, -7e6, 1e6, np.nan, np.nan], 0.02
    result.arrays["history_dt"] = simcore.Data(steps, "s")
    for plane in planes:
        result.arrays[f"history_base_moment{plane}"] = simcore.Data(moments, "N·m")
        result.arrays[f"history_ground_acceleration{plane}"] = simcore.Data(np.ones((2, 3)), "m/s²")
    drawn = simcore.figures(result)["time_history"].axes[-1].lines[0].get_xydata()
    np.testing.assert_allclose(drawn, [[0, 0], [0.02, 2], [0.04, -7], [0.06, 1]])


def test_the_samples_are_there():
    assert {path.stem for path in RELEASED} >= {"seismic", "wind", "combine", "pedestal"}
