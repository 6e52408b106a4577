"""The soil under a case's earthquake: each motion's site response, and what the ensemble has in common."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.notices import Unsafe, warn
from simcore.results.model import Data, Result, Table
from simcore.runtime.threads import thread_map
from simcore.simulation.motions import Motion, has_motions, make_motion, motion_count
from simcore.soil.column import Column
from simcore.soil.liquefaction import add_liquefaction
from simcore.soil.profile import Profile
from simcore.soil.propagation import transfer
from simcore.soil.site_response import Window, equivalent_linear, surface_motion

STRAIN_LIMIT = 0.01  # of the equivalent-linear method
_PLOTTED_FREQUENCIES = np.geomspace(0.1, 25.0, 500)


@dataclass(frozen=True, eq=False)
class SiteOutcome:
    """What is kept of one site response."""

    name: str
    input_pga: float
    surface_pga: float
    max_strain: Array
    iterations: int
    change: float
    converged: bool


@dataclass(frozen=True, eq=False)
class ShakenSite:
    column: Column
    surface: Array  # acceleration [sample, component]
    window: Window  # in which the soil rings down
    outcome: SiteOutcome


def require_bedrock_motion(case: Case) -> None:
    """A surface spectrum already holds the soil's amplification, and the profile would add it again."""
    earthquake = case.earthquake
    if case.soil is None or earthquake is None or not earthquake.wave_count:
        return
    for name, rock in (("soil_type", "bedrock"), ("ground_type", "A")):
        if (given := getattr(earthquake, name)) not in (None, rock):
            raise InputError(
                f"earthquake.{name} = {given} is a spectrum at the surface, but with [soil] the waves are bedrock "
                f'motion, so they would be amplified twice. Set {name} = "{rock}", or remove [soil].'
            )
    if case.soil.input_motion == "within":
        warn('Design spectra describe outcrop motion; with soil.input_motion = "within" no wave leaves the soil.')


def site_response_to(case: Case, profile: Profile, motion: Motion, fixed: Column | None = None) -> ShakenSite:
    acceleration, within = motion.acceleration, profile.soil.input_motion == "within"
    soil = equivalent_linear(profile, motion.dt, acceleration, fixed)
    ring_down = needed(case.earthquake, "[earthquake]").ring_down
    surface, window = surface_motion(soil.column, motion.dt, acceleration, within, ring_down)
    before, after = (float(np.linalg.norm(values, axis=1).max()) for values in (acceleration, surface))
    outcome = SiteOutcome(
        motion.name, before, after, soil.max_strain, len(soil.changes), soil.changes[-1], soil.converged
    )
    return ShakenSite(soil.column, surface, window, outcome)


def site_outcomes(case: Case, profile: Profile) -> list[SiteOutcome]:
    """The strain-compatible response to every motion of the case."""
    require_bedrock_motion(case)
    members = range(motion_count(needed(case.earthquake, "[earthquake]")))
    return thread_map(
        lambda index: site_response_to(case, profile, make_motion(case, index)).outcome, members, "Site response"
    )


def mean_soil(profile: Profile, outcomes: Sequence[SiteOutcome]) -> Column:
    """The column at the ensemble's mean peak strain."""
    if not (outcomes and profile.soil.softens):
        return profile.small_strain
    return profile.at(np.mean([outcome.max_strain for outcome in outcomes], axis=0))


def shared_soil(case: Case, profile: Profile) -> tuple[Column | None, list[SiteOutcome]]:
    """The one soil of all motions, with the responses that it was found from; None where each has its own."""
    if not profile.soil.softens:
        return profile.small_strain, []
    if profile.soil.properties == "each-wave":
        return None, []
    outcomes = site_outcomes(case, profile)
    return mean_soil(profile, outcomes), outcomes


def governing_soil(case: Case, profile: Profile) -> tuple[Column, list[SiteOutcome]]:
    """The soil of the modes and springs: at the mean strain of the case's earthquake if it has one."""
    outcomes = site_outcomes(case, profile) if has_motions(case.earthquake) and profile.soil.softens else []
    return mean_soil(profile, outcomes), outcomes


