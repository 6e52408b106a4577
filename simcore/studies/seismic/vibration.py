"""random-vibration for earthquakes: the linear model that it stands on, where it applies, and what it adds."""

from dataclasses import replace

import numpy as np

from simcore.case.model import Case, needed
from simcore.formulas.base import Formula
from simcore.formulas.seismic.catalogue import built_in
from simcore.formulas.vibration.earthquake import EarthquakePeaks, ShakenStructure, Site, earthquake_peaks
from simcore.formulas.vibration.envelope import effective_duration, has_random_phases
from simcore.formulas.vibration.ground import ground_spectrum, softened_soil
from simcore.formulas.vibration.linear import profile_lines
from simcore.formulas.vibration.matched import OF_THE_MEAN, OF_THE_SCATTER
from simcore.notices import Unsafe, collect_warnings, warn
from simcore.results.model import Result, Table
from simcore.results.modes import Modes
from simcore.results.quantities import unit_of
from simcore.simulation.attachments import steady_forces
from simcore.simulation.builder import COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.conditions import rotor_state
from simcore.simulation.ground import STRAIN_LIMIT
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
from simcore.studies.seismic.profiles import with_stresses

DURATIONS = (20.0, 100.0)  # s
PERIODS = (0.2, 10.0)  # s, of the first mode
DAMPING = (0.001, 0.2)  # of the first mode
FEWEST_CYCLES = 3.5  # of the first mode, in the effective duration
LARGEST_MISFIT = 0.1
_MANY_SOILS = 20  # waves, each with thin layers of its own, beside which one more costs little


def obstacle(case: Case) -> str | None:
    """Why the formula does not apply, if it does not."""
    earthquake = needed(case.earthquake, "[earthquake]")
    reasons = {
        "given records follow no design spectrum": bool(earthquake.records),
        "force histories act": bool(case.forces),
        "there are no matched waves": not earthquake.wave_count,
        "observed phases follow no envelope": not has_random_phases(earthquake),
        "the storm acts with the earthquake": earthquake.with_wind,
        "the sea acts with the earthquake": earthquake.with_sea,
        "a controlled rotor is not linear": rotor_state(case) == "controlled",
        "large displacements are not linear": case.analysis.geometry == "large-displacement",
    }
    return next((reason for reason, holds in reasons.items() if holds), yielding_support(case))


def model_of(builder: ModelBuilder) -> SupportedModel:
    """On the soil at the mean strains that random vibration gives, so that nothing comes from a time history."""
    earthquake, column = needed(builder.case.earthquake, "[earthquake]"), None
    if builder.profile is not None:
        scales = (1.0, earthquake.second_component)[: earthquake.components]
        column, strain = softened_soil(builder.profile, ground_spectrum(earthquake), scales)
        if strain > STRAIN_LIMIT:
            warn(Unsafe(f"By {VIBRATION} the soil's strain reaches {strain:.2%}. Beyond 1% the soil is not linear."))
    if builder.model == COUPLED:
        warn(Unsafe(f'{VIBRATION} takes the horizontal, shear and rotational springs in place of "{COUPLED}".'))
    model = "thin-layer+shear+rotation" if builder.model == COUPLED else builder.model
    return builder.supported_models(column, (model,))[0]


def peaks_on(builder: ModelBuilder, model: SupportedModel, *, profiles: bool = False) -> EarthquakePeaks:
    case, system = builder.case, model.system
    site = None if model.column is None else Site(model.column, builder.within, builder.driven_depths, model.springs)
    steady = None if case.operation is None else steady_forces(system)
    structure = ShakenStructure(system, builder.directions, site, steady)
    return earthquake_peaks(structure, needed(case.earthquake, "[earthquake]"), profiles=profiles)


def _builder(case: Case) -> ModelBuilder:
    with collect_warnings():  # The study has given them.
        return ModelBuilder(case, case.shaking_directions)


def _peaks(case: Case) -> EarthquakePeaks:
    builder = _builder(case)
    return peaks_on(builder, model_of(builder))


KNOWN = Known(_peaks, OF_THE_MEAN | OF_THE_SCATTER)


def random_vibration(case: Case, modes: Modes, **coefficients: float) -> dict[str, float]:
    """Mean peaks R = ∫ P(peak > b) db in N, N·m, m or m/s², with the steady load of a running rotor.

    P is that of a Gaussian response with clumped peaks, from the evolutionary spectrum through all complex modes.
    `ShakenPeak.matched` corrects it for the matching of the waves.
    Source: derived for simcore, after Priestley's evolutionary spectra, which are cited from memory.
    Range: a linear structure with a first period of 0.2–10 s and damping of 0.1–20%, under random-phase waves with an
    effective duration of 20–100 s that is at least 3.5 first periods.
    """
    _warn_outside_range(case, modes)
    return KNOWN.values(case, modes, None, **coefficients)


