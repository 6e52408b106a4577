"""A pile's one-dimensional spring models against p-y springs, or else the 3D thin layer method, on the same motions."""

import numpy as np

from simcore.arrays import Array
from simcore.results.model import Data, Result, Table
from simcore.results.quantities import unit_of
from simcore.simulation.builder import COMPARED, COUPLED, P_Y, SupportedModel
from simcore.simulation.loads.earthquake import Shaken
from simcore.simulation.model import modes_of
from simcore.simulation.peaks import gathered
from simcore.structure.matrices import Direction
from simcore.structure.quantities import named_quantities

_QUANTITIES = ("base_moment", "base_shear", "seabed_moment", "seabed_shear", "pile_moment")


def add_comparison(
    result: Result, models_on_soil: list[SupportedModel], direction: Direction, motions: list[Shaken]
) -> None:
    by_model, peaks = {supported.model: supported for supported in models_on_soil}, {}
    plane = models_on_soil[0].planes[-1]
    reference = P_Y if P_Y in by_model else COUPLED
    models = tuple(dict.fromkeys((*COMPARED, reference)))
    for model in models:
        profiles = gathered([one.compared[model] for one in motions], np.concatenate)
        peaks[model] = named_quantities(plane, profiles) | {
            "pile_moment": profiles["moment"][:, : plane.chain.ground + 1].max(1)
        }
        for name in ("moment", "shear"):
            result.arrays[f"compared_{name}_{model}"] = Data(profiles[name].mean(axis=0), unit_of(name))
    summary = {}
    for model in models:
        modes = modes_of(by_model[model], direction)
        bending = np.flatnonzero(modes.is_bending)[:2]
        summary[model] = {
            "frequencies": modes.frequencies[bending],
            "damping_ratios": modes.damping_ratios[bending],
            **{name: _against(peaks[model][name], peaks[reference][name]) for name in _QUANTITIES},
        }
    result.summary["spring_models"] = summary
    result.tables = _tables(summary, "the p-y springs" if reference == P_Y else "the 3D model") | result.tables


def _against(values: Array, reference: Array) -> dict[str, float | Array]:
    """The ratio of the means. Its standard error is that of paired samples, since both models ran the same motions."""
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio, single = values.mean() / reference.mean(), values / reference
        spread = (values - ratio * reference).std(ddof=1) / reference.mean() if len(values) > 1 else np.nan
    return {
        "value": values.mean(),
        "values": values,
        "ratio": ratio,
        "standard_error": spread / np.sqrt(len(values)),
        "lowest_ratio": single.min(),
        "highest_ratio": single.max(),
    }


def _tables(summary: dict[str, dict], reference: str) -> dict[str, Table]:
    models = list(summary)
    overview: dict[str, list] = {"springs": models}
    for index in range(len(summary[COUPLED]["frequencies"])):
        overview[f"f{index + 1}"] = [summary[model]["frequencies"][index] for model in models]
        overview[f"ζ{index + 1}"] = [summary[model]["damping_ratios"][index] for model in models]
    overview |= {name: [round(summary[model][name]["ratio"], 3) for model in models] for name in _QUANTITIES}
    rows = [(model, name, summary[model][name]) for name in _QUANTITIES for model in models]
    details = {
        "quantity": [name for _, name, _ in rows],
        "springs": [model for model, _, _ in rows],
        "unit": [unit_of(name.split("_")[1]) for _, name, _ in rows],
    }
    statistics = ("value", "ratio", "standard_error", "lowest_ratio", "highest_ratio")
    return {
        "spring_models": Table(
            f"Spring models: mean peak loads over those of {reference}",
            overview,
            {"f1": "Hz", "f2": "Hz", "ζ1": "%", "ζ2": "%"},
            "Base is the tower's base, and pile moment is the largest at or below the seabed.",
            headline=True,
        ),
        "spring_model_loads": Table(
            f"Spring models: mean peaks, their ratios to {reference}, and the range for single motions",
            details | {statistic: [ratios[statistic] for _, _, ratios in rows] for statistic in statistics},
        ),
    }
