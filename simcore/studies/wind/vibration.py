"""random-vibration for storms: the linear model that it stands on, and what it adds to a result."""

import numpy as np

from simcore.case.model import Case
from simcore.dynamics.forces.wind_coupling import beam_stability, strip_levers
from simcore.formulas.base import Formula
from simcore.formulas.vibration.linear import profile_lines
from simcore.formulas.vibration.storm import OF_THE_MEAN, OF_THE_SCATTER, ParkedStructure, StormPeaks, storm_peaks
from simcore.formulas.weather.wind import built_in
from simcore.loads.storm import ALONG, HUB, storm_of, wind_of
from simcore.notices import collect_warnings, warn
from simcore.results.model import Result, Table
from simcore.results.modes import Modes
from simcore.simulation.model import parked_structure
from simcore.structure.system import System
from simcore.studies.base import VIBRATION
from simcore.studies.describe.vibration import (
    Known,
    add_estimates,
    design_formula,
    does_not_apply,
    has_thin_layers,
    warn_unchecked,
    yielding_support,
)

HIGHEST_INTENSITY = 0.3
DURATIONS = (300.0, 3600.0)  # s
_MANY_RECORDS = 400  # beside which a second set of thin layers costs little


def peaks_on(case: Case, system: System, *, profiles: bool = False) -> StormPeaks:
    storm = storm_of(case)
    levers = strip_levers(storm.strips, system)
    peaks = storm_peaks(ParkedStructure(system, levers.pushed, levers.moved), storm, profiles=profiles)
    outside, duration = [], wind_of(case).duration
    if (intensity := storm.sigma[ALONG, HUB] / storm.speed[HUB]) > HIGHEST_INTENSITY:
        outside.append(f"the turbulence intensity is {intensity:.0%}, above {HIGHEST_INTENSITY:.0%}")
    if not DURATIONS[0] <= duration <= DURATIONS[1]:
        outside.append(f"a record lasts {duration:g} s, not {DURATIONS[0]:g} to {DURATIONS[1]:g} s")
    if 2 / beam_stability(storm, system).decay_rate > duration:
        outside.append("the least damped mode takes over half a record to decay")
    warn_unchecked(outside)
    return peaks


def _system(case: Case) -> System:
    with collect_warnings():  # The study has given them.
        return parked_structure(case).system


KNOWN = Known(lambda case: peaks_on(case, _system(case)), OF_THE_MEAN | OF_THE_SCATTER)


def random_vibration(case: Case, modes: Modes, **coefficients: float) -> dict[str, float]:
    """Mean peaks R = ∫ P(peak > b) db in N, N·m or m: along the wind, across it and as resultants.

    P is that of clumped peaks, from the spectra of the strips' forces through both planes, with the tails that the
    forces' quadratic and higher terms give. `StormPeaks.at` holds the coefficients.
    Source: derived for simcore.
    Range: a linear parked turbine at any yaw at which it does not gallop, with a turbulence intensity up to 30%.
    """
    return KNOWN.values(case, modes, None, **coefficients)


def random_vibration_design(case: Case, modes: Modes, **coefficients: float) -> dict[str, float]:
    """The peak R in N, N·m or m with P(peak < R) = `wind.quantile`, for the P of `random_vibration`.

    Source: derived for simcore.
    Range: that of `random_vibration`, and quantiles of 5 to 95%.
    """
    return KNOWN.values(case, modes, wind_of(case).quantile, **coefficients)


def _own_formulas(case: Case) -> list[Formula]:
    level, about = wind_of(case).quantile, "Random vibration of both planes, with non-Gaussian tails, for the mean."
    return [
        Formula(VIBRATION, random_vibration, about, None, OF_THE_MEAN),
        design_formula(random_vibration_design, level, OF_THE_SCATTER),
    ]


def formulas(case: Case) -> list[Formula]:
    """Every built-in formula that applies."""
    return built_in(case) + ([] if yielding_support(case) else _own_formulas(case))


def add_quantities(result: Result) -> bool:
    if VIBRATION not in result.formulas and not storm_of(result.case).turbine.yaw_inertia:
        result.notes.append(f"Without turbine.yaw_inertia, the torsion of {VIBRATION} can be 10% low.")
    return add_estimates(result, _own_formulas(result.case), KNOWN)


def add_by_default(result: Result) -> None:
    """The quantities without the profiles, where they add under a tenth to the command."""
    case = result.case
    if VIBRATION in result.formulas or not result.formulas:
        return
    if reason := yielding_support(case):
        result.notes.append(does_not_apply(reason))
    elif has_thin_layers(case) and wind_of(case).samples < _MANY_RECORDS:
        result.notes.append(f"{VIBRATION} needs thin layers of its own. For it, add --formula {VIBRATION}.")
    else:
        add_quantities(result)


def add_on_request(result: Result) -> None:
    """The quantities, and the peaks along the height, for the governing condition."""
    case = result.case
    if reason := yielding_support(case):
        warn(does_not_apply(reason))
        return
    if result.summary["governing"] is None or not add_quantities(result):
        return
    system = _system(case)
    peaks, elevation = peaks_on(case, system, profiles=True), system.chain.elevation
    columns = {"elevation": np.asarray(elevation)}
    for formula, suffix in zip(_own_formulas(case), ("", "_design"), strict=True):
        columns |= {name + suffix: line for name, line in profile_lines(peaks.at(formula.quantile), elevation).items()}
    units = {name: "N" if "shear" in name else "N·m" for name in columns} | {"elevation": "m"}
    note = f"Each section's own mean peak; the design columns hold the {100 * wind_of(case).quantile:g}% quantile."
    result.tables["vibration_heights"] = Table(f"Peaks along the height by {VIBRATION}", columns, units, note)
