"""Pull-out capacity of a pedestal: the solid model, the formula and the demand."""

from typing import TYPE_CHECKING, cast

from simcore.lazy import Lazy
from simcore.results.summaries import PedestalSummary
from simcore.studies.base import AERODYNAMICS, Measures, Study

if TYPE_CHECKING:
    from simcore.results.model import Result


def _measures(result: "Result") -> Measures:
    """The capacity and utilisation for a sweep. The default formula gives them if the solid model was not run."""
    utilisation = cast(PedestalSummary, result.summary).get("utilisation", {})
    return {
        "moment_capacity": (result.formulas["sano-ishihara"]["moment_capacity"].value, "N·m"),
        "utilisation": (utilisation.get("reference", utilisation.get("sano-ishihara")), ""),
    }


PEDESTAL = Study(
    "pedestal",
    Lazy("simcore.studies.pedestal.study:run"),
    Lazy("simcore.report.figures.pedestal:figures"),
    sources=lambda case: ["pedestal"],
    files=Lazy("simcore.io.paraview:paraview_files"),
    axes={
        r"nodes|(peak|final)_displacement": "node xyz",
        r"cells": "cell corner",
        r"steel|(peak|final)_crack_width": "cell",
        r"(peak|final)_(strain|stress)": "cell tensor_component",
        r"(peak|final)_crack_normal": "cell xyz",
    },
    table="pedestal",
    needs=("pedestal",),
    reads=("pedestal", "turbine", "tower", "substructure", "dampers"),
    skips=AERODYNAMICS,
    also_skips=Lazy("simcore.studies.unused:by_pedestal"),
    without_reference="The solid model was not run, so the capacities are those of sano-ishihara.",
    formulas=Lazy("simcore.formulas.pedestal:built_in"),
    formula_names=("sano-ishihara", "sano-ishihara-radius"),
    after_formulas=Lazy("simcore.studies.pedestal.study:add_utilisation"),
    governing_quantities=("utilisation", "moment_capacity"),
    lowest_governs=("moment_capacity",),
    measures=_measures,
    sweep_notes=("Capacities are mean estimates with no safety margin: apply your own factors.",),
)
