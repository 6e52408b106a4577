from collections.abc import Iterator
from itertools import cycle
from typing import cast

import numpy as np

from simcore.report.plotting import COLOURS, REFERENCE, Plot, panels
from simcore.results.model import Result
from simcore.results.modes import Modes
from simcore.results.summaries import ModesSummary

_SHOWN = 5
_TURBINES = (3, 5)  # rows and columns of whole turbines
_SWING = 0.14  # of the height, for a mode's largest motion
_AT_REST = "#b5b5b5"


def figures(result: Result) -> Iterator[Plot]:
    if result.modes is not None and result.modes.blade_shapes is not None:
        yield _turbine_plot(result.modes)
    else:
        yield from _tower_plots(result)
    if "campbell" in result.tables:
        yield _campbell_plot(result)


def _tower_plots(result: Result) -> Iterator[Plot]:
    for modes in (result.modes, result.modes and result.modes.other_plane):
        if modes is None:
            continue
        figure, axes = panels(min(_SHOWN, len(modes.periods)), height=3.3, sharey=True)
        figure.subplots_adjust(top=0.85)
        for index, panel in enumerate(axes):
            torsional = modes.torsional[index]
            panel.plot(np.zeros(2), modes.elevation[[0, -1]], color="#999999", linewidth=0.8)
            panel.plot(
                (modes.twists if torsional else modes.shapes)[index], modes.elevation, "--" if torsional else "-"
            )
            panel.set_title(
                f"Mode {index + 1}: {modes.periods[index]:.3g} s\n"
                f"ζ {modes.damping_ratios[index]:.2%}, mass {modes.effective_mass_ratios[index]:.1%}",
                y=1.0,
            )
            panel.set(xlim=(-1.15, 1.15), xticks=(-1, 0, 1), xlabel="twist" if torsional else "translation")
        axes[0].set_ylabel("elevation [m]")
        yield Plot(f"Mode shapes, {modes.direction}", figure, key="mode_shapes")


def _turbine_plot(modes: Modes) -> Plot:
    """Each mode of the whole turbine, from the side or from upwind, whichever shows more of its motion."""
    assert modes.blade_points is not None and modes.blade_shapes is not None
    assert modes.tower_shapes is not None and modes.kinds is not None
    figure, axes = panels(_TURBINES[1], _TURBINES[0], height=2.9, sharey=True)
    figure.subplots_adjust(top=0.94, bottom=0.02, hspace=0.25)
    tower, roots = np.outer(modes.elevation, [0.0, 0.0, 1.0]), modes.blade_points[:, 0]
    height = modes.blade_points[..., 2].max() - modes.elevation[0]
    other = "side-to-side" if modes.direction == "fore-aft" else "fore-aft"
    names = {"bending": f"tower {modes.direction}", "cross bending": f"tower {other}", "torsion": "twist"}
    for index, (panel, kind) in enumerate(zip(axes, modes.kinds, strict=False)):
        blades, sway = modes.blade_shapes[index], np.pad(modes.tower_shapes[index], ((0, 0), (0, 1)))
        motion = np.abs(np.vstack((blades.reshape(-1, 3), sway))).max(axis=0)
        shown = np.abs(sway).max(axis=0) if "bending" in kind else motion
        from_side, scale = shown[0] >= shown[1:].max(), _SWING * height / motion.max()
        across = np.array([1.0, 0.0, 0.0] if from_side else [0.0, -1.0, 0.0])
        lines = [(np.vstack((tower, roots.mean(axis=0))), np.vstack((sway, blades[:, 0].mean(axis=0))), REFERENCE)]
        for points, shape, colour in (*lines, *zip(modes.blade_points, blades, cycle(COLOURS))):
            moved = points + scale * shape
            panel.plot(points @ across, points[:, 2], color=_AT_REST, linewidth=0.7)
            panel.plot(moved @ across, moved[:, 2], color=colour)
        view = "from the side" if from_side else "from upwind"
        panel.set_title(f"{index + 1}: {names.get(kind, kind)}\n{modes.frequencies[index]:.3g} Hz, {view}", y=1.0)
        panel.set(xlim=(-0.52 * height, 0.52 * height), xticks=())
        panel.grid(visible=False)
    for panel in axes[:: _TURBINES[1]]:
        panel.set_ylabel("elevation [m]")
    return Plot("Mode shapes of the turbine", figure, "Seen from the side, the wind comes from the left.")


def _campbell_plot(result: Result) -> Plot:
    table, summary = result.tables["campbell"], cast(ModesSummary, result.summary)["campbell"]
    figure, (panel,) = panels(height=4.4)
    rpm, kinds = np.asarray(table["rpm"]), np.asarray(table["kind"])
    style = "o" if len(set(rpm)) > 2 else "-"  # a rigid rotor's frequencies are constant
    for kind, colour in zip(dict.fromkeys(kinds), cycle(COLOURS)):
        chosen = kinds == kind
        speeds, frequencies = (np.asarray(v)[chosen] for v in (rpm, table["frequency"]))
        shape = (-1, 1) if style == "o" else (2, -1)
        lines = panel.plot(speeds.reshape(shape), frequencies.reshape(shape), style, color=colour, markersize=3.5)
        lines[0].set_label(kind)
        if kind == "tower fore-aft":  # it would hide the side-to-side mode
            lines[0].set(markersize=7, fillstyle="none")
    low, high = summary["rpm_range"]
    for (name, band), dashes in zip(summary["bands"].items(), ("--", "-."), strict=False):
        panel.plot([0, rpm.max()], [0, rpm.max() * band[1] / high], dashes, color=REFERENCE, linewidth=0.9, label=name)
        panel.axhspan(*band, color=REFERENCE, alpha=0.1, linewidth=0.5)
    for speed in (low, high):
        panel.axvline(speed, color=_AT_REST, linewidth=1)
    highest = min(max(table["frequency"]), 3 * max(band[1] for band in summary["bands"].values()))
    panel.set(xlabel="rotor speed [rpm]", ylabel="frequency [Hz]", xlim=(0, rpm.max()))
    panel.set_ylim(0, 1.1 * max(highest, min(table["frequency"])))
    panel.legend()
    return Plot("Campbell diagram", figure, f"The shaded bands are swept from {low:g} to {high:g} rpm. {table.note}")
