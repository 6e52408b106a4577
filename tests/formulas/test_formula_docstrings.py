"""Every formula states its equation, units, source and range."""

import inspect
import re

import pytest

import simcore
from simcore.formulas.seismic import damping_correction
from simcore.formulas.seismic.omitted_modes import omitted_share
from simcore.formulas.seismic.rsm import cqc_correlation
from simcore.formulas.weather import peak_factors
from simcore.loads import morison, spectra, wind_profile
from simcore.soil import cone, winkler
from simcore.studies.catalogue import STUDIES, studies_with

CASES = {
    "seismic": (
        "onshore-2mw",
        {
            "earthquake": {"spectrum": "eurocode8", "ground_type": "B", "ground_acceleration": 2.0},
            "operation": {"wind_speed": 10.0, "rpm": 15.0},
        },
    ),
    "wind": ("stall-400kw", {"wind.fatigue_slope": 4}),
    "sea": ("iea-15mw", {}),
    "operate": ("nrel-5mw", {}),
    "combine": ("genkai-sea", {}),
    "pedestal": ("pedestal-2mw", {}),
}
CLOSED_FORMS = [
    *(
        function
        for module in (damping_correction, peak_factors)
        for function in vars(module).values()
        if inspect.isfunction(function)
    ),
    *(simcore.rsm, cqc_correlation, omitted_share, spectra.JapaneseSpectrum, spectra.EurocodeSpectrum),
    *(morison.pile_load, wind_profile.wind_at, cone.Cone, winkler.francis_stiffness, winkler.simplified_dashpot),
]


def lacking(function):
    text = inspect.getdoc(function) or ""
    statement = text.partition("Source:")[0] + text.partition("Returns:")[2]
    parts = {
        "equation": " = " in statement,
        "units": re.search(r"\bin (N|m|Hz|the unit of)\b|dimensionless|fraction", statement),
        "source": re.search(r"^Source: \S.{10}", text, re.MULTILINE),
        "range": re.search(r"^Range: \S.{5}", text, re.MULTILINE),
    }
    return [part for part, present in parts.items() if not present]


@pytest.mark.parametrize("study", studies_with("formulas"))
def test_every_built_in_formula_is_documented(study):
    name, changes = CASES[study]
    formulas = STUDIES[study].formulas(simcore.load_case(name).replace(changes))
    assert {formula.name: lacking(formula.function) for formula in formulas} == {
        name: [] for name in STUDIES[study].formula_names
    }


@pytest.mark.parametrize("function", CLOSED_FORMS, ids=lambda function: function.__name__)
def test_the_closed_forms_behind_them_are_documented(function):
    assert lacking(function) == []


@pytest.mark.parametrize("function", [simcore.rsm, simcore.design_spectrum])
def test_the_public_formulas_document_their_parameters(function):
    for parameter in inspect.signature(function).parameters:
        assert re.search(rf"^ +{parameter}: \S", inspect.getdoc(function), re.MULTILINE)
