"""Tuned mass dampers."""

from collections.abc import Iterator
from typing import Literal

from simcore.case.base import REQUIRED, Fraction, Number, Positive, Section, key
from simcore.notices import Implausible

MAX_DAMPERS = 50


class Damper(Section):
    """A mass on a horizontal spring and dashpot. What is not given is tuned to the first mode by Den Hartog's rule."""

    elevation: Number = key(REQUIRED, "Where it hangs, in m: on the structure above the ground, or in the nacelle.")
    mass: Positive = key(REQUIRED, "Moving mass in kg.")
    frequency: Positive | None = key(None, "Its own frequency in Hz; Den Hartog's tuning by default.", le=1000)
    damping: Fraction | None = key(None, "Its own damping ratio as a fraction; Den Hartog's tuning by default.")
    direction: Literal["both", "fore-aft", "side-to-side"] = key(
        "both", "How it can move: both, fore-aft or side-to-side. Across that, it is a fixed mass."
    )

    def moves(self, direction: str) -> bool:
        return self.direction in ("both", direction)

    def cautions(self) -> Iterator[str]:
        if self.mass < 50:
            yield Implausible(f"dampers.mass {self.mass:g} kg looks like tonnes. Masses are in kg.")
