from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import solve_continuous_lyapunov
from towers import HEIGHT, noise, uniform

import simcore
from simcore.formulas.seismic.catalogue import rsm_proposed, rsm_refit
from simcore.formulas.seismic.damping_correction import en1998_correction, eurocode_correction, proposed_correction
from simcore.formulas.seismic.rsm import cqc_correlation
from simcore.loads.spectra import JapaneseSpectrum


def test_corrections_at_worked_points():
    assert (eurocode_correction(0.005), en1998_correction(0.005)) == pytest.approx((1.6733, 1.3484), rel=1e-4)
    assert proposed_correction([2, 2, 0.055], [0.005, 0.05, 0.12]) == pytest.approx([2.0772, 1, 0.8226], rel=1e-4)


def test_cqc_is_the_correlation_under_white_noise():
    periods, damping = np.array([1.0, 0.85]), np.array([0.02, 0.08])

    def covariance(j, k):
        def gain(w, i):
            return 1 / ((2 * np.pi / periods[i]) ** 2 - w**2 + 4j * np.pi * damping[i] * w / periods[i])

        return quad(lambda w: (gain(w, j) * gain(w, k).conj()).real, 0, 300, points=2 * np.pi / periods, limit=500)[0]

    exact = covariance(0, 1) / np.sqrt(covariance(0, 0) * covariance(1, 1))
    assert cqc_correlation(periods, damping) == pytest.approx(np.array([[1, exact], [exact, 1]]), rel=1e-4)


def test_a_single_mass_takes_its_spectral_acceleration():
    result = simcore.seismic(uniform({"tower.density": 1e-3, "earthquake.quantile": 0.7}), waves=4)
    period = result.modes.periods[0]
    for name, quantile in (("rsm-median", 0.5), ("rsm-design", 0.7)):
        sa = JapaneseSpectrum(1)(period, 2.8 ** (-0.07 * period + 0.7 * quantile + 0.5))
        found = {key: estimate.value for key, estimate in result.formulas[name].items()}
        wanted = {
            "base_shear": 6e4 * sa,
            "base_moment": 6e4 * sa * HEIGHT,
            "top_displacement": sa * (period / 2 / np.pi) ** 2,
        }
        assert {key: found[key] for key in wanted} == pytest.approx(wanted, rel=1e-4)
    design, peaks = result.formulas["rsm-design"]["base_moment"], result.reference["base_moment"].values
    assert design.error == pytest.approx(design.value / np.quantile(peaks, 0.7) - 1)


@pytest.mark.parametrize("name", ["onshore-500kw", "onshore-2mw"])
def test_the_papers_finding_over_200_waves(name):
    result = simcore.seismic(name, waves=200)
    assert -0.33 < result.formulas["rsm-eurocode"]["base_moment"].error < -0.12
    assert abs(result.formulas["rsm-median"]["base_moment"].error) < 0.12
    median, turbine = result.formulas["rsm-median"], result.case.turbine
    assert median["torsion"].value == pytest.approx(
        1.1 * turbine.mass * turbine.eccentricity * median["nacelle_acceleration"].value
    )
    assert result.summary["torsion_factor"] == pytest.approx(1.1, abs=0.1)
    assert result.ok


def test_warnings_outside_the_formulas_range():
    slow = simcore.seismic(uniform({"turbine.mass": 9e5}), waves=1, records=noise())
    assert any("outside 0.05–5 s" in warning for warning in slow.warnings)
    assert any("do not match the design spectrum" in warning for warning in slow.warnings)
    assert all("would lift" in warning for warning in simcore.seismic("onshore-2mw", waves=1).warnings)


