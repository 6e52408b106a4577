from itertools import combinations

import numpy as np
import pytest
from scipy.special import ndtri

import simcore
from simcore import published_pedestals
from simcore.formulas.seismic.catalogue import rsm_refit
from simcore.formulas.seismic.damping_correction import proposed_correction, refitted_correction
from simcore.formulas.seismic.rsm import modal_accelerations
from simcore.formulas.weather.gust_tables import gust_table
from simcore.formulas.weather.wind import non_gaussian
from simcore.loads.spectra import design_spectrum
from simcore.results.model import Data, Quantity
from simcore.simulation.model import parked_structure
from simcore.studies.basic.waves import DAMPING_RATIOS, PERIODS
from simcore.workflows.calibration import bands
from simcore.workflows.calibration.constants import mean_largest
from simcore.workflows.references import FAMILIES, Reference


def values(result, fit):
    return {name: found["value"] for name, found in result.summary["fits"][fit]["coefficients"].items()}


def spectra(factors):
    """Made-up spectra: the design spectrum under `factors` [wave, damping, period]."""
    case = simcore.load_case("onshore-2mw")
    sa = Data(design_spectrum(case.earthquake)(PERIODS, factors))
    arrays = {"periods": Data(PERIODS), "damping_ratios": Data(DAMPING_RATIOS), "sa": sa, "psa": sa}
    return simcore.Result("spectra", case, arrays=arrays)


@pytest.mark.filterwarnings("ignore:invalid value")  # Eq. 18, which is not used here, at γ < 0
def test_the_banding_recovers_the_exponents_that_made_the_spectra():
    # These quantiles lie where a normal variable has them at 15%, 50% and 85%, so the spectra are lognormal.
    levels = 0.5 + 0.35 * ndtri((np.arange(200) + 0.5) / 200) / ndtri(0.85)
    made = {"period_slope": -0.05, "quantile_slope": 0.5, "low_constant": 0.7}
    low = proposed_correction(PERIODS, np.minimum(DAMPING_RATIOS, 0.05)[:, None], levels[:, None, None], **made)
    result = simcore.calibrate("damping-correction", spectra(low * (1 + 0.01 * levels[:, None, None])), resamples=100)
    assert values(result, "eq-17") == pytest.approx(made, abs=0.015)


@pytest.mark.parametrize(("draw", "rejected"), [("lognormal", range(20)), ("uniform", range(130, 139))])
def test_the_lognormal_test_tells_distributions_apart(draw, rejected):
    result = spectra(np.ones((1, 1, 1)))
    shape = (300, len(DAMPING_RATIOS), len(PERIODS))
    scatter = getattr(np.random.default_rng(1), draw)(0.1, 0.3, shape)
    result.arrays["sa"] = Data(result.arrays["sa"].values * scatter)
    assert bands.plan([Reference("made up", result)]).summary["lognormal"]["rejected"] in rejected


def test_the_refit_recovers_the_coefficients_that_made_the_spectra():
    made = {"floor": 0.006, "low_constant": 0.4, "high_slope": 0.03}
    factors = refitted_correction(PERIODS, DAMPING_RATIOS[:, None], **made)
    result = simcore.calibrate("damping-refit", spectra(np.array([factors] * 8)), resamples=100)
    found = values(result, "low-damping") | values(result, "high-damping")
    assert found == pytest.approx(refitted_correction.__kwdefaults__ | made, rel=1e-5)


def test_the_shipped_refit_beats_the_published_correction_on_new_waves():
    result = simcore.calibrate("damping-refit", samples=24, seed=11, resamples=100)
    errors = result.summary["fits"]["low-damping"]["errors"]
    assert errors["start"]["rms"] < 0.05 < 0.12 < errors["published"]["rms"]


def test_the_overlap_spans_cqc_to_the_absolute_sum():
    case, modes = simcore.load_case("onshore-2mw"), simcore.modes("onshore-2mw").modes
    assert rsm_refit(case, modes, overlap=0.0) == pytest.approx(simcore.rsm(case, modes, refitted_correction))
    sa = modal_accelerations(case, modes, refitted_correction)
    absolute = np.abs(modes.responses["base_shear"][: len(sa)]) @ sa
    assert rsm_refit(case, modes, overlap=1.0)["base_shear"] == pytest.approx(absolute, rel=0.03)
    assert refitted_correction(PERIODS, 0.05) == pytest.approx(1.0)


