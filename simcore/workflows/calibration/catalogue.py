"""The built-in calibrations."""

from collections.abc import Callable
from dataclasses import dataclass

from simcore.workflows.calibration import bands, constants, refit
from simcore.workflows.calibration.result import Plan

_PAPER_TURBINES = ("onshore-500kw", "onshore-2mw")


@dataclass(frozen=True)
class Calibration:
    about: str
    study: str
    plan: Callable[..., Plan]  # of the references, and of a quantile if it takes one
    references: tuple[str, ...]  # where the user gives none
    samples: int | None = None  # for those
    takes_quantile: bool = False


CALIBRATIONS = {
    "damping-correction": Calibration(
        "Exponents of Ishihara and Takei's Eqs. 17 and 18", "spectra", bands.plan, ("onshore-2mw",), 200
    ),
    "damping-refit": Calibration("Coefficients of rsm-refit", "spectra", refit.plan, ("onshore-2mw",), 2000),
    "largest-of-six": Calibration(
        "Quantile that matches the largest of six waves", "seismic", constants.largest_of_six, _PAPER_TURBINES, 200
    ),
    "torsion-factor": Calibration("Factor on the torsion", "seismic", constants.torsion_factor, _PAPER_TURBINES, 200),
    "skewness-constant": Calibration(
        "Constant in the skewness", "wind", constants.skewness_constant, ("storm-family",)
    ),
    "gust-factors": Calibration(
        "Table of gust factors", "wind", constants.gust_factors, ("storm-family",), takes_quantile=True
    ),
    "nagao-line": Calibration("Nagao's line", "combine", constants.nagao_line, ("nagao-cases",), takes_quantile=True),
    "pedestal-constant": Calibration(
        "Pedestal constant and shape factors",
        "pedestal",
        constants.pedestal_constant,
        ("published-pedestals",),
        takes_quantile=True,
    ),
}
