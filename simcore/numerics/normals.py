"""NumPy's standard normal numbers in single precision, the same to the last bit, and made about four times as fast.

Both use the ziggurat of Marsaglia and Tsang. NumPy fetches each word through a pointer and branches on its sign. Here
the words come all at once, and the 98% of them that fall inside a layer need no branch that could be mispredicted.
"""

import math
import sys
from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import inlined, kernel

try:  # Numba has NumPy's tables, which NumPy keeps to itself.
    from numba.np.random._constants import fi_float, ki_float, wi_float, ziggurat_nor_inv_r_f, ziggurat_nor_r_f

    _SIGNED_WIDTHS: Array | None = np.append(wi_float, -wi_float)
except ImportError:
    _SIGNED_WIDTHS = None


def standard_normals(stream: np.random.Generator, count: int) -> Array:
    """What `stream.standard_normal(count, np.float32)` gives from a new stream. It uses the stream up."""
    if _SIGNED_WIDTHS is None or sys.byteorder != "little":
        return stream.standard_normal(count, np.float32)
    words = stream.bit_generator.random_raw(int(0.52 * count) + 200).view(np.uint32)  # A number takes 1.022 on average.
    normals = words.view(np.float32)[:count]
    if _from_words(words, _SIGNED_WIDTHS, normals) < count:
        raise AssertionError("the random words ran out")
    return normals


@inlined
def _uniform(word: int) -> float:
    return np.float32(word >> 8) * np.float32(2.0**-24)  # type: ignore[return-value]


@partial(kernel, allocates=False)
def _from_words(words: Array, signed_widths: Array, normals: Array) -> int:
    """Fill `normals`, which may share the memory of `words`, and return how many there are.

    Each `abs` of a product keeps it from being fused with the sum, which NumPy rounds apart.
    """
    used, made, one = np.uint64(0), np.uint64(0), np.uint64(1)
    while made < np.uint64(len(normals)) and used + one < np.uint64(len(words)):
        word = words[used]
        used += one
        layer, size = np.uint8(word), np.uint32(word >> 9)
        x = np.float32(size) * signed_widths[np.uint16(word & 511)]
        if size >= ki_float[layer]:
            if layer:  # in the wedge beside the layer
                height = abs((fi_float[layer - 1] - fi_float[layer]) * _uniform(words[used])) + fi_float[layer]
                used += one
                if height >= math.exp(-0.5 * np.float64(x) * np.float64(x)):
                    continue
            else:  # in the tail
                while True:
                    if used + one >= np.uint64(len(words)):
                        return np.int64(made)  # type: ignore[return-value]
                    beyond = abs(ziggurat_nor_inv_r_f * math.log1p(-_uniform(words[used])))
                    height = -math.log1p(-_uniform(words[used + one]))
                    used += one + one
                    if height + height > beyond * beyond:
                        break
                x = -(ziggurat_nor_r_f + beyond) if size & 256 else ziggurat_nor_r_f + beyond
        normals[made] = x
        made += one
    return np.int64(made)  # type: ignore[return-value]
