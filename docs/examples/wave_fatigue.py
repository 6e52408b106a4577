"""Find a monopile's fatigue life under the waves of a site."""

import simcore

sea_states = {
    "significant_height": [1.0, 2.5],
    "peak_period": [5.5, 7.5],
    "probability": [0.8, 0.2],
}
case = simcore.load_case("monopile-3mw", {"sea.scatter": sea_states, "sea.fatigue.design_life": 25.0})
fatigue = simcore.sea(case, wind=False, samples=8).summary["fatigue"]

print(f"Damage in 25 years: {fatigue['damage']:.3f}, at elevation {fatigue['elevation']:.1f} m")
print(f"Life: {fatigue['life']:.0f} years")
