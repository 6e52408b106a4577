"""The formula random-vibration: its cost for a further structure and for a storm, and beside the simulation."""

import time
from collections.abc import Callable, Iterable
from typing import Any

from threadpoolctl import threadpool_limits

import simcore
from benchmarks.harness import Budget, Comparison, race

NAME = "random-vibration"


def _milliseconds(run: Callable[[Any], Any], cases: Iterable[simcore.Case]) -> list[float]:
    """Processor time of each case but the first, which pays for imports and for the ground spectrum."""
    times = []
    with threadpool_limits(1):
        for case in cases:
            start = time.process_time()
            run(case)
            times.append(1e3 * (time.process_time() - start))
    return times[1:]


def _variants(model: str, key: str, values: Iterable[float]) -> list[simcore.Case]:
    return [simcore.load_case(model, {key: value}) for value in values]


def _against_simulation(study: str, model: str, members: dict[str, int], target: float) -> Comparison:
    run, case, seeds = getattr(simcore, study), simcore.load_case(model), iter(range(100))
    return race(
        f"{study} {model} without its reference",
        f"{next(iter(members.values()))} time histories",
        target=target,
        ours=lambda: run(case, reference=False).formulas[NAME]["base_moment"].value,
        theirs=lambda: run(case, seed=next(seeds), **members).reference["base_moment"].value,
        difference=lambda ours, theirs: abs(ours / theirs - 1),
        tolerance=0.06,
    )


def run() -> list[Comparison | Budget]:
    scales, found = [1 + step / 50 for step in range(8)], list[Comparison | Budget]()
    for model in ("onshore-2mw", "nrel-5mw", "iea-15mw"):
        towers = _variants(model, "tower.thickness_scale", scales)
        times = _milliseconds(lambda case: simcore.seismic(case, reference=False, workers=1), towers)
        found.append(Budget(f"A further structure like {model}, with its model and every formula", times, 30, "ms"))
    for model in ("stall-400kw", "nrel-5mw", "iea-15mw"):
        storms = _variants(model, "wind.basic_speed", [30 * scale for scale in scales[:4]])
        times = _milliseconds(lambda case: simcore.wind(case, reference=False, workers=1), storms)
        found.append(Budget(f"A storm condition of {model}, with its model and every formula", times, 300, "ms"))
    return [
        *found,
        _against_simulation("seismic", "onshore-2mw", {"waves": 300}, 30),
        _against_simulation("wind", "nrel-5mw", {"samples": 200}, 10),
    ]
