import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.soil.cone import Cone
from simcore.soil.profile import Profile

GIVEN = {"sway_stiffness": 9e9, "sway_damping": 2e7, "rocking_stiffness": 6e11, "rocking_damping": 6e8}


@pytest.fixture(scope="module")
def onshore():
    return simcore.load_case("onshore-2mw-on-soil")


def test_a_disk_on_uniform_soil_has_the_exact_springs_and_the_plane_wave_dashpot():
    material = {"density": 2000, "vs": 200, "poisson": 0.3, "damping": 0.0}
    column = Profile(simcore.Soil(layers=[material | {"thickness": 7}], bedrock=material)).small_strain
    cone = Cone(column, simcore.SwayRocking(mass=0, diameter=10, embedment=2.5))
    assert cone.stiffness == approx([8 * 8e7 * 5 / 1.7, 8 * 8e7 * 125 / 2.1])
    assert cone.dashpots(1e7, cone.stiffness)[0] == approx(2000 * 200 * np.pi * 25, rel=1e-5)
    assert not cone.dashpots(1.0, cone.stiffness).any()


@pytest.mark.parametrize(("width", "wanted"), [(10, (5.88e9, 1.50e11)), (16, (1.00e10, 6.47e11))])
def test_layered_soil_at_small_strain(onshore, width, wanted):
    found = simcore.springs(onshore.replace({"foundation.width": width, "earthquake": None})).summary
    assert (found["sway_stiffness"], found["rocking_stiffness"]) == approx(wanted, rel=0.005)


def test_softened_springs_are_near_ishihara_and_takeis(onshore):
    found = simcore.springs(onshore, waves=3).summary
    assert (found["sway_stiffness"], found["rocking_stiffness"]) == approx((8.98e9, 5.82e11), rel=0.05)


def test_a_given_value_overrides_the_cone(onshore):
    found = simcore.springs(onshore.replace({"foundation.sway_damping": 5e7, "earthquake": None})).summary
    assert (found["sway_damping"], found["sway_stiffness"]) == (5e7, approx(1e10, rel=0.005))


@pytest.mark.parametrize("foundation", [{"type": "fixed"}, {"type": "sway-rocking", "mass": 1.5e6} | GIVEN])
def test_soil_under_any_base_carries_the_motion_to_the_surface(onshore, burst, foundation):
    case = onshore.replace({"foundation": foundation, "analysis.time_step": 0.002})
    surface = simcore.site(case, records=burst()).arrays["surface_acceleration"].values[0]
    direct = simcore.seismic(case.replace({"soil": None}), records=simcore.Record("surface", 0.01, surface))
    through = simcore.seismic(case, records=burst())
    assert through.reference["base_shear"].value == approx(direct.reference["base_shear"].value, rel=1e-9)
    assert "[soil] has no effect" in simcore.modes(case).warnings[0]


@pytest.mark.parametrize(
    "earthquake",
    [{"spectrum": "japan", "soil_type": 1}, {"spectrum": "eurocode8", "ground_type": "C", "ground_acceleration": 2}],
)
def test_a_surface_spectrum_is_not_amplified_twice(onshore, earthquake):
    for study in (simcore.seismic, simcore.site, simcore.springs):
        with pytest.raises(simcore.InputError, match="amplified twice"):
            study(onshore.replace({"earthquake": earthquake}))


def test_the_rsm_takes_the_site_amplification_and_keeps_it_when_saved(onshore, tmp_path):
    from simcore.formulas.seismic.catalogue import rsm_proposed

    result = simcore.seismic(onshore.replace({"foundation": {"type": "fixed"}}), waves=16)
    assert result.modes.site_amplification[1] > 1.5
    assert abs(result.formulas["rsm-median"]["base_shear"].error) < 0.15
    stored = simcore.load_result(result.save(tmp_path / "run.h5"))
    assert rsm_proposed(stored.case, stored.modes)["base_shear"] == result.formulas["rsm-median"]["base_shear"].value


def test_springs_need_soil_or_values(onshore):
    with pytest.raises(simcore.InputError, match=r"\[soil\] is missing"):
        simcore.modes(onshore.replace({"soil": None}))
    with pytest.raises(simcore.InputError, match="sway_stiffness is missing"):
        onshore.replace({"foundation.width": None})
