"""The plane of wave height and wind speed: joint density, contour, equal-total line and its most probable pair."""

import numpy as np

from simcore.case.loads.combination import Combination
from simcore.loads.joint.effect import Polyline
from simcore.loads.joint.marginal import score_of_period
from simcore.loads.joint.model import JointModel
from simcore.loads.joint.quadrature import EqualTotalLine, Total
from simcore.notices import Unsafe, warn
from simcore.results.model import Data, Result, Table

PAIR_UNITS = {"wave_height": "m", "wind_speed": "m/s"}


def pair_entry(model: JointModel, height: float, speed: float) -> dict[str, float]:
    effects = {"wave_effect": float(model.wave_effect(height)), "wind_effect": float(model.wind_effect(speed))}
    return {"wave_height": height, "wind_speed": speed} | effects


def add_geometry(result: Result, combination: Combination, total: Total, exact: float) -> None:
    model, beta = total.model, abs(score_of_period(combination.return_period))
    height, speed = total.most_probable(exact)
    periods = {
        "wave_return_period": model.wave.return_period(height),
        "wind_return_period": model.wind.return_period(speed),
    }
    result.summary["most_probable"] = pair_entry(model, height, speed) | periods
    if abs(model.total(height, speed) - exact) > 1e-3 * abs(exact) + 1e-9 * np.ptp(total.wave + total.wind):
        warn("An effect jumps at the most probable pair, so the pair's effects do not add up to the total.")
    likely = total.likely_line(exact, 2001)
    _add_split(result, model, likely, combination.unit)
    _warn_of_second_peak(likely)

    line = total.line(exact, np.linspace(-6, 6, 241) if total.copula > -0.95 else np.linspace(-6, 6, 2401))
    result.tables["equal_total"] = Table(
        "Pairs that give the total", {"wave_height": line.height, "wind_speed": line.speed}, PAIR_UNITS
    )
    contour = model.contour(beta, np.radians(np.arange(0, 361, 2)))
    result.tables["contour"] = Table("Environmental contour", dict(zip(PAIR_UNITS, contour, strict=True)), PAIR_UNITS)

    reach = [-max(3.2, beta + 0.3), max(3.7, beta + 0.9)]
    lowest, highest = np.transpose([model.wave.value(reach), model.wind.value(reach)])
    heights, speeds = np.linspace(lowest, highest, 120).T
    result.arrays["wave_height"], result.arrays["wind_speed"] = Data(heights, "m"), Data(speeds, "m/s")
    result.arrays["joint_density"] = Data(model.density(heights[:, None], speeds), "s/m²")
    _warn_of_extrapolation(model, beta)


def _add_split(result: Result, model: JointModel, line: EqualTotalLine, unit: str) -> None:
    """How the total divides in the years that reach it: the histograms of Nagao's Fig. 9, without sampling."""
    effect = model.wave_effect(line.height)
    widths = np.diff(effect)
    masses = (line.weight[1:] + line.weight[:-1]) / 2
    if effect.size < 3 or np.ptp(effect) <= 1e-6 * np.abs(effect).max() or masses.sum() <= 0:
        return
    share = np.concatenate([[0.0], np.cumsum(masses)]) / masses.sum()
    low, high = np.interp([0.05, 0.95], share, effect)
    middles = (effect[1:] + effect[:-1]) / 2
    density = np.divide(np.diff(share), widths, out=np.zeros_like(widths), where=widths > 0)
    result.summary["wave_effect_given_total"] = {"mode": middles[np.argmax(density)], "interval": [low, high]}
    result.arrays["split_wave_effect"] = Data(middles[::5], unit)
    result.arrays["split_density"] = Data(density[::5])


def _warn_of_second_peak(line: EqualTotalLine) -> None:
    """Where the total comes either from waves or from wind, no single pair stands for it."""
    if not line.t.size:
        return
    density = np.exp(line.log_density - line.log_density.max())
    best = int(np.argmax(density))
    valley = np.concatenate([np.minimum.accumulate(density[best::-1])[:0:-1], np.minimum.accumulate(density[best:])])
    apart = np.where(density > 2 * valley, density, 0.0)
    if apart[other := int(np.argmax(apart))] > 0.2:
        warn(
            Unsafe(
                f"A second pair, {line.height[other]:.3g} m with {line.speed[other]:.3g} m/s, gives the total with "
                f"{apart[other]:.0%} of the most probable pair's density. Design for both."
            )
        )


def _warn_of_extrapolation(model: JointModel, beta: float) -> None:
    for name, marginal, effect in (("wave", model.wave, model.wave_effect), ("wind", model.wind, model.wind_effect)):
        low, high = marginal.value([-1.0, beta + 0.5])
        if isinstance(effect, Polyline) and not (effect.values[0] <= max(low, 0) and high <= effect.values[-1]):
            warn(
                f"combination.{name}.curve covers {effect.values[0]:.3g} to {effect.values[-1]:.3g}, but values from "
                f"{max(low, 0):.3g} to {high:.3g} matter. It is continued in a straight line; add points."
            )
