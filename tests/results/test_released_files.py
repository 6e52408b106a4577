"""Files that a release wrote. Never regenerate them: add those of a new format beside them."""

import json
from pathlib import Path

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


def test_the_samples_are_there():
    assert {path.stem for path in RELEASED} >= {"seismic", "wind", "combine", "pedestal"}