def add_soil_state(result: Result, profile: Profile, column: Column, outcomes: Sequence[SiteOutcome]) -> None:
    """Say which soil the springs stand on, for studies that shake nothing themselves."""
    result.summary["soil_frequency"] = column.frequency
    if outcomes:
        add_site_results(result, profile, column, outcomes)
        result.notes.append(
            f"The soil is softened to the mean strain of {len(outcomes)} motion{'s' * (len(outcomes) > 1)}. "
            'For operation or wind, set soil.properties = "small-strain".'
        )
    elif profile.soil.softens:
        result.notes.append("The soil has its small-strain properties, since the case has no earthquake to soften it.")


def add_site_results(result: Result, profile: Profile, column: Column, outcomes: Sequence[SiteOutcome]) -> None:
    """Tables and plot data of the site response, with its warnings and failures."""
    strains, start = np.array([outcome.max_strain for outcome in outcomes]), profile.small_strain
    names = [layer.name or str(number) for number, layer in enumerate(profile.soil.layers, 1)]
    result.tables["site"] = Table(
        "Sublayers" + (" at the mean peak strain" if len(outcomes) > 1 else ""),
        {
            "layer": [names[index] for index in profile.layer_index],
            "depth": column.middles,
            "max_strain": strains.mean(axis=0),
            "modulus_ratio": profile.modulus_ratio(column),
            "damping": column.damping[:-1],
            "vs": column.vs[:-1],
            "small_strain_vs": start.vs[:-1],
        },
        {"depth": "m", "max_strain": "%", "damping": "%", "vs": "m/s", "small_strain_vs": "m/s"},
    )
    listed = ("name", "input_pga", "surface_pga", "iterations", "change", "converged")
    result.tables["site_motions"] = Table(
        "Site response to each motion",
        {name: [getattr(outcome, name) for outcome in outcomes] for name in listed}
        | {"max_strain": strains.max(axis=1)},
        {"input_pga": "m/s²", "surface_pga": "m/s²", "change": "%", "max_strain": "%"},
        "Change is the largest that a further iteration would make to a modulus or a damping ratio.",
    )
    add_liquefaction(result, float(np.mean([outcome.surface_pga for outcome in outcomes])))
    omegas, within = 2 * np.pi * _PLOTTED_FREQUENCIES, profile.soil.input_motion == "within"
    gains = [np.abs(transfer(soil, omegas, np.zeros(1), within)[0]) for soil in (start, column)]
    result.arrays |= {
        "site_boundaries": Data(column.boundaries, "m"),
        "site_strains": Data(strains.astype(np.float32)),
        "site_frequencies": Data(_PLOTTED_FREQUENCIES, "Hz"),
        "site_amplification": Data(np.array(gains)),
    }
    warn_of_strain(profile, outcomes)
    result.failures += [failure for failure in site_failures(profile, outcomes) if failure not in result.failures]


def warn_of_strain(profile: Profile, outcomes: Sequence[SiteOutcome]) -> None:
    strains = np.array([outcome.max_strain for outcome in outcomes])
    if beyond := int((strains.max(axis=1) > STRAIN_LIMIT).sum()):
        depth = profile.small_strain.middles[strains.max(axis=0).argmax()]
        share = f" in {beyond} of {len(outcomes)} motions" if len(outcomes) > 1 else ""
        warn(
            Unsafe(
                f"The soil's strain exceeds 1%{share}, reaching {strains.max():.2%} at {depth:.3g} m depth. The "
                "equivalent-linear method does not hold there; use a nonlinear site analysis.",
                "soil strain",
            )
        )
    for curve, members in profile.tabulated if profile.soil.softens else ():
        if profile.soil.strain_ratio * strains[:, members].max(initial=0.0) > curve.strain[-1]:
            warn(f"The effective strain lies beyond the end of curve '{curve.name}', whose last values were used.")


def site_failures(profile: Profile, outcomes: Sequence[SiteOutcome]) -> list[str]:
    missed = [outcome for outcome in outcomes if not outcome.converged]
    if not missed:
        return []
    named = "; ".join(f"{o.name}: {o.change:.2%} after {o.iterations} iterations" for o in missed[:3])
    return [
        f"The site response did not converge to {profile.soil.tolerance:.2%} for {len(missed)} of {len(outcomes)} "
        f"motions ({named}). Raise soil.max_iterations, or check the curves and the record's unit."
    ]
