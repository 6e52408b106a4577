"""Ensembles that grow to a stated standard error."""

import numpy as np
import pytest

import simcore
from simcore.errors import InputError
from simcore.results.model import Quantity, Result
from simcore.runtime.threads import listening
from simcore.simulation import precision
from simcore.simulation.loads import earthquake
from simcore.simulation.precision import run_to_precision

SHORT_STORM = {"wind.duration": 60.0, "wind.lead_in": 10.0, "tower.elements": 10}


def grown(study, case, target, **options):
    return study(simcore.load_case(case[0], case[1] | {"analysis.precision": target}), **options)


@pytest.mark.parametrize(
    ("study", "case", "size", "target"),
    [
        (simcore.seismic, ("onshore-500kw", {}), "waves", 0.025),
        (simcore.wind, ("onshore-500kw", SHORT_STORM), "samples", 0.012),
        (simcore.sea, ("monopile-3mw", {"wind": None, "sea.duration": 120.0, "sea.lead_in": 20.0}), "samples", 0.02),
    ],
)
def test_the_result_is_that_of_a_plain_run_of_the_same_size(study, case, size, target):
    result = grown(study, case, target, workers=2)
    found = result.summary["precision"]
    mean = result.reference[found["quantity"]]
    assert precision.FEWEST < found["samples"] == mean.values.size
    assert mean.standard_error / mean.value == found["reached"] <= target
    plain = study(simcore.load_case(*case), **{size: found["samples"]}, workers=1)
    assert plain.warnings == result.warnings
    for name, quantity in plain.reference.items():
        np.testing.assert_array_equal(result.reference[name].values, quantity.values)
    for name, data in plain.arrays.items():
        np.testing.assert_array_equal(result.arrays[name].values, data.values)


def test_no_wave_runs_twice_and_progress_counts_waves(monkeypatch):
    made, totals, make = [], [], earthquake.make_motion
    monkeypatch.setattr(earthquake, "make_motion", lambda case, index: made.append(index) or make(case, index))
    with listening(lambda label, done, total: totals.append(total)):
        result = grown(simcore.seismic, ("onshore-500kw", {}), 0.025)
    assert sorted(made) == list(range(result.summary["precision"]["samples"]))
    assert (totals[0], totals[-1]) == (precision.FEWEST, len(made))


def lognormal_study(scatter):
    """Peaks with a mean of 1, skewed to the right as real ones are."""
    spread = np.sqrt(np.log1p(scatter**2))

    def run(case):
        peaks = np.random.default_rng(case.seed).lognormal(-(spread**2) / 2, spread, case.earthquake.waves)
        return Result("seismic", case, reference={"base_moment": Quantity.of_ensemble(peaks, "N·m")})

    return lambda case: run_to_precision(run, "earthquake.waves", ("base_moment",), case)


@pytest.mark.parametrize(("scatter", "target"), [(0.25, 0.01), (0.25, 0.03), (0.12, 0.02)])
def test_stopping_biases_neither_the_mean_nor_its_error_bar(scatter, target):
    case, run = simcore.load_case("onshore-500kw", {"analysis.precision": target}), lognormal_study(scatter)
    means = [run(case.model_copy(update={"seed": seed})).reference["base_moment"] for seed in range(2000)]
    values, errors = np.array([(mean.value, mean.standard_error) for mean in means]).T
    bias, ratio, covered = values.mean() - 1, values.std() / errors.mean(), np.mean(abs(values - 1) < 1.96 * errors)
    assert abs(bias) < 0.1 * target
    assert ratio == pytest.approx(1, abs=0.07)
    assert covered > 0.92


def test_a_target_beyond_the_limit_is_refused_or_fails():
    case = simcore.load_case("onshore-500kw")
    with pytest.raises(InputError, match=r"above the limit of 10,000\. Ask for 0\.00\d+ or more"):
        lognormal_study(0.25)(case.replace({"analysis.precision": 0.0005}))
    result = lognormal_study(0.25)(case.replace({"analysis.precision": 0.0023}))
    assert not result.ok
    assert "With 10,000 time histories" in result.failures[0]


def test_a_given_size_is_the_least():
    case = simcore.load_case("onshore-500kw", {"analysis.precision": 0.1, "earthquake.waves": 50})
    assert lognormal_study(0.25)(case).summary["precision"]["samples"] == 50


def test_records_cannot_grow():
    record = simcore.Record("pulse", 0.01, np.sin(np.linspace(0, np.pi, 50)))
    result = grown(simcore.seismic, ("onshore-500kw", {}), 0.01, records=[record])
    assert "precision" not in result.summary
    assert any("analysis.precision is not applied" in warning for warning in result.warnings)


def test_each_case_of_a_sweep_grows_by_itself(tmp_path):
    grid = {"damping.ratios": [[0.002, 0.002], [0.05, 0.05]]}
    simcore.sweep("seismic", "onshore-500kw", grid=grid, precision=0.025, out=tmp_path)
    sizes = sorted(simcore.load_result(path).summary["precision"]["samples"] for path in tmp_path.glob("cases/*.h5"))
    assert sizes[0] == precision.FEWEST < sizes[1]
    with pytest.raises(InputError, match="--precision has no effect on modes"):
        simcore.sweep("modes", "onshore-500kw", grid=grid, precision=0.025)
