"""Run an earthquake ensemble, set the formulas beside it, and write the report."""

import simcore

result = simcore.seismic("onshore-2mw", waves=35, seed=1)

moment = result.reference["base_moment"]
print(f"Mean peak base moment: {moment.value / 1e6:.1f} MN·m, largest {max(moment.values) / 1e6:.1f} MN·m")
for name, quantities in result.formulas.items():  # rsm-eurocode is not the formula of EN 1998
    print(f"{name:14}{quantities['base_moment'].error:+.0%}")
for warning in result.warnings:
    print("Warning:", warning)

simcore.write_outputs(result, "earthquake-loads")  # report.html, results.h5 and the CSV tables
