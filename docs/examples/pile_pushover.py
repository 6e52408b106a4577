"""Push a monopile into yielding sand, unload it, and see what deflection stays."""

import simcore

summary = simcore.pushover("monopile-3mw-p-y", height=40.0, loads=[2e6, 8e6, 0.0]).summary

for load, deflection in zip(summary["load"], summary["seabed_displacement"], strict=True):
    print(f"{load / 1e6:.0f} MN: {deflection * 1e3:.1f} mm at the seabed")
print(f"Capacity: {summary['capacity'] / 1e6:.1f} MN")