def test_the_refit_warns_outside_its_range():
    changes = {"damping.ratios": [0.0002, 0.025], "earthquake.envelope.duration": 60.0}
    with pytest.warns(UserWarning, match="rsm-refit") as caught:
        rsm_refit(case := simcore.load_case("onshore-2mw", changes), simcore.modes(case).modes)
    assert len(caught) == 2


def test_the_expected_largest_of_six_is_the_mean_over_all_choices():
    sample = np.random.default_rng(0).random(13)
    assert mean_largest(sample) == pytest.approx(np.mean([max(six) for six in combinations(sample, 6)]))


def test_the_quantile_and_the_torsion_factor_make_the_formula_meet_the_time_histories(no_simulation):
    reference = simcore.seismic("onshore-500kw", waves=24, seed=11)
    no_simulation()
    level = values(simcore.calibrate("largest-of-six", reference, resamples=100), "rsm-design")["quantile"]
    loads = simcore.rsm(reference.case, reference.modes, lambda t, z: proposed_correction(t, z, level))
    ratios = [loads[name] / mean_largest(reference.reference[name].values) for name in ("base_shear", "base_moment")]
    assert np.prod(ratios) == pytest.approx(1, abs=0.03)
    factor = values(simcore.calibrate("torsion-factor", reference, resamples=100), "rsm-median")["torsion_factor"]
    assert factor == pytest.approx(1.1 / (1 + reference.formulas["rsm-median"]["torsion"].error))


@pytest.mark.filterwarnings("ignore:gust-table")
def test_the_storm_calibrations_recover_the_constants_that_made_the_references():
    references = []
    for member in list(FAMILIES["storm-family"]({}))[2:16:4]:
        case = member.case
        modes = parked_structure(case).modes
        made = non_gaussian(case, modes, skewness_constant=0.8) | gust_table(case, modes, stall_low_iii=3.0)
        references.append(simcore.Result("wind", case, {k: Quantity.single(v, "") for k, v in made.items()}, {}, modes))
    skewness = simcore.calibrate("skewness-constant", references, resamples=100)
    assert values(skewness, "non-gaussian") == pytest.approx({"skewness_constant": 0.8})
    table = simcore.calibrate("gust-factors", references, resamples=100)
    assert values(table, "gust-table") == pytest.approx(gust_table.__kwdefaults__ | {"stall_low_iii": 3.0})
    assert np.isfinite(table.tables["coefficients"]["fitted"]).sum() == 2


def test_nagaos_line_follows_from_the_normal_sum_and_the_fit_improves_on_it():
    cases = [simcore.load_case("genkai-sea", {"combination.correlation": rho}) for rho in (0.1, 0.4, 0.724)]
    result = simcore.calibrate("nagao-line", cases, samples=10_000, resamples=100)
    assert result.summary["derived_line"] == pytest.approx({"intercept": 2.904, "slope": 1.203}, abs=5e-4)
    errors = result.summary["fits"]["nagao"]["errors"]
    assert errors["start"]["highest"] == pytest.approx(0.080, abs=0.001)
    assert errors["fitted"]["rms"] < 0.01


def test_the_pedestal_constant_is_the_geometric_mean_that_the_table_needs():
    result = simcore.calibrate("pedestal-constant", resamples=100)
    ratios = [
        moment / simcore.pedestal(case, reference=False).formulas["sano-ishihara"]["moment_capacity"].value
        for case, moment in published_pedestals()
    ]
    assert values(result, "sano-ishihara")["coefficient"] == pytest.approx(0.48 * np.exp(np.log(ratios).mean()))
    # From a separate least-squares program.
    shapes = {"coefficient": 0.422, "edge_effect": 0.027, "radius_effect": 0.090}
    assert values(result, "sano-ishihara-shapes") == pytest.approx(shapes, abs=6e-4)
    assert result.summary["fits"]["sano-ishihara-radius"]["errors"]["held_out"]["rms"] == pytest.approx(0.124, abs=1e-3)
