"""An array with a step and a unit is a record, and nothing about it is guessed."""

import numpy as np
import pytest

import simcore

IN_G = 0.2 * np.sin(0.3 * np.arange(400)) * np.hanning(400)
IN_SI = simcore.Record("sine", 0.01, 9.80665 * IN_G)
STATED = {"dt": 0.01, "unit": "g"}


def moments(**motions):
    return simcore.seismic("onshore-2mw", **motions).reference["base_moment"].values


@pytest.mark.parametrize("samples, unit", [(IN_G, "g"), (IN_G.tolist(), "g"), (980.665 * IN_G, "gal")])
def test_an_array_has_the_spectrum_of_the_same_record_in_si(samples, unit):
    result = simcore.record(samples, dt=0.01, unit=unit, periods=[0.2, 1])
    assert result.summary["sa"] == pytest.approx(simcore.record(IN_SI, periods=[0.2, 1]).summary["sa"])
    assert result.warnings == []


def test_arrays_run_alone_in_lists_and_beside_files(tmp_path):
    np.savetxt(tmp_path / "sine.txt", 3 * IN_G)
    (expected,) = moments(records=IN_SI)
    assert moments(records=IN_G, **STATED) == pytest.approx([expected])
    mixed = moments(records=[IN_G, 2 * IN_G, tmp_path / "sine.txt", IN_SI], **STATED)
    assert mixed == pytest.approx(expected * np.array([1, 2, 3, 1]))


def test_an_array_of_file_names_is_still_a_list_of_files(tmp_path):
    np.savetxt(tmp_path / "sine.txt", IN_G)
    assert moments(records=np.array([str(tmp_path / "sine.txt")]), **STATED) == pytest.approx(moments(records=IN_SI))


def test_site_scales_an_array():
    scaled = simcore.site("onshore-2mw-on-soil", records=IN_G / 2, scale=2, **STATED)
    expected = simcore.site("onshore-2mw-on-soil", records=IN_SI)
    assert scaled.summary["surface_pga"] == pytest.approx(expected.summary["surface_pga"])


def test_an_array_lends_its_phase():
    noise = 0.1 * np.random.default_rng(1).normal(size=3000) * np.hanning(3000)
    from_array = simcore.waves("onshore-2mw", waves=1, phases=noise, **STATED)
    from_record = simcore.waves("onshore-2mw", waves=1, phases=simcore.Record("noise", 0.01, 9.80665 * noise))
    assert np.array_equal(from_array.arrays["acceleration"].values, from_record.arrays["acceleration"].values)


@pytest.mark.parametrize("call", [simcore.record, lambda samples, **stated: moments(records=samples, **stated)])
@pytest.mark.parametrize(
    "samples, stated, message",
    [
        (IN_G, {"dt": 0.01}, "Add unit="),
        (IN_G, {"unit": "g"}, "Add dt"),
        (IN_G, STATED | {"unit": "m/s"}, "not a unit of acceleration"),
        (IN_G, STATED | {"dt": 100}, "dt is 100"),
        (IN_G, STATED | {"dt": [0.01, 0.02]}, "one step"),
        (IN_G, STATED | {"channel": 2}, "channel applies to"),
        (np.column_stack((IN_SI.time, IN_G)), STATED, "which axis is time"),
        (np.vstack((IN_G, IN_G)), STATED, "which axis is time"),
        (np.column_stack((IN_SI.time, IN_G)).tolist(), STATED, "which axis is time"),
        (np.append(IN_G, np.nan), STATED, "index 400"),
        (np.ma.masked_array(IN_G, np.arange(400) == 7), STATED, "index 7"),
        (IN_G + 1j, STATED, "real numbers"),
        (np.array([]), STATED, "length of 0"),
    ],
)
def test_what_is_open_is_refused(call, samples, stated, message):
    with pytest.raises(simcore.InputError, match=message):
        call(samples, **stated)


def test_an_implausible_array_gets_the_warnings_of_a_file():
    assert "implausibly high" in simcore.record(980 * IN_G, **STATED).warnings[0]
    result = simcore.seismic("onshore-2mw", records=[IN_G, IN_G[200:202]], **STATED)
    assert any("array 2: it holds only 2 samples" in text for text in result.warnings)
