"""The peaks of an ensemble's members, whatever the load."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.runs import Response
from simcore.results.quantities import GAUGES
from simcore.structure.matrices import Direction
from simcore.structure.system import Outputs


@dataclass(frozen=True, eq=False)
class EnsemblePeaks:
    """Largest magnitudes, named as in `System.outputs`: [member, node] along the height, and else [member, ...].

    In a storm or a sea, the plane named fore-aft lies along the load and the other across it.
    """

    resultants: dict[str, Array]
    planes: Outputs

    @classmethod
    def of(cls, responses: Sequence[Response]) -> Self:
        return cls._gathered([(one.peaks, one.plane_peaks) for one in responses], np.array)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls._gathered([(one.resultants, one.planes) for one in parts], np.concatenate)

    @classmethod
    def _gathered(cls, parts: Sequence[tuple[dict[str, Array], Outputs]], join: Callable[[Any], Array]) -> Self:
        resultants, planes = zip(*parts, strict=True)
        return cls(gathered(resultants, join), {way: gathered([one[way] for one in planes], join) for way in planes[0]})

    def __len__(self) -> int:
        return len(self.resultants["moment"])

    def in_loaded_planes(self, loaded: Sequence[Direction]) -> dict[str, Array]:
        """Resultants, unless one plane is loaded and the other only follows it. Gauges stay resultants."""
        if len(loaded) == len(self.planes):
            return self.resultants
        return self.resultants | {name: peak for name, peak in self.planes[loaded[0]].items() if name not in GAUGES}


def gathered(parts: Sequence[dict[str, Any]], join: Callable[[Any], Array] = np.array) -> dict[str, Array]:
    """From a dictionary for each member, or with `np.concatenate` for each batch, to arrays over the members."""
    return {name: join([part[name] for part in parts]) for name in parts[0]}


def moment_statistics(forces: Array) -> dict[str, Array | float]:
    """Of one of `Response.sections`, along the load unless they are named across."""
    along, across = forces[:, 1].copy(), forces[:, 3].copy() if forces.shape[1] > 3 else np.zeros(len(forces))
    x, y = along - along.mean(), across - across.mean()
    std, across_std = np.sqrt(x @ x / len(x)), np.sqrt(y @ y / len(y))
    return {
        "mean": along.mean(),
        "std": std,
        "skewness": (x * x) @ x / len(x) / std**3 if std > 0 else 0.0,
        "across_mean": across.mean(),
        "across_std": across_std,
        "correlation": x @ y / len(x) / (std * across_std) if across_std > 1e-9 * std > 0 else 0.0,
    }
