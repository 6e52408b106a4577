"""The parts of a class that need no simulation, against closed forms."""

import math

import numpy as np
import pytest
from scipy.signal import lfilter

import simcore
from simcore.dynamics.concurrent_peaks import RESULTANT_MOMENT, concurrent_peaks, leading_values
from simcore.studies.design.dlc.climate import bin_centres, climate_of
from simcore.studies.design.dlc.extrapolation import RETURN_PERIOD, Maxima, extrapolated, extrapolation_error
from simcore.studies.design.dlc.extremes import characteristic, concurrent_rows
from simcore.studies.design.dlc.weather import life_at_sea, life_on_land, usual_waves


def climate(name, **site):
    return climate_of(simcore.Design(turbine_class=name).turbine_class, simcore.Site(**site), offshore=False)


def rayleigh_above(speed, mean):
    return math.exp(-math.pi / 4 * (speed / mean) ** 2)


@pytest.mark.parametrize(
    ("name", "mean", "intensity", "extreme"),
    [
        ("IA", 10, 0.16, 50),
        ("iib", 8.5, 0.14, 42.5),
        ("IEC 3C", 7.5, 0.12, 37.5),
        ("Ⅰ A+", 10, 0.18, 50),
        ("IIA,T", 8.5, 0.16, 57),
        ("TB", 10, 0.14, 57),
    ],
)
def test_classes_as_people_spell_them(name, mean, intensity, extreme):
    found = climate(name)
    expected = (mean, intensity, extreme, 0.8 * extreme)
    assert (found.mean_speed, found.turbulence, found.extreme_speed, found.one_year_speed) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["IV A", "II", "B", "ID", "T"])
def test_what_is_no_class(name):
    with pytest.raises(simcore.InputError, match="is no class"):
        climate(name)


def test_a_site_overrides_its_class_or_stands_alone():
    assert (climate("IB", mean_speed=7.0).mean_speed, climate("IB", mean_speed=7.0).extreme_speed) == (7, 50)
    with pytest.raises(simcore.InputError, match="lacks turbulence and extreme_speed"):
        climate("S", mean_speed=7.0)
    speeds = np.linspace(0, 80, 8001)
    density = np.diff(climate("IB", weibull_shape=1.6).share_below(speeds))
    assert density @ (speeds[1:] - 0.005) == pytest.approx(10.0, rel=1e-4)


@pytest.mark.parametrize("availability", [0.0, 0.9, 1.0])
def test_the_life_is_shared_out_whole(availability):
    life = life_on_land(climate("IB"), bin_centres(3, 25), (3, 25), availability)
    producing = availability * (rayleigh_above(3, 10) - rayleigh_above(25, 10))
    assert [sum(state.share for state in states) for states in life] == pytest.approx([producing, 1 - producing])
    if availability:
        assert life.producing[4][:2] == (
            12,
            pytest.approx(availability * (rayleigh_above(11, 10) - rayleigh_above(13, 10))),
        )


def test_sea_states_share_their_speed_s_bin_unless_they_have_probabilities():
    rows = {"wind_speed": [2, 10, 10, 20, 30], "significant_height": [0.5, 1, 2, 3, 5], "peak_period": [6] * 5}
    table = simcore.SeaStates(**rows, misalignment_degrees=[0, 0, 90, 0, 0])
    life = life_at_sea(climate("IB"), table, (3, 25), 0.9)
    below_15 = 0.9 * (rayleigh_above(3, 10) - rayleigh_above(15, 10))
    assert [state.share for state in life.producing[:2]] == pytest.approx([below_15 / 2] * 2)
    assert sum(state.share for states in life for state in states) == pytest.approx(1)
    assert usual_waves(table, 15).significant_height == 2.25
    life = life_at_sea(climate("IB"), table.replace({"probability": [0.1, 0.4, 0.2, 0.2, 0.1]}), (3, 25), 0.9)
    assert [state.share for state in life.idling] == pytest.approx([0.1, 0.04, 0.02, 0.02, 0.1])


def test_a_table_of_sea_states(tmp_path):
    path = tmp_path / "waves.csv"
    path.write_text(
        "Wind speed (m/s);Hs (m);Tp (s);Misalignment (deg);Probability (%)\n8;1,2;6;30;60\n16;2,5;7,5;-30;40"
    )
    table = simcore.load_case("iea-15mw", {"design.site.sea_states": str(path)}).design.site.sea_states
    assert (table.peak_period, table.misalignment_degrees, table.probability) == ((6, 7.5), (30, -30), (0.6, 0.4))
    path.write_text("wind speed,Hs,Tp\n8,1.2,6")
    with pytest.raises(simcore.InputError, match=r"waves.csv.*misalignment_degrees is missing"):
        simcore.load_case("iea-15mw", {"design.site.sea_states": str(path)})


def test_concurrent_peaks_are_instants_of_the_history():
    forces = np.random.default_rng(1).normal(size=(600, 3, 5))
    peaks = concurrent_peaks(forces, 2)
    for block, part in zip(peaks, np.split(forces, 2), strict=True):
        moments = np.hypot(part[..., 1], part[..., 3])
        assert (block[:, RESULTANT_MOMENT] == part[moments.argmax(axis=0), range(3)]).all()
        assert (leading_values(block)[:, :10] == np.hstack([part.max(axis=0), -part.min(axis=0)])).all()
    values = characteristic(leading_values(peaks), "mean")
    found = leading_values(concurrent_rows(peaks, values))
    assert found[:, [4, 9, 10, 11]] == pytest.approx(values[:, [4, 9, 10, 11]])
    assert characteristic(np.arange(12.0), "upper half") == 8.5


def test_the_extrapolation_of_gaussian_loads_is_rice_s():
    """Forty sets of six records at each of two speeds. The stated error is the scatter between the sets."""
    pole, random = 0.9 * np.exp(0.2j * np.pi), np.random.default_rng(1)
    speeds, every, rates = {0.6: (50.0, 4.0), 0.05: (35.0, 8.0)}, [], []
    for share, (mean, sigma) in speeds.items():
        noise = lfilter([1.0], np.poly([pole, pole.conjugate()]).real, random.normal(size=(6, 40, 3100)))[..., 100:]
        noise /= noise.std()
        peaks = (mean + sigma * noise).reshape(6, 40, 10, -1).max(axis=-1).transpose(0, 2, 1)
        every.append(Maxima(peaks, np.array(mean), share / 60))
        rates.append(share * np.mean((noise[..., :-1] < 0) & (noise[..., 1:] >= 0)) / 0.2)
    levels = np.linspace(50, 120, 7001)
    crossings = sum(
        r * np.exp(-((levels - m) ** 2) / 2 / s**2) for r, (m, s) in zip(rates, speeds.values(), strict=True)
    )
    exact, found = levels[np.argmax(crossings * RETURN_PERIOD < 1)], extrapolated(every)
    assert found.mean() == pytest.approx(exact, rel=0.03)
    errors = extrapolation_error(every)
    assert np.mean(errors) == pytest.approx(found.std(), rel=0.35)
