"""Damage-equivalent moments along the height, in a storm or a sea."""

from typing import Any

from simcore.report.format import display_unit
from simcore.report.plotting import COLOURS, REFERENCE
from simcore.results.model import Table

_STYLES = {
    "rainflow": (REFERENCE, "-"),
    "across": ("#8894a0", "-"),
    "narrow-band": (COLOURS[0], "--"),
    "dirlik": (COLOURS[1], ":"),
}


def draw_equivalent_loads(panel: Any, table: Table) -> None:
    divisor, unit = display_unit(table["rainflow"].max(), "N·m")
    for name, (colour, style) in _STYLES.items():
        if name in table.columns:
            panel.plot(table[name] / divisor, table["elevation"], style, color=colour, label=name)
    panel.set(xlabel=f"damage-equivalent moment [{unit}]", xlim=(0, None))
    panel.legend(fontsize=8)