def test_two_directions_take_independent_waves_and_combine_by_srss():
    result = simcore.seismic(uniform({"earthquake.direction": "both", "earthquake.second_component": 0.5}), waves=2)
    moments = {
        name: result.formulas["rsm-median"][f"base_moment{name}"].value for name in ("", "_fore_aft", "_side_to_side")
    }
    assert moments["_side_to_side"] == pytest.approx(moments["_fore_aft"] / 2)
    assert moments[""] == pytest.approx(moments["_fore_aft"] * np.sqrt(1.25))
    along, across = (result.reference[f"base_moment_{way}"].values for way in ("fore_aft", "side_to_side"))
    assert not np.allclose(across, along / 2, rtol=0.01)


def test_the_torsion_formula_is_called_unsafe_for_a_rotor_with_yaw_inertia():
    result = simcore.seismic(uniform({"turbine.eccentricity": 0.5, "turbine.yaw_inertia": 2e7}), waves=2)
    assert result.formulas["rsm-median"]["torsion"].error < -0.2
    assert any("torsion is unsafe" in warning for warning in result.warnings)


def close_modes(count, seed=0):
    """Made-up modes within 15% of 0.4 s, on the spectrum's plateau, with a response at 3 places in 2 components."""
    random = np.random.default_rng(seed)
    return replace(
        simcore.modes(uniform()).modes,
        periods=np.linspace(0.46, 0.34, count),
        damping_ratios=random.uniform(0.02, 0.08, count),
        effective_mass_ratios=np.full(count, 0.85 / (count - 0.5)),
        responses={"base_moment": np.ones(count), "blade_root_moment": random.normal(size=(count, 3, 2))},
    )


@pytest.mark.parametrize("count", [3, 80])
def test_close_modes_combine_as_under_white_noise(count):
    """The reference is the stationary covariance of the modal oscillators, from the Lyapunov equation."""
    modes = close_modes(count)
    omega, none = np.diag(2 * np.pi / modes.periods), np.zeros((count, count))
    system = np.block([[none, np.eye(count)], [-(omega**2), -2 * modes.damping_ratios * omega]])
    load = np.repeat([0.0, 1.0], count)
    covariance = solve_continuous_lyapunov(system, -np.outer(load, load))[:count, :count]
    # This correction makes each mode's Sa its own RMS acceleration; the plateau is 3.2 × 1.5 × 2.5 m/s².
    accelerations = omega**2 @ covariance @ omega**2
    loads = simcore.rsm(uniform(), modes, lambda periods, damping: np.sqrt(np.diag(accelerations)) / 12)
    blades = modes.responses["blade_root_moment"]
    variances = np.einsum("jpc,jl,lpc->p", blades, accelerations, blades)
    assert loads == pytest.approx(
        {"base_moment": accelerations.sum() ** 0.5, "blade_root_moment": variances.max() ** 0.5}
    )
    assert loads["base_moment"] > 1.1 * np.trace(accelerations) ** 0.5  # SRSS would fail this test.


@pytest.mark.parametrize("formula", [rsm_proposed, rsm_refit])
def test_a_response_at_several_places_gives_its_largest_resultant(formula):
    case = uniform({"earthquake.direction": "both", "earthquake.second_component": 0.5})
    planes = close_modes(80, 1), close_modes(70, 2)

    def alone(plane, place, component):
        response = plane.responses["blade_root_moment"][:, place, component]
        return formula(case, replace(plane, responses={"base_moment": response}))["base_moment"]

    peaks = np.array([[[alone(plane, p, c) for c in range(2)] for p in range(3)] for plane in planes])
    first, second = (replace(p, responses=p.responses | {"base_shear": p.responses["base_moment"]}) for p in planes)
    first.responses["damper_stroke"] = first.responses["blade_root_moment"]  # This damper acts in one plane only.
    loads = formula(case, replace(first, other_plane=second))
    assert loads["damper_stroke"] == pytest.approx(np.linalg.norm(peaks[0], axis=1).max())
    assert loads["blade_root_moment"] == pytest.approx(np.sqrt(np.sum(peaks[0] ** 2 + peaks[1] ** 2 / 4, axis=1)).max())
