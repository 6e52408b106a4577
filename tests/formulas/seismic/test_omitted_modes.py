import re
from dataclasses import replace

import numpy as np
import pytest
from towers import uniform

import simcore
from simcore.formulas.seismic.catalogue import rsm_proposed, warn_outside_range
from simcore.formulas.seismic.omitted_modes import omitted_share
from simcore.notices import Unsafe, collect_warnings

HEAVY_FOOTING = {
    "foundation": {
        "type": "sway-rocking",
        "mass": 4e6,
        "sway_stiffness": 4e8,
        "sway_damping": 8e6,
        "rocking_stiffness": 3e11,
        "rocking_damping": 1e8,
    }
}
HIGH_DAMPING = {"damping.ratios": (0.15, 0.25)}
BOTH = {"earthquake.direction": "both"}


def omission_warnings(case, modes):
    with collect_warnings() as warnings:
        warn_outside_range(case, modes)
    return [warning for warning in warnings if "omits" in warning]


def first_modes(modes, count):
    names = ("periods", "damping_ratios", "effective_mass_ratios")
    responses = {name: values[:count] for name, values in modes.responses.items()}
    return replace(modes, responses=responses, **{name: getattr(modes, name)[:count] for name in names})


@pytest.mark.parametrize("changes", [HEAVY_FOOTING, HIGH_DAMPING, HEAVY_FOOTING | BOTH, HIGH_DAMPING | BOTH])
def test_the_warning_names_an_effective_mass_that_mends_it(changes):
    case = simcore.load_case("nrel-5mw").replace(changes)
    modes = simcore.modes(case).modes
    (warning,) = omission_warnings(case, modes)
    assert isinstance(warning, Unsafe)
    shares = omitted_share(case, modes)
    assert f"{max(share for name, share in shares.items() if name != 'acceleration'):.1%}" in warning
    mended = case.replace({"earthquake.effective_mass": float(re.search(r"effective_mass = ([\d.]+)", warning)[1])})
    assert not omission_warnings(mended, modes)
    for name, load in rsm_proposed(case, modes).items():
        assert rsm_proposed(mended, modes)[name] == pytest.approx(load * (1 + shares[name]), rel=0.02)


def test_a_heavy_footing_leaves_the_shear_14_percent_low():
    case = simcore.load_case("nrel-5mw").replace(HEAVY_FOOTING)
    result = simcore.seismic(case, waves=1)
    shares = omitted_share(case, result.modes)
    assert 1 / (1 + shares["base_shear"]) - 1 == pytest.approx(-0.14, abs=0.005)
    assert shares["moment"] > 0.3 > shares["base_moment"]
    assert any("omits" in warning and "moment at" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", ["onshore-500kw", "onshore-2mw", "nrel-5mw", "iea-15mw", "monopile-3mw"])
def test_the_bundled_turbines_keep_enough_modes(name):
    case = simcore.load_case(name)
    assert not omission_warnings(case, simcore.modes(case).modes)


def test_the_missing_mass_of_a_rigid_footing_takes_the_ground_acceleration():
    stiff = {"sway_stiffness": 1e15, "rocking_stiffness": 1e15, "mass": 1e6}
    case = uniform({"foundation": HEAVY_FOOTING["foundation"] | stiff, "tower.density": 1e-3})
    modes = first_modes(simcore.modes(case).modes, 1)
    sway = rsm_proposed(case, modes)["footing_shear"]
    shares = omitted_share(case, modes)
    assert shares["footing_shear"] == pytest.approx(np.hypot(sway, 1e6 * 3.2 * 1.5) / sway - 1, rel=1e-4)
    assert shares["base_shear"] == pytest.approx(0, abs=1e-6)
    (warning,) = omission_warnings(case, modes)
    assert "footing shear" in warning and "No earthquake.effective_mass mends" in warning


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {
            "tower.elevation": (10.0, 60.0),
            "substructure": uniform().tower.model_copy(update={"elevation": (0.0, 10.0)}),
        },
    ],
)
def test_the_missing_mass_is_the_sum_of_the_modes_left_out(changes):
    from simcore.formulas.seismic.omitted_modes import _missing_mass_response

    modes = simcore.modes(uniform(changes | {"tower.element": "euler"}), count=80).modes
    static = _missing_mass_response(first_modes(modes, 2))
    for name in [name for name in modes.responses if "shear" in name or "moment" in name]:
        left_out = modes.responses[name][2:].sum(axis=0)
        assert static[name] == pytest.approx(left_out, abs=1e-3 * np.abs(left_out).max())


def test_a_local_mode_with_little_mass_is_missed_by_the_effective_mass():
    case = uniform()
    modes = simcore.modes(case).modes
    kept = modes.count_to_reach(0.85)
    stroke = np.zeros((len(modes.periods), 2, 2))
    stroke[0, 0, 0], stroke[kept, 1, 1] = 1.0, 100.0
    modes = replace(modes, responses=modes.responses | {"damper_stroke": stroke})
    every = rsm_proposed(case.replace({"earthquake.effective_mass": 0.999999}), modes)["damper_stroke"]
    assert omitted_share(case, modes)["damper_stroke"] == pytest.approx(
        every / rsm_proposed(case, modes)["damper_stroke"] - 1
    )
    assert "damper stroke" in omission_warnings(case, modes)[0]
