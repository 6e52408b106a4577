"""A blade from OpenFAST's BeamDyn files."""

from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.openfast import layouts
from simcore.io.openfast.deck import Deck, leading_numbers
from simcore.io.turbines.model import Blade, condensed
from simcore.notices import understood

_STATION = [1] + [6] * 12  # the numbers on each line: the place, then the stiffness and mass matrices


def read_beamdyn(path: Path) -> Blade:
    """The blade of a primary BeamDyn file. Its cone and tip mass are ElastoDyn's to give."""
    deck = Deck(path, layouts.BEAMDYN)
    points = deck.table("kp_total", "kp_xr kp_yr kp_zr initial_twist")
    if len(points) < 2:
        raise deck.error("kp_total", "but a blade needs a root and a tip. Correct it.")
    axis = np.column_stack([points[f"kp_{name}r"] for name in "xyz"])
    length = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(axis, axis=0), axis=1)))
    sections = Deck(deck.file("BldFile"), layouts.BEAMDYN_BLADE)
    fraction, stiffness, mass = _sections(sections)
    prebend, span, twist = (
        np.interp(fraction * length[-1], length, values) for values in (axis[:, 0], axis[:, 2], points["initial_twist"])
    )
    edge, flap = (condensed(stiffness[:, at, at], stiffness[:, 2, at], stiffness[:, 2, 2]) for at in (3, 4))
    with blaming(path):
        blade = Blade(span, prebend, mass[:, 0, 0], flap, edge, twist, cone_degrees=0.0)
    understood(path, f"a blade axis of {len(points)} key points, {length[-1]:.5g} m long")
    total = np.trapezoid(blade.mass_per_length, fraction * length[-1])
    understood(sections.path, f"{len(fraction)} blade stations, {total:,.0f} kg")
    return blade


def _sections(deck: Deck) -> tuple[Array, Array, Array]:
    """The fraction of the length, and the 6 × 6 stiffness and mass matrices, at each station."""
    count = deck.count("station_total")
    rows = [numbers for line in deck.lines[deck.line("station_total") + 1 :] if (numbers := leading_numbers(line))]
    widths = [len(row) for row in rows]
    first = next((at for at in range(len(rows)) if widths[at : at + 13] == _STATION), 0)
    if count < 2 or widths[first : first + 13 * count] != _STATION * count:
        raise deck.error(
            "station_total", "but that many places, each with two 6 × 6 matrices, do not follow. Correct it."
        )
    values = np.concatenate(rows[first : first + 13 * count]).reshape(count, 73)
    fraction = values[:, 0]
    if abs(fraction[0]) > 1e-6 or abs(fraction[-1] - 1) > 1e-6 or (np.diff(fraction) < 0).any():
        raise InputError("its stations must rise from 0 to 1. Correct them, or station_total.", deck.path)
    if np.abs(values).max() >= 1e30:
        raise InputError("holds a stiffness or mass of 1e30 or more. Correct it.", deck.path)
    return fraction, values[:, 1:37].reshape(-1, 6, 6), values[:, 37:].reshape(-1, 6, 6)
