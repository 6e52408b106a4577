from collections.abc import Iterator

import numpy as np

from simcore.report.figures import design
from simcore.report.plotting import COLOURS, REFERENCE, Plot, panels
from simcore.results.model import Result

_BEFORE = "#8a949e"


def figures(result: Result) -> Iterator[Plot]:
    yield _before_and_after(result)
    yield from design.figures(result)


def _before_and_after(result: Result) -> Plot:
    cans, summary = result.tables["cans"], result.summary
    elevation, wall, utilisation = (result.arrays[f"starting_{n}"].values for n in ("elevation", "wall", "utilisation"))
    seams = np.column_stack((cans["bottom"], cans["top"])).ravel()
    shown = (elevation >= seams[0]) & (elevation <= seams[-1])
    figure, (walls, usage) = panels(2, height=4.6, sharey=True)
    before, after = (
        f"{when}, {summary[key] / 1e3:.1f} t" for when, key in (("before", "starting_mass"), ("after", "mass"))
    )
    walls.plot(1e3 * wall[shown], elevation[shown], color=_BEFORE, label=before)
    walls.plot(1e3 * np.repeat(cans["wall"], 2), seams, color=COLOURS[0], label=after)
    walls.set(xlabel="wall [mm]", ylabel="elevation [m]", xlim=(0, None), ylim=seams[[0, -1]])
    walls.legend()
    usage.plot(utilisation[shown], elevation[shown], color=_BEFORE)
    usage.plot(np.repeat(cans["utilisation"], 2), seams, color=COLOURS[0])
    usage.axvline(1, color=REFERENCE, linestyle="--", linewidth=1)
    usage.set(xlabel="highest utilisation of the wall", xlim=(0, min(usage.get_xlim()[1], 3.0)))
    return Plot("Walls before and after", figure, "After sizing, each can shows its worst section. Dashed: the limit.")
