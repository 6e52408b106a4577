"""Build a tower in Python, and list its natural modes."""

import simcore

case = simcore.Case(
    name="A stepped tower",
    turbine=simcore.Turbine(mass=112e3, hub_height=69.0),
    tower=simcore.Tower(
        elevation=(0, 30, 30, 67),  # an elevation that repeats is a step in the wall
        diameter=(4.2, 3.4, 3.4, 2.3),
        thickness=(0.035, 0.028, 0.022, 0.013),
        point_masses=(simcore.PointMass(elevation=30, mass=2500),),
    ),
    damping=simcore.Damping(ratios=(0.005, 0.025)),
)
summary = simcore.modes(case, count=3).summary

print(f"Tower mass: {summary['tower_mass'] / 1e3:.1f} t")
for frequency, share in zip(summary["frequencies"], summary["effective_mass_ratios"], strict=True):
    print(f"{frequency:6.3f} Hz, with {share:.0%} of the mass")
