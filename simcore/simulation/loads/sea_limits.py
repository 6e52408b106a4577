"""Seas that cannot be run, and seas that leave the range of linear waves."""

import math
from collections.abc import Iterator

import numpy as np

from simcore.arrays import GRAVITY
from simcore.case.loads.sea import DIFFRACTION
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.loads.morison import HEIGHT_RATIO, LinearWave
from simcore.loads.running_rotor import tip_radius
from simcore.loads.sea_state import SeaState
from simcore.notices import Implausible, Notice, Unsafe
from simcore.structure.chain import Chain

URSELL_LIMIT = 26.0
DIFFRACTION_LIMIT = 0.2  # diameter over wave length
_STEEP = 0.6  # of the breaking height
_STEEPEST_SEA, _IMPOSSIBLE_SEA = 1 / 15, 1 / 4  # Hs over the deep-water length of the peak period


def _steepness(state: SeaState) -> float:
    return 2 * math.pi * state.significant_height / (GRAVITY * state.peak_period**2)


def _named(state: SeaState) -> str:
    return f"Hs = {state.significant_height:g} m with Tp = {state.peak_period:g} s"


def require_possible_waves(case: Case, state: SeaState, chain: Chain) -> None:
    if not state.is_random:
        surface = state.history()
        require_clearance(case, state, chain, float(surface.max()), "The crest")
        if -surface.min() >= state.depth:
            raise InputError(
                f"sea.components: the trough, {-surface.min():.3g} m deep, bares the seabed in {state.depth:g} m of "
                "water. Give amplitudes in m, which are half the heights, and check foundation.water_depth."
            )
        if not state.amplitudes.any() and not state.sea.current and case.wind is None and case.operation is None:
            raise InputError("sea.components has no amplitude above 0, and there is no current. Give one of them.")
        return
    reduced = math.sqrt(2 * math.log(max(state.duration / state.peak_period, math.e)))
    crest = (reduced + 0.5772 / reduced) * state.surface_std  # the mean highest of a record
    require_clearance(case, state, chain, crest, "The highest crest")
    if state.significant_height > state.depth:
        raise InputError(
            f"sea: {_named(state)} cannot exist in {state.depth:g} m of water, whose seabed its troughs would bare. "
            "Lower the significant_height, or check foundation.water_depth."
        )
    if _steepness(state) > _IMPOSSIBLE_SEA:
        raise InputError(
            f"sea: {_named(state)} is far steeper than any sea, so the peak_period is out of range. "
            f"It is usually {3.6 * state.significant_height**0.5:.2g} s or more at this height."
        )


def require_clearance(case: Case, state: SeaState, chain: Chain, crest: float, subject: str) -> None:
    """The water may wet only the tube, and only where its diameter is known."""
    rotor, top = needed(case.turbine, "[turbine]").rotor, float(chain.elevation[-1])
    limits = {"the tower top": top}
    if rotor is not None and (radius := tip_radius(rotor)):
        limits["the rotor's lowest blade tip"] = top + chain.top.hub_rise - radius
    place, limit = min(limits.items(), key=lambda item: item[1])
    reached = f"sea: {subject.lower()} rises to {state.depth + crest:.1f} m above the seabed"
    if state.depth + crest >= limit:
        raise InputError(
            f"{reached}, and reaches {place} at {limit:.1f} m. Waves on a rotor or nacelle are not modelled. "
            "Check the wave height and foundation.water_depth, and measure elevations from the seabed."
        )
    if state.depth + crest > state.stations[-1]:
        raise InputError(f"{reached}, but the tube has no diameter above {state.stations[-1]:g} m. Add diameter.")


def largest_wave(state: SeaState) -> LinearWave:
    if not state.is_random:
        return state.design_waves()[0]
    return LinearWave(HEIGHT_RATIO * state.significant_height, 0.9 * state.peak_period, state.depth)


def wave_cautions(state: SeaState) -> Iterator[Notice]:
    """Each kind of limit that this sea exceeds."""
    wave = largest_wave(state)
    of_state = f" of {_named(state)}" if state.is_random else ""
    subject = f"The largest wave{of_state}, about {wave.height:.1f} m high,"
    if wave.height > wave.breaking_height:
        yield Unsafe(
            f"{subject} breaks: the limit at {state.depth:g} m depth is {wave.breaking_height:.1f} m. Its "
            "height is not reduced and slamming is left out, so the loads are only a rough guide.",
            "breaking waves",
        )
    elif (ursell := wave.height * wave.length**2 / state.depth**3) > URSELL_LIMIT:
        yield Unsafe(
            f"{subject} is steep for this depth, with an Ursell number of {ursell:.0f}. Above {URSELL_LIMIT:g}, "
            "linear waves understate the crest's load.",
            "shallow water",
        )
    elif wave.height > _STEEP * wave.breaking_height:
        yield Unsafe(
            f"{subject} is steep: {wave.height / wave.breaking_height:.0%} of the breaking height. Linear waves "
            "understate its crest, and leave out the ringing that it may cause.",
            "steep waves",
        )
    if state.is_random and _steepness(state) > _STEEPEST_SEA:
        yield Implausible(f"{_named(state)} is steeper than real seas, which stay below 1/15. Check both.", "steep sea")
    slenderness = float(state.diameter(np.array(state.depth))) / wave.length
    if state.sea.inertia != DIFFRACTION and slenderness > DIFFRACTION_LIMIT:
        yield Notice(
            f"The pile is {slenderness:.2f} of a wave length across. Above {DIFFRACTION_LIMIT:g}, diffraction "
            f'lowers the load: set sea.inertia = "{DIFFRACTION}".',
            "diffraction",
        )
    if state.is_random and (share := (4 * state.surface_std / state.significant_height) ** 2) < 0.95:
        text = f"The waves hold only {share:.0%} of the variance of {_named(state)}. Widen sea.band_hz."
        yield Unsafe(text, "wave band")
