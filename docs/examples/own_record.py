"""Shake a tower with a ground motion from a NumPy array: a pulse at its first period."""

import numpy as np

import simcore

period = simcore.modes("onshore-2mw").summary["periods"][0]
time = np.arange(0.0, 3 * period, 0.01)
pulse = simcore.Record("pulse", dt=0.01, acceleration=np.sin(2 * np.pi * time / period) * np.hanning(time.size))

spectrum = simcore.record(pulse, periods=[period]).summary
result = simcore.seismic("onshore-2mw", records=[pulse])

print(f"Sa at {period:.2f} s and 5% damping: {spectrum['sa'][0]:.2f} m/s²")
print(f"Peak top displacement: {result.reference['top_displacement'].value:.2f} m")
