"""Find what a tuned mass damper saves. The seed is the same, so every run meets the same waves."""

import simcore

bare = simcore.load_case("onshore-2mw")
without = simcore.seismic(bare).reference["base_moment"].value

for mass in (2000.0, 6000.0):
    damper = simcore.Damper(elevation=67.0, mass=mass)  # without a frequency, it gets Den Hartog's tuning
    peaks = simcore.seismic(bare.replace({"dampers": [damper]})).reference
    change = peaks["base_moment"].value / without - 1
    print(f"{mass:.0f} kg: base moment {change:+.0%}, stroke {peaks['damper_stroke'].value:.2f} m")
