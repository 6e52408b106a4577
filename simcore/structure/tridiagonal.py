"""Symmetric block-tridiagonal matrices: all that a chain of nodes produces."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from simcore.arrays import Array


@dataclass(frozen=True, eq=False)
class Tridiagonal:
    diagonal: Array  # [node, freedom, freedom]
    upper: Array  # [element, freedom of node i, freedom of node i + 1]

    @classmethod
    def of_nodes(cls, blocks: Array) -> Self:
        return cls(blocks, np.zeros_like(blocks[1:]))

    @classmethod
    def of_elements(cls, matrices: Array) -> Self:
        """Assemble element matrices on (lower node, upper node)."""
        size = matrices.shape[1] // 2
        diagonal = np.zeros((len(matrices) + 1, size, size))
        diagonal[:-1] += matrices[:, :size, :size]
        diagonal[1:] += matrices[:, size:, size:]
        return cls(diagonal, matrices[:, :size, size:])

    def __add__(self, other: "Tridiagonal") -> "Tridiagonal":
        return Tridiagonal(self.diagonal + other.diagonal, self.upper + other.upper)

    def __rmul__(self, factor: float) -> "Tridiagonal":
        return Tridiagonal(factor * self.diagonal, factor * self.upper)

    def sparse(self, index: Array | None = None, size: int | None = None) -> csr_array:
        """The whole matrix. `index` [node, freedom] places it in a larger one of this `size`."""
        if index is None:
            index = np.arange(self.diagonal[..., 0].size).reshape(self.diagonal.shape[:2])
        blocks = np.concatenate((self.diagonal, self.upper, self.upper.transpose(0, 2, 1)))
        rows, columns = (np.concatenate((index, *pair)) for pair in ((index[:-1], index[1:]), (index[1:], index[:-1])))
        block, row, column = np.nonzero(blocks)
        places = rows[block, row], columns[block, column]
        return csr_array((blocks[block, row, column], places), shape=(size or index.size,) * 2)
