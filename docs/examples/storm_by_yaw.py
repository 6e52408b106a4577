"""Find the wind direction that governs a parked turbine."""

import simcore

result = simcore.wind("stall-400kw", yaw_degrees=[0, 45, 90], samples=40)

for condition in result.summary["conditions"]:
    print(f"Yaw {condition['yaw_degrees']:3.0f}°: {condition['resultant_moment'] / 1e6:.2f} MN·m")
print(f"Governing yaw: {result.summary['governing']['yaw_degrees']:.0f}°")
