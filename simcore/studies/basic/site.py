"""Site response on its own: from bedrock motion to the surface."""

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.numerics.oscillator import Oscillators
from simcore.results.model import Data, Result, Table
from simcore.runtime.threads import thread_stream
from simcore.simulation.ground import (
    SiteOutcome,
    add_site_results,
    mean_soil,
    require_bedrock_motion,
    shared_soil,
    site_failures,
    site_response_to,
)
from simcore.simulation.motions import WaveFit, fit_failures, make_motion, motion_count, wave_fits
from simcore.soil.profile import Profile

_PERIODS = np.geomspace(0.02, 10.0, 82)


def run(case: Case) -> Result:
    profile = Profile(needed(case.soil, "[soil]"))
    earthquake = needed(case.earthquake, "[earthquake]", "Give a bedrock motion with --record, or add it.")
    count, rings_down = motion_count(earthquake), earthquake.ring_down != 0
    require_bedrock_motion(case)
    fixed, earlier = shared_soil(case, profile)

    def respond(index: int) -> tuple[SiteOutcome, list[WaveFit], Array, Array]:
        motion = make_motion(case, index)
        site, bank = site_response_to(case, profile, motion, fixed), Oscillators(_PERIODS, 0.05, motion.dt)
        bedrock = np.pad(motion.acceleration, ((0, len(site.surface) - len(motion.acceleration)), (0, 0)))
        histories = np.stack((bedrock.T, site.surface.T))
        spectra = np.array([bank.spectrum(np.ascontiguousarray(history[0]), rings_down).sa for history in histories])
        time = np.arange(histories.shape[-1]) * motion.dt
        return site.outcome, wave_fits(motion), spectra, np.vstack((time, *histories)) if index == 0 else np.empty(0)

    outcomes, fits, spectra, histories = zip(*thread_stream(respond, range(count), "Site response"), strict=True)
    column, result = fixed or mean_soil(profile, outcomes), Result("site", case)
    add_site_results(result, profile, column, outcomes)
    result.failures += site_failures(profile, earlier) + fit_failures([fit for of_motion in fits for fit in of_motion])
    sublayers = result.tables["site"]
    result.tables = {"layers": _layer_table(profile, sublayers)} | result.tables
    bedrock, surface = np.mean(spectra, axis=0)
    result.tables["spectra"] = Table(
        "Response spectra at 5% damping" + (", mean of the motions" if count > 1 else ""),
        {"period": _PERIODS, "input": bedrock, "surface": surface},
        {"period": "s", "input": "m/s²", "surface": "m/s²"},
    )
    time, *series = histories[0]
    result.arrays["time"] = Data(time, "s")
    for name, values in zip(("input", "surface"), np.split(np.array(series), 2), strict=True):
        result.arrays[f"{name}_acceleration"] = Data(values, "m/s²")
    result.summary = {
        "surface_pga": np.mean([outcome.surface_pga for outcome in outcomes]),
        "input_pga": np.mean([outcome.input_pga for outcome in outcomes]),
        "converged": all(outcome.converged for outcome in (*outcomes, *earlier)),
        "iterations": max(outcome.iterations for outcome in (*outcomes, *earlier)),
        "soil_frequency": column.frequency,
        **{name: sublayers[name] for name in ("depth", "max_strain", "modulus_ratio", "damping")},
        "motions": [outcome.name for outcome in outcomes],
        "surface_pgas": [outcome.surface_pga for outcome in outcomes],
    }
    result.notes = _notes(result.summary, profile)
    return result


def _layer_table(profile: Profile, sublayers: Table) -> Table:
    starts = np.flatnonzero(np.diff(profile.layer_index, prepend=-1))
    counts = np.diff(starts, append=len(sublayers))
    return Table(
        "Layers",
        {
            "layer": sublayers["layer"][starts],
            "top": profile.small_strain.boundaries[starts],
            "small_strain_vs": sublayers["small_strain_vs"][starts],
            "largest_strain": np.maximum.reduceat(sublayers["max_strain"], starts),
            **{
                f"mean_{name}": np.add.reduceat(sublayers[name], starts) / counts
                for name in ("modulus_ratio", "damping")
            },
        },
        {"top": "m", "small_strain_vs": "m/s", "largest_strain": "%", "mean_damping": "%"},
        "site.csv has every sublayer.",
        headline=True,
    )


def _notes(summary: dict, profile: Profile) -> list[str]:
    count = len(summary["motions"])
    peak = f"Mean peak of {count} motions" if count > 1 else "Peak acceleration"
    state = f"{'Converged' if summary['converged'] else 'NOT converged'} after {summary['iterations']} iterations."
    return [
        f"{peak}: {summary['surface_pga']:.3f} m/s² at "
        f"the surface, from {summary['input_pga']:.3f} m/s² of {profile.soil.input_motion} motion at bedrock.",
        f"The column's first frequency on a rigid base is {summary['soil_frequency']:.3g} Hz"
        + (f" ({profile.small_strain.frequency:.3g} Hz at small strain). {state}" if profile.soil.softens else "."),
    ]
