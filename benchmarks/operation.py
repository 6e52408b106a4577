"""The 5 MW turbine in turbulence, beside a stated figure for OpenFAST."""

import time

from threadpoolctl import threadpool_limits

import simcore
from benchmarks.harness import Budget, Comparison, measure_command

# Processor seconds a simulated second. It is stated and not measured here: OpenFAST 2.6 took this long on the 5 MW with
# the same physics, partly unoptimised and without making its wind.
OPENFAST = 0.074
# N·m: the mean fore-aft peak of its six runs of five minutes with the published airfoils. Ours have generic ones.
OPENFAST_PEAK = 76.8e6
WIND = {"wind_speed": 12.0, "turbulence": "B", "shear_exponent": 0.2}
ROUNDS = 5


def _per_run(work: str, samples: int) -> Comparison:
    """Each round is the whole study on fresh seeds: the wind, the lead-in, rainflow at every node and the formula."""
    case, seconds = simcore.load_case("nrel-5mw", {"operation": WIND}), []
    with threadpool_limits(1):
        for seed in range(1 + ROUNDS):
            start = time.process_time()
            result = simcore.operate(case, samples=samples, seed=seed, workers=1)
            seconds.append((time.process_time() - start) / samples)
    difference = abs(result.reference["base_moment_fore_aft"].value / OPENFAST_PEAK - 1)
    return Comparison(work, "OpenFAST as stated", 150, seconds[1:], [600 * OPENFAST] * ROUNDS, difference, 0.15)


def run() -> list[Comparison | Budget]:
    """Four runs step side by side in the time of one, so a run alone costs the most."""
    runs = [_per_run("A run of ten minutes with its wind, among eight", 8), _per_run("The same alone", 1)]
    usage = measure_command("operate", "nrel-5mw", "--wind-speed", "12", "--samples", "100", "--workers", "2")
    return [*runs, *usage.budgets("100 such runs, two threads", seconds=20, megabytes=1000)]
