"""What a reader must know about a sea run: what acted, what was left out, and where the result is unsure."""

import numpy as np

from simcore.arrays import GRAVITY
from simcore.case.loads.fatigue import DAMAGE_KEYS
from simcore.case.loads.sea import DIFFRACTION
from simcore.case.model import Case
from simcore.formulas.weather.sea import outside_spectral_range
from simcore.loads.sea_state import sea_of, with_storm_duration
from simcore.loads.storm import ALONG, HUB, storm_of
from simcore.notices import Idle, warn
from simcore.results.model import Result
from simcore.simulation.ensemble import Simulation
from simcore.simulation.fatigue import turbulence_note
from simcore.simulation.loads.sea import SeaSource
from simcore.simulation.rotor import controlled_note


def warn_of_idle_keys(case: Case) -> None:
    sea, wind = sea_of(case), case.wind
    asks_for_records = (sea.samples or 1) > 1 or (sea.duration and not sea.scatter)
    if asks_for_records and case.is_one_sea_period:
        warn(Idle("sea.samples and duration have no effect: given components make one repeat period."))
    if sea.current_heading_degrees is not None and not sea.current:
        warn(Idle("sea.current_heading_degrees has no effect without sea.current."))
    if sea.scatter is None and (unused := [key for key in DAMAGE_KEYS if key in sea.fatigue.model_fields_set]):
        warn(Idle(f"sea.fatigue.{unused[0]} has no effect without a table of sea states. Add [sea.scatter]."))
    if sea.scatter and sea.gamma and sea.significant_height and not sea.scatter.gamma:
        warn(Idle("sea.gamma does not hold for sea.scatter, whose gammas follow from Hs and Tp. Give it a gamma list."))
    if wind is None:
        return
    if case.operation is not None:
        acts = "acts only in the sea states of sea.scatter" if sea.scatter else "is left out"
        warn(f"The storm of [wind] parks the rotor, so [operation] {acts}. For the running rotor, add --no-wind.")
    if wind.sweep_yaw_degrees or wind.sweep_terrains:
        warn(Idle("The sweeps of [wind] are not run with a sea. Use `simcore sweep` over wind.yaw_degrees."))
    if "duration" in wind.model_fields_set and sea.duration not in (None, wind.duration):
        warn(Idle(f"wind.duration has no effect: the storm lasts as long as sea.duration, {sea.duration:g} s."))
    if wind.lead_in or "samples" in wind.model_fields_set:
        warn(Idle("wind.samples and wind.lead_in are for `simcore wind`. Here, set sea.samples and sea.lead_in."))


def warn_of_results(result: Result, simulation: Simulation) -> None:
    chain = simulation.structure.system.chain
    if not simulation.source(SeaSource).state.is_random:
        result.notes.append("For given components, the spectral and fatigue formulas are linear and only a guide.")
    elif outside := outside_spectral_range(result.case, simulation.structure.linearised.modes):
        warn(f"The spectral formula is outside its range: {'; '.join(outside)}. Use the reference.")
    if simulation.condition.rotor == "controlled":
        result.notes.append(controlled_note(simulation.case))
    elif overhang := abs(chain.top.mass * GRAVITY * chain.top.eccentricity):
        result.notes.append(
            f"The moments leave out the static {overhang / 1e6:.3g} MN·m of the eccentric rotor and nacelle, which is "
            f"{overhang / result.reference['seabed_moment'].value:.0%} of the peak at the seabed. Add it for design."
        )


def notes_on(simulation: Simulation, records: int) -> list[str]:
    state, repeats = simulation.source(SeaSource).state, simulation.pace.repeats
    sea, storm = state.sea, storm_of(with_storm_duration(simulation.case)) if simulation.case.wind else None
    if state.is_random:
        spectrum = "Pierson-Moskowitz" if state.gamma == 1 else f"JONSWAP, γ = {state.gamma:.3g}"
        waves = f"Hs = {state.significant_height:g} m and Tp = {state.peak_period:g} s ({spectrum})"
        if sea.significant_height is None:
            waves += ", the highest sea state of sea.scatter"
    else:
        waves = f"{len(state.harmonics)} given components" if len(state.harmonics) > 1 else "1 given component"
    along, across = state.current
    flows_to = state.heading_degrees + np.degrees(np.arctan2(across, along))
    current = f"a current of {abs(sea.current):g} m/s towards {flows_to % 360:.4g}°" if sea.current else "no current"
    inertia = "MacCamy-Fuchs inertia" if sea.inertia == DIFFRACTION else f"Cm = {sea.inertia:g}"
    span = f"the means of {records} records of {state.duration:g} s" if records > 1 else f"over {state.duration:g} s"
    notes = [
        f"Sea: {waves} in {state.depth:g} m of water, towards {state.heading_degrees:g}°, with {current}; {inertia} "
        f"and Cd = {sea.drag:g}.",
        f"Peaks are resultants, {span}{' of the steady state' if repeats else ''}, without safety factors. Means, "
        "standard deviations and equivalent ranges are along the waves. The waves are linear and do not break.",
    ]
    if state.is_random and state.duration < 3600:
        notes.append(
            "A sea state lasts for hours, and its peak grows with time: for three hours, set sea.duration = 10800."
        )
    if storm is not None:
        misalignment = (state.heading_degrees - storm.yaw_degrees + 180) % 360 - 180
        notes.append(
            f"Storm: {storm.speed[HUB]:.1f} m/s at the hub with {storm.sigma[ALONG, HUB] / storm.speed[HUB]:.1%} "
            f"turbulence, parked at a yaw of {storm.yaw_degrees:g}°, {abs(misalignment):g}° from the waves. "
            "--no-wind leaves it out."
        )
    cycles = sea.fatigue.equivalent_cycles or state.duration
    closed = ", with the cycles closed over the repeat period" if repeats else ""
    notes.append(
        f"Equivalent ranges are for m = {sea.fatigue.slope:g} and {cycles:g} cycles{closed}. "
        f"{turbulence_note(simulation.case)}"
    )
    return notes
