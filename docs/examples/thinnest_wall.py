"""Find the thinnest wall that passes the design checks under a turbine maker's loads."""

import simcore

loads = {"elevation": [0, 60], "moment": [40e6, 4e6], "shear": [6e5, 6e5], "torsion": [2e6, 2e6], "factor": 1.35}
tube = simcore.Case(
    turbine=simcore.Turbine(mass=100e3),
    tower=simcore.Tower(elevation=(0, 60), diameter=(4.0, 3.0), thickness=(0.02, 0.02)),
    damping=simcore.Damping(ratios=(0.01, 0.025)),
    design=simcore.Design(checks=("yield", "buckling"), flanges=(20.0, 40.0)),
).replace({"design.loads": [loads]})

for millimetres in range(18, 41, 2):
    verdict = simcore.design(tube.replace({"tower.thickness": [millimetres / 1e3] * 2})).summary
    print(f"{millimetres} mm: {verdict['verdict']}, {verdict['governing']} at {verdict['utilisation']:.2f}")
    if verdict["passes"]:
        break
