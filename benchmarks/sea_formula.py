"""Fit the factors of the sea's `spectral` formula on one set of cases, and give its errors on another.

    python -m benchmarks.sea_formula FOLDER

The two sets share no water depth, period ratio or wind speed. References are kept in FOLDER, and take ten minutes.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

import simcore
from simcore.formulas.weather.sea import spectral

SETS = {  # depths in m, Tp/√Hs, basic wind speeds in m/s, and the numbers of cases without and with wind
    "fit": ((12, 20, 30, 40), (3.9, 4.7, 5.6), (15, 34), 36, 8),
    "held-out": ((9, 16, 25, 35, 45), (3.6, 4.2, 5.1, 6.5), (10, 22, 42), 40, 15),
}
FACTORS = ("peak_factor", "stretching", "drag")


def turbine_in(depth: float, pick: Any) -> tuple[str, dict[str, Any]]:
    """A bundled turbine whose tower starts 15 m above still water, on a plain tube or an embedded pile."""
    name = pick(["iea-15mw"] * (depth >= 20) * 2 + ["monopile-3mw"] * (depth <= 35) + ["onshore-2mw"] * (depth <= 20))
    case: Any = simcore.load_case(name)
    foot = depth + 15.0
    rise = foot - case.tower.elevation[0]
    changes = {"tower.elevation": [at + rise for at in case.tower.elevation], "foundation.water_depth": depth}
    for key in ("hub_height", "mass_height"):
        if (height := getattr(case.turbine, key)) is not None:
            changes[f"turbine.{key}"] = height + rise
    if name != "monopile-3mw":
        width, wall = (10.0, 0.055) if name == "iea-15mw" else (4.3, 0.05)
        tube = {"elevation": [0, foot], "diameter": [width] * 2, "thickness": [wall] * 2, "elements": 16, "drag": 0.6}
        changes |= {"substructure": tube, "foundation": {"type": "fixed", "water_depth": depth}}
    return name, changes


def cases(name: str) -> list[simcore.Case]:
    depths, ratios, speeds, calm, stormy = SETS[name]
    generator, drawn = np.random.default_rng(len(name)), []

    def pick(choices: Any) -> Any:
        return choices[generator.integers(len(choices))]

    for index in range(calm + stormy):
        depth, has_wind = depths[index % len(depths)], index >= calm
        model, changes = turbine_in(depth, pick)
        height = round(pick((0.4, 0.7, 1.0)) * min(0.35 * depth, 10.0), 2)
        duration = 600 if has_wind else pick((600, 600, 3600))
        sea = {"significant_height": height, "peak_period": round(pick(ratios) * height**0.5, 2), "duration": duration}
        sea |= {"current": pick((0, 0, 0.6, 1.2)), "inertia": pick((2.0, 2.0, "maccamy-fuchs"))}
        sea |= {"samples": 64 if has_wind else 120 if duration == 600 else 32}
        sea |= {"wave_heading_degrees": pick((90, 90, 45, 0))} if has_wind else {}
        wind = {"basic_speed": speeds[index % len(speeds)], "terrain": "I", "yaw_degrees": 90} if has_wind else None
        damping = {"ratios": [pick((0.01, 0.02) if has_wind else (0.005, 0.01, 0.03, 0.07))] * 2}
        changes |= {"sea": sea, "wind": wind, "damping": damping, "seed": 100 * len(name) + index, "name": model}
        drawn.append(simcore.load_case(model, changes))
    return drawn


def references(name: str, folder: Path) -> list[simcore.Result]:
    results = []
    for index, case in enumerate(cases(name)):
        if not (path := folder / f"{name}-{index}.h5").exists():
            simcore.sea(case, workers=1).save(path)
        results.append(simcore.load_result(path))
    return results


def errors(results: list[Any], quantity: str, **factors: float) -> np.ndarray:
    return np.array([spectral(r.case, r.modes, **factors)[quantity] / r.reference[quantity].value - 1 for r in results])


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    results = {name: references(name, folder) for name in SETS}
    fit = least_squares(
        lambda x: errors(results["fit"], "seabed_moment", **dict(zip(FACTORS, x, strict=True))), [1] * len(FACTORS)
    )
    print("Best factors:", dict(zip(FACTORS, fit.x.round(3).tolist(), strict=True)))
    for name, members in results.items():
        for quantity in ("seabed_moment", "seabed_moment_std", "seabed_shear", "base_moment"):
            error = errors(members, quantity)
            print(
                f"{name:9} {quantity:18} {error.min():+.1%} to {error.max():+.1%}, "
                f"rms {np.sqrt(np.mean(error**2)):.1%}, {np.sum(np.abs(error) <= 0.05)} of {len(error)} within 5%"
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
