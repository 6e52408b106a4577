"""Whether growing an ensemble to a precision biases its mean or its error bar, over many seeds of real waves."""

import numpy as np

import simcore
from benchmarks.harness import Budget

MODEL, TARGET, SEEDS = "onshore-2mw", 0.03, 100


def run() -> list[Budget]:
    """Each run's mean is set against that of as many members as all runs took together, on another seed."""
    runs = [simcore.seismic(MODEL, precision=TARGET, seed=seed).reference["base_moment"] for seed in range(SEEDS)]
    means, errors, sizes = np.array([(one.value, one.standard_error, one.values.size) for one in runs]).T
    plain = simcore.seismic(MODEL, waves=int(sizes.sum()), seed=SEEDS).reference["base_moment"]
    bias, unsure = means.mean() - plain.value, np.hypot(means.std(ddof=1) / np.sqrt(SEEDS), plain.standard_error or 0.0)
    title = f"Bias of {bias / plain.value:+.2%} at {sizes.min():.0f} to {sizes.max():.0f} waves"
    return [
        Budget(title, [abs(bias) / unsure], 2, "σ"),
        Budget("Scatter of the means over their stated error", [means.std(ddof=1) / errors.mean()], 1.15, "×"),
        Budget("Means beyond 1.96 errors", [100 * np.mean(np.abs(means - plain.value) > 1.96 * errors)], 10, "%"),
    ]
