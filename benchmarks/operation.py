"""The 5 MW turbine in turbulence, beside a stated figure for OpenFAST."""

import time

from threadpoolctl import threadpool_limits

import simcore
from benchmarks.harness import Budget, Comparison, measure_command

# Processor seconds a simulated second. It is stated and not measured here: OpenFAST 2.6 took this long on the 5 MW with
# the same physics, partly unoptimised and without making its wind.
OPENFAST = 0.074
WIND = {"wind_speed": 12.0, "turbulence": "B", "shear_exponent": 0.2}


def run() -> list[Comparison | Budget]:
    """Each round is the whole study of one run of ten minutes: its own wind, the lead-in, rainflow and the formula."""
    case, seconds = simcore.load_case("nrel-5mw", {"operation": WIND}), []
    with threadpool_limits(1):
        for seed in range(6):
            start = time.process_time()
            result = simcore.operate(case, samples=1, seed=seed, workers=1)
            seconds.append(time.process_time() - start)
    # OpenFAST's six seeds peak at 76.8 MN·m in five minutes with the published airfoils; single runs scatter by 3%.
    difference = abs(result.reference["base_moment_fore_aft"].value / 76.8e6 - 1)
    single = Comparison(
        "One run of ten minutes, with its wind",
        "OpenFAST as stated",
        150,
        seconds[1:],
        [600 * OPENFAST] * 5,
        difference,
        0.15,
    )
    usage = measure_command("operate", "nrel-5mw", "--wind-speed", "12", "--samples", "100", "--workers", "2")
    return [single, *usage.budgets("100 such runs, two threads", seconds=20, megabytes=1000)]
