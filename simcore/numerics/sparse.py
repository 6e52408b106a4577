"""Sparse linear maps for kernels, between arrays that hold one number a lane."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import in_lanes, load, store


class LinearMap(NamedTuple):
    """Row by row, an entry of the target is a weighted sum of entries of the source. Both are `flattened`."""

    targets: Array  # [row]
    starts: Array  # [row + 1]: where each row's terms begin
    sources: Array  # [term]
    weights: Array  # [1, term, 1], with a lane axis where the lanes differ


def linear_map(matrices: Sequence[Array], targets: Array, sources: Array) -> LinearMap:
    """From one dense matrix [target, source] for all lanes, or one a lane. Rows of zeros are left out."""
    is_used = np.any(matrices, axis=0)
    rows, columns = np.nonzero(is_used)
    kept, counts = np.unique(rows, return_counts=True)
    indices = (np.ravel(targets)[kept], np.cumsum([0, *counts]), np.ravel(sources)[columns])
    weights = in_lanes([matrix[rows, columns].astype(float).reshape(1, -1, 1) for matrix in matrices])
    return LinearMap(*(index.astype(np.uint64) for index in indices), weights)  # type: ignore[call-arg]


def flattened(array: Array) -> Array:
    """A view of a lane array in which one index reaches any entry."""
    return array.reshape(1, -1, 1, array.shape[-1])


@inlined
def _row(terms: LinearMap, row: int, source: Array, total: Any) -> Any:
    for term in range(terms.starts[row], terms.starts[row + 1]):
        total += load(terms.weights, 0, term, total) * load(source, 0, terms.sources[term], total)
    return total


@inlined
def assign(terms: LinearMap, source: Array, target: Array, zero: Any) -> None:
    """target = terms × source. A row may use what an earlier row assigned. `zero` has one component."""
    for row in range(len(terms.targets)):
        store(target, 0, terms.targets[row], _row(terms, row, source, zero))


@inlined
def accumulate(terms: LinearMap, source: Array, target: Array, zero: Any) -> None:
    """target += terms × source."""
    for row in range(len(terms.targets)):
        index = terms.targets[row]
        store(target, 0, index, _row(terms, row, source, load(target, 0, index, zero)))