def random_vibration_design(case: Case, modes: Modes, **coefficients: float) -> dict[str, float]:
    """The peak R in N, N·m, m or m/s² with P(peak < R) = `earthquake.quantile`, about the mean of `random_vibration`.

    Source: derived for simcore; `ShakenPeak.matched` gives the distribution.
    Range: that of `random_vibration`, and quantiles of 5 to 95%.
    """
    _warn_outside_range(case, modes)
    return KNOWN.values(case, modes, needed(case.earthquake, "[earthquake]").quantile, **coefficients)


def _warn_outside_range(case: Case, modes: Modes) -> None:
    earthquake, outside = needed(case.earthquake, "[earthquake]"), []
    if not DURATIONS[0] <= (duration := effective_duration(earthquake.envelope)) <= DURATIONS[1]:
        outside.append(f"the effective duration is {duration:.3g} s, not {DURATIONS[0]:g} to {DURATIONS[1]:g} s")
    period, damping = modes.periods[modes.first_bending], modes.damping_ratios[modes.first_bending]
    if not PERIODS[0] <= period <= PERIODS[1]:
        outside.append(f"the first period is {period:.3g} s, not {PERIODS[0]:g} to {PERIODS[1]:g} s")
    elif duration < FEWEST_CYCLES * period:
        outside.append(f"the shaking lasts only {duration / period:.2g} first periods, not {FEWEST_CYCLES:g} or more")
    if not 0.95 * DAMPING[0] <= damping <= 1.05 * DAMPING[1]:
        outside.append(f"the first mode's damping is {damping:.2%}, not {DAMPING[0]:.1%} to {DAMPING[1]:.0%}")
    if (misfit := ground_spectrum(earthquake).misfit) > LARGEST_MISFIT:
        outside.append(f"the spectrum is so jagged or steep that it is followed only within {misfit:.0%}")
    if 4 * len(earthquake.phases) > earthquake.wave_count * earthquake.components:
        outside.append("over a quarter of the phases are observed ones")
    warn_unchecked(outside)


def _own_formulas(case: Case) -> list[Formula]:
    level = needed(case.earthquake, "[earthquake]").quantile
    return [
        Formula(VIBRATION, random_vibration, "Random vibration of all complex modes, for the mean.", None, OF_THE_MEAN),
        design_formula(random_vibration_design, level, OF_THE_SCATTER),
    ]


def formulas(case: Case) -> list[Formula]:
    """Every built-in formula that applies."""
    return built_in(case) + ([] if obstacle(case) else _own_formulas(case))


def add_quantities(result: Result) -> bool:
    return add_estimates(result, _own_formulas(result.case), KNOWN)


def add_by_default(result: Result) -> None:
    """The quantities without the profiles, where they add under a tenth to the command."""
    case, earthquake = result.case, needed(result.case.earthquake, "[earthquake]")
    if VIBRATION in result.formulas or not earthquake.wave_count:
        return
    has_many_soils = case.soil is not None and case.soil.softens and case.soil.properties == "each-wave"
    if reason := obstacle(case):
        result.notes.append(does_not_apply(reason))
    elif has_thin_layers(case) and not (has_many_soils and earthquake.wave_count >= _MANY_SOILS):
        result.notes.append(f"{VIBRATION} needs thin layers of its own. For it, add --formula {VIBRATION}.")
    else:
        add_quantities(result)


def add_on_request(result: Result) -> None:
    """The quantities, and a line for the mean and for the quantile in each profile."""
    case = result.case
    if reason := obstacle(case):
        warn(does_not_apply(reason))
        return
    if not add_quantities(result):
        return
    builder = _builder(case)
    peaks, chain = peaks_on(builder, model_of(builder), profiles=True), builder.chain
    for formula in _own_formulas(case):
        lines = profile_lines(peaks.at(formula.quantile), chain.elevation)
        if case.operation is None or len(builder.loaded) == 2:  # else the stresses need the other plane's steady load
            lines = with_stresses(chain, lines, dict.fromkeys(builder.loaded, lines["moment"]))
        for name, values in lines.items():
            title = f"Peak {name.replace('_', ' ')} along the height"
            table = result.tables.get(f"profile_{name}") or Table(
                title, {"elevation": chain.elevation}, {"elevation": "m"}
            )
            columns, units = {formula.name: np.asarray(values)}, {formula.name: unit_of(name)}
            result.tables[f"profile_{name}"] = replace(
                table, columns=table.columns | columns, units=table.units | units
            )
