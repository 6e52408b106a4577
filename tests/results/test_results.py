"""Every kind of result has a short view, DataFrames, figures and a Dataset, fresh or read from a file."""

import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from towers import HEIGHT, noise, uniform

import simcore

xarray = pytest.importorskip("xarray")

MARKUP = "<script>alert('T4 & \"T5\"')</script>"
RECORDS = [noise(0, 300, 0.02), noise(1, 400, 0.01)]
SUITE = {"check": [{"name": MARKUP, "formulas": "sano-ishihara", "references": "published-pedestals", "within": 0.5}]}
CASE = uniform({"name": MARKUP, "dampers": [{"elevation": HEIGHT, "mass": 3000}]})
RUNS = {
    "modes": lambda: simcore.modes(simcore.load_case("nrel-5mw", {"turbine.rotor.flexible": True})),
    "record": lambda: simcore.record(simcore.Record(MARKUP, 0.01, RECORDS[1].acceleration)),
    "waves": lambda: simcore.waves(CASE, waves=2),
    "seismic": lambda: simcore.seismic(CASE, records=RECORDS, histories=True),
    "springs": lambda: simcore.springs("monopile-3mw", records=RECORDS[0]),
    "pushover": lambda: simcore.pushover("monopile-3mw-p-y", loads=np.array([1e6, 2e6, 0])),
    "sea": lambda: simcore.sea(simcore.load_case("design-offshore", SHORT_SEA), samples=2, wind=False, histories=True),
    "design": lambda: simcore.design(simcore.load_case("design-onshore", STATIC_DESIGN)),
    "sweep": lambda: simcore.sweep("modes", CASE, grid={"turbine.mass": [5e4, 7e4]}),
    "calibrate": lambda: simcore.calibrate("sano-ishihara", "published-pedestals", resamples=100),
    "check": lambda: simcore.check(SUITE),
} | {
    f"released {path.stem}": partial(simcore.load_result, path)
    for path in sorted((Path(__file__).parents[1] / "released/v1").glob("*.h5"))
}
SHORT_SEA = {"operation": None, "earthquake": None, "sea.scatter": None, "sea.duration": 120}
STATIC_DESIGN = {"operation": None, "earthquake": None, "wind": None}


@cache
def result_of(name):
    return RUNS[name]()


@pytest.mark.parametrize("name", RUNS)
def test_views_are_short_and_escaped(name):
    result = result_of(name)
    parts = [*result.tables.values(), *result.arrays.values(), *result.reference.values()]
    for subject in filter(None, [result, result.case, result.case.tower, result.modes, *parts]):
        assert 0 < len(repr(subject)) < 5000
        assert len(html := subject._repr_html_()) < 8000
        assert "<script" not in html


@pytest.mark.parametrize("name", ["record", "seismic", "check"])
def test_a_view_keeps_the_user_s_words(name):
    assert "<script>alert" in repr(result_of(name))
    assert "&lt;script&gt;alert" in result_of(name)._repr_html_()


@pytest.mark.parametrize("name", RUNS)
def test_a_dataset_names_every_axis_and_survives_both_files(name, tmp_path):
    result = result_of(name)
    dataset = result.to_xarray()
    assert [axis for axis in dataset.dims if "_axis_" in axis] == []
    assert [variable for variable in dataset.variables if variable.endswith("_2")] == []
    for key, quantity in result.reference.items():
        assert dataset[key].values.ravel() == approx(quantity.values)
        assert dataset[key].attrs.get("units", "") == quantity.unit
    assert simcore.load_result(result.save(tmp_path / "results.h5")).to_xarray().identical(dataset)
    dataset.to_netcdf(tmp_path / "results.nc", engine="h5netcdf")
    assert xarray.load_dataset(tmp_path / "results.nc", engine="h5netcdf").equals(dataset)


@pytest.mark.parametrize("name", ["seismic", "released pedestal"])
def test_a_notebook_can_draw_the_figures(name):
    figures = simcore.figures(result_of(name))
    assert "<svg" in next(iter(figures.values()))._repr_svg_()


def test_each_member_has_its_own_times():
    dataset = result_of("seismic").to_xarray()
    for member, record in enumerate(RECORDS, 1):
        ground = dataset.history_ground_acceleration.sel(member=member)[: record.samples]
        assert ground.time.values == approx(record.dt * np.arange(record.samples))
        assert ground.values == approx(record.acceleration, abs=1e-6)
    assert dataset.profile_moment.sel(elevation=0).values == approx(dataset.base_moment.values)
    assert abs(dataset.history_damper_stroke).max("sample")[:, 0].values == approx(dataset.damper_stroke, rel=0.01)


def test_formulas_are_selected_by_name():
    result = result_of("released seismic")
    estimate, chosen = result.formulas["rsm-median"]["base_moment"], result.to_xarray().sel(formula="rsm-median")
    assert (chosen.base_moment_formula, chosen.base_moment_formula_error) == (estimate.value, estimate.error)
    assert chosen.base_moment_formula.units == "N·m"


def test_no_unit_is_claimed_that_a_column_does_not_have():
    assert "units" not in result_of("calibrate").to_xarray().points_sano_ishihara_reference.attrs  # of any quantity
    assert result_of("released wind").to_xarray().conditions_yaw_degrees.units == "degree"


def test_a_dataframe_is_a_copy_in_si_with_fractions():
    result = simcore.modes(uniform())
    frame = result.tables["modes"].to_dataframe()
    assert frame["damping"][:2].tolist() == approx([0.005, 0.025])
    assert (frame.attrs["units"]["damping"], frame.attrs["units"]["period"]) == ("1", "s")
    frame.loc[0, "period"] = 0
    result.to_xarray().mode_period.values[:] = 0
    assert result.tables["modes"]["period"][0] == result.modes.periods[0] > 0


def test_a_missing_library_gets_its_install_command(monkeypatch):
    result = result_of("record")
    for name, convert in (("pandas", result.tables["record"].to_dataframe), ("xarray", result.to_xarray)):
        monkeypatch.setitem(sys.modules, name, None)
        with pytest.raises(ImportError, match=rf'pip install "simcore\[{name}\]"'):
            convert()


def test_a_plain_script_is_silent_and_imports_nothing_optional():
    script = (
        "import simcore, sys; repr(simcore.waves('onshore-2mw', waves=2));"
        "assert not {'pandas', 'xarray', 'IPython', 'matplotlib'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
