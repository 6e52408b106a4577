"""The ASCE 7 and GB 50011 spectra, Vs from blow counts, and Darendeli's curves."""

import numpy as np
import pytest

import simcore
from simcore.arrays import GRAVITY
from simcore.case.loads.earthquake import Earthquake
from simcore.case.structure.soil import Layer, Soil
from simcore.errors import InputError
from simcore.notices import collect_warnings
from simcore.soil.profile import Profile, darendeli

ASCE = {"spectrum": "asce7", "sds_g": 1.0, "sd1_g": 0.6, "long_period": 8.0}
CHINESE = {"spectrum": "gb50011", "alpha_max": 0.16, "characteristic_period": 0.35}
ROCK = {"density": 2100.0, "vs": 600.0}


def test_asce_spectrum(reference):
    spectrum, entry = simcore.design_spectrum(Earthquake(**ASCE)), reference["asce7-16"]
    assert spectrum(entry["inputs"]["periods"]) / GRAVITY == pytest.approx(entry["expected"]["Sa_g"], rel=1e-4)
    entry = reference["asce41-damping"]
    factors = [spectrum.at_damping(1.0, damping) / spectrum(1.0) for damping in entry["inputs"]["damping"]]
    assert factors == pytest.approx(entry["expected"]["one_over_B"], rel=1e-4)


@pytest.mark.parametrize("damping", [0.05, 0.01])
def test_chinese_spectrum(reference, damping):
    spectrum, entry = simcore.design_spectrum(Earthquake(**CHINESE)), reference[f"gb50011-damping-{damping}"]
    values = spectrum.at_damping(entry["inputs"]["periods"], damping)
    assert values / GRAVITY == pytest.approx(entry["expected"]["alpha_g"], rel=1e-4)


def test_a_correction_scales_the_chinese_spectrum_once_and_leaves_the_ground_acceleration():
    spectrum, periods = simcore.design_spectrum(Earthquake(**CHINESE, rare=True)), np.array([0.1, 0.4, 1, 3, 6, 12])
    assert spectrum(periods, 1.5) == pytest.approx(1.5 * spectrum.at_damping(periods, 0.05))
    assert spectrum([0, 0.4], 1.5) / GRAVITY == pytest.approx([0.072, 0.24])
    assert spectrum(12.0) == pytest.approx(spectrum(6.0) / 4)


@pytest.mark.parametrize("earthquake", [ASCE, CHINESE])
def test_waves_match_and_soil_needs_values_for_rock(earthquake):
    with pytest.raises(InputError, match="amplified twice"):
        simcore.load_case("onshore-2mw-on-soil", {"earthquake": earthquake})
    case = simcore.load_case("onshore-2mw-on-soil", {"earthquake": earthquake | {"on_rock": True}})
    assert simcore.waves(case, waves=2).ok


def layer(**keys):
    return Layer(**{"thickness": 2.0, "density": 1800.0, "damping": 0.02} | keys)


def test_vs_from_blow_counts(reference):
    entry = reference["vs-road-bridge"]
    for kind in ("sand", "clay"):
        speeds = [layer(spt_n=blows, soil_class=kind).vs for blows in entry["inputs"][f"N_{kind}"]]
        assert speeds == pytest.approx(entry["expected"][f"vs_{kind}"], rel=entry["rtol"])
    entry = reference["vs-imai-tonouchi"]
    assert [layer(spt_n=n).vs for n in entry["inputs"]["N"]] == pytest.approx(
        entry["expected"]["vs"], rel=entry["rtol"]
    )


def test_an_estimate_is_labelled_and_follows_its_blow_count():
    soil = Soil(layers=[layer(vs=150.0), layer(spt_n=8, soil_class="clay")], bedrock=ROCK)
    assert "In soil layer 2, the vs is an estimate" in " ".join(soil.all_cautions())
    changed = soil.replace({"layers.1.spt_n": 27})
    assert changed.layers[1].vs == pytest.approx(300) and "extrapolated" in " ".join(changed.all_cautions())
    with pytest.raises(InputError, match=r"layers\[1\].spt_n"):
        soil.replace({"layers.1.spt_n": -1})


@pytest.mark.parametrize("name", ["darendeli-PI-0", "darendeli-PI-30"])
def test_darendeli_curves(reference, name):
    inputs, expected = reference[name]["inputs"], reference[name]["expected"]
    keys = {"plasticity_index": inputs["plasticity_index"], "ocr": inputs["OCR"], "damping": None}
    five = layer(
        thickness=5.0, vs=200.0, curve="darendeli", mean_effective_stress=inputs["mean_effective_stress"], **keys
    )
    profile = Profile(Soil(layers=[five], bedrock=ROCK, strain_ratio=1.0))
    column = profile.at(np.array(inputs["strains"]))
    assert profile.modulus_ratio(column) == pytest.approx(expected["modulus_ratio"], rel=reference[name]["rtol"])
    assert column.damping[:-1] == pytest.approx(expected["damping"], rel=reference[name]["rtol"])


def test_damping_never_falls_with_strain():
    assert np.diff(darendeli(np.geomspace(1e-9, 0.3, 400), 0.0, 1.0, 1e4)[1]).min() >= 0


def test_a_log_with_blow_counts_and_plasticity(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(
        "thickness,density,vs,N,soil_class,curve,PI (%)\n2,1800,,8,Clay,Darendeli,30\n"
        "2,2000,250,50/12cm,,darendeli,NP\n,2100,600,,,,\n"
    )
    with pytest.raises(InputError, match="water_table"):
        simcore.load_case("onshore-2mw-on-soil", {"soil": {"file": str(log)}})
    changes = {"soil": {"file": str(log), "water_table": 1.0, "max_sublayer": 2.0, "strain_ratio": 1.0}}
    with collect_warnings():
        soil = simcore.load_case("onshore-2mw-on-soil", changes).soil
    assert [one.vs for one in soil.layers] == pytest.approx([200, 250])
    stresses = GRAVITY * np.array([1800, 3600 + 2000 - 2000]) * 2 / 3
    expected, profile = darendeli(1e-3, np.array([30, 0]), 1.0, stresses)[0], Profile(soil)
    assert profile.modulus_ratio(profile.at(np.full(2, 1e-3))) == pytest.approx(expected)
