"""Pair two spectra of load cycles."""

import numpy as np

from simcore.arrays import Array


def paired_by_rank(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """Pair the cycles of two spectra, whose counts are listed from the largest range down, rank for rank.

    Returns each pair's bin in the first and in the second, and its count. Where one spectrum has run out of cycles,
    its bin is the one after its last. Of all pairings, this does the most damage when the ranges add.
    """
    ends = np.cumsum(first), np.cumsum(second)
    edges = np.union1d(0.0, np.concatenate(ends))
    middles = (edges[:-1] + edges[1:]) / 2
    return np.searchsorted(ends[0], middles), np.searchsorted(ends[1], middles), np.diff(edges)
