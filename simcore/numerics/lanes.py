"""A SIMD value for Numba kernels: a few components, each holding one number for each of `LANES` waves.

Kernels that use it read like the scalar equations, and compile to vector instructions on any processor without
relying on the auto-vectoriser. Lanes never mix, so a wave's result does not depend on its neighbours.

A pack's components fall into groups (the planes of the structure), and `add_product` is block-diagonal over them.
Arrays are C-contiguous float64, indexed [row, slot, component, lane]; without the lane axis, every lane reads the same
number. There are no bounds checks. A pack in single precision has twice the lanes, in arrays of float32; it serves
the arithmetic, `load`, `store` and `any_positive`.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, ClassVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from simcore.arrays import Array

LANES = 4  # one AVX2 register; eight were no faster, and leave more lanes idle in a small ensemble
# A steady load far below any rounding error. It keeps a long free decay out of the slow subnormal numbers.
FLOOR = 1e-100

_INDEX = ir.IntType(32)
_VECTOR, _SINGLE_VECTOR = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.FloatType(), 2 * LANES)


def lane_array(*shape: int, single: bool = False) -> Array:
    """Zeros shaped [*shape, lane], aligned so that no vector straddles a cache line."""
    size = math.prod(shape) * LANES
    spare = np.zeros(size + 8)
    start = -spare.__array_interface__["data"][0] % 64 // 8
    return spare[start : start + size].view(np.float32 if single else float).reshape(*shape, LANES * (1 + single))


def in_lanes(arrays: list[Array]) -> Array:
    """One array for all lanes to share, or one a lane; spare lanes repeat the last."""
    if len(arrays) == 1:
        return np.ascontiguousarray(arrays[0])
    stacked = lane_array(*arrays[0].shape)
    stacked[:] = np.stack(arrays + arrays[-1:] * (LANES - len(arrays)), axis=-1)
    return stacked


def layout(*groups: int, single: bool = False) -> tuple[tuple[Any, ...], ...]:
    """An argument whose type tells a kernel its group sizes; `zeros` turns it into a pack."""
    return tuple((np.float32(0) if single else 0,) * size for size in groups)


class Pack(types.Type):
    definitions: ClassVar[list[Any]] = []  # what Numba is told of packs, kept where the kernel cache will see it

    def __init__(self, groups: tuple[int, ...], number: Any = types.float64) -> None:
        self.groups, self.size, self.number = groups, sum(groups), number
        super().__init__(f"Pack{groups}{number}")

    @property
    def vector(self) -> Any:
        return _VECTOR if self.number == types.float64 else _SINGLE_VECTOR


@register_model(Pack)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, pack: Pack) -> None:
        super().__init__(manager, pack, ir.ArrayType(pack.vector, pack.size))


Pack.definitions.append(_PackModel)
_ONE = Pack((1,))


def _splat(builder: Any, scalar: Any, vector: Any) -> Any:
    first = builder.insert_element(vector(ir.Undefined), scalar, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, vector.count)([0] * vector.count))


def _parts(context: Any, builder: Any, kind: Any, value: Any, like: Pack) -> list[Any]:
    """The component vectors of a pack, with a number or a single component repeated as often as `like` has them."""
    if not isinstance(kind, Pack):
        return [_splat(builder, context.cast(builder, value, kind, like.number), like.vector)] * like.size
    return [builder.extract_value(value, min(index, kind.size - 1)) for index in range(like.size)]


def _packed(builder: Any, parts: list[Any]) -> Any:
    return cgutils.pack_array(builder, parts)


def _call(builder: Any, name: str, *vectors: Any, flags: tuple[str, ...] = ()) -> Any:
    vector = vectors[0].type
    signature, bits = ir.FunctionType(vector, [vector] * len(vectors)), 64 * LANES // vector.count
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{vector.count}f{bits}")
    return builder.call(function, vectors, fastmath=flags)


def _emitter(name: str) -> Callable[..., Any]:
    return lambda builder, left, right: getattr(builder, name)(left, right, flags=("contract",))


def _extreme(name: str) -> Callable[..., Any]:
    # Written as compare and select, a running peak becomes a masked store, which is several times slower.
    return lambda builder, left, right: _call(builder, name, left, right, flags=("nnan", "nsz"))


def _define_binary(function: Callable[..., Any], emit: Callable[..., Any]) -> None:
    def result_type(left: Any, right: Any) -> Pack | None:
        packs = [kind for kind in (left, right) if isinstance(kind, Pack)]
        widest = max(packs, key=lambda pack: pack.size, default=None)
        fits = packs and all(
            kind in (widest, Pack((1,), packs[0].number)) or isinstance(kind, types.Number) for kind in (left, right)
        )
        return widest if fits else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        sides = [_parts(context, builder, *side, signature.return_type) for side in pairs]
        return _packed(builder, [emit(builder, *pair) for pair in zip(*sides, strict=True)])

    Pack.definitions.append((function, result_type, lower))
    type_callable(function)(lambda _: result_type)
    for pair in ((Pack, Pack), (Pack, types.Number), (types.Number, Pack)):
        lower_builtin(function, *pair)(lower)


def _define_unary(function: Callable[..., Any], emit: Callable[..., Any]) -> None:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (kind,) = signature.args
        return _packed(builder, [emit(builder, part) for part in _parts(context, builder, kind, values[0], kind)])

    Pack.definitions.append((function, lower))
    type_callable(function)(lambda _: lambda pack: pack if isinstance(pack, Pack) else None)
    lower_builtin(function, Pack)(lower)


def larger(left: Any, right: Any) -> Any:
    """The larger of two packs, lane by lane. It may lose a NaN, so check the state, not the peaks."""
    raise TypeError("only kernels can call this")


def smaller(left: Any, right: Any) -> Any:
    """The smaller of two packs, likewise."""
    raise TypeError("only kernels can call this")


def root(pack: Any) -> Any:
    """The square root, lane by lane."""
    raise TypeError("only kernels can call this")


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _define_binary(getattr(operator, _name), _emitter(_instruction))
    _define_binary(getattr(operator, f"i{_name}"), _emitter(_instruction))
_define_binary(larger, _extreme("maxnum"))
_define_binary(smaller, _extreme("minnum"))
_define_unary(operator.neg, lambda builder, part: builder.fneg(part))
_define_unary(abs, lambda builder, part: _call(builder, "fabs", part))
_define_unary(root, lambda builder, part: _call(builder, "sqrt", part))


def _holds(array: Any, pack: Pack) -> bool:
    return isinstance(array, types.Array) and (array.dtype, array.layout) == (pack.number, "C") and array.ndim in (3, 4)


def _addresses(context: Any, builder: Any, signature: Any, values: Any, count: int) -> list[Any]:
    """Pointers to the `count` entries of array[row, slot]; `count` must be the array's third dimension."""
    kind, vector = signature.args[0], signature.args[3].vector
    array = context.make_array(kind)(context, builder, values[0])
    row, slot = (context.cast(builder, values[i], signature.args[i], types.intp) for i in (1, 2))
    first = builder.add(builder.mul(row, builder.extract_value(array.shape, 1)), slot)
    data = builder.bitcast(array.data, vector.as_pointer()) if kind.ndim == 4 else array.data
    start = builder.gep(data, [builder.mul(first, first.type(count))], inbounds=True)
    return [builder.gep(start, [_INDEX(index)], inbounds=True) for index in range(count)]


def _entries(context: Any, builder: Any, signature: Any, values: Any, count: int) -> list[Any]:
    loaded = [builder.load(address, align=4) for address in _addresses(context, builder, signature, values, count)]
    return loaded if signature.args[0].ndim == 4 else [_splat(builder, one, signature.args[3].vector) for one in loaded]


@intrinsic
def zeros(_: Any, groups: Any) -> Any:
    """The zero pack of a `layout`."""
    number = types.float32 if groups[0][0] == types.float32 else types.float64
    pack = Pack(tuple(len(group) for group in groups), number)
    return pack(groups), lambda context, builder, *_: _packed(builder, [pack.vector(None)] * pack.size)


@intrinsic
def load(_: Any, array: Any, row: Any, slot: Any, like: Any) -> Any:
    """array[row, slot] as a pack of the same type as `like`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _packed(builder, _entries(context, builder, signature, values, like.size))

    return (like(array, row, slot, like), emit) if _holds(array, like) else None


@intrinsic
def store(_: Any, array: Any, row: Any, slot: Any, pack: Any) -> Any:
    """array[row, slot] = pack."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        for index, address in enumerate(_addresses(context, builder, signature, values, pack.size)):
            builder.store(builder.extract_value(values[3], index), address, align=4)

    return (types.void(array, row, slot, pack), emit) if _holds(array, pack) and array.ndim == 4 else None


@intrinsic
def add_product(_: Any, array: Any, row: Any, slot: Any, pack: Any, total: Any) -> Any:
    """total + A · pack, where array[row, slot] holds each group's square block of A, row by row."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        entries = iter(_entries(context, builder, signature, values, sum(size**2 for size in pack.groups)))
        vector, sums = (_parts(context, builder, pack, value, pack) for value in values[3:])
        start = 0
        for size in pack.groups:
            for index in range(start, start + size):
                for factor in vector[start : start + size]:
                    sums[index] = _call(builder, "fmuladd", next(entries), factor, sums[index])
            start += size
        return _packed(builder, sums)

    return (pack(array, row, slot, pack, total), emit) if _holds(array, pack) and pack == total else None


@intrinsic(prefer_literal=True)
def part(_: Any, pack: Any, index: Any) -> Any:
    """The component at a constant index, as a single-component pack; zero beyond the last."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        inside = index.literal_value < pack.size
        return _packed(builder, [builder.extract_value(values[0], index.literal_value) if inside else _VECTOR(None)])

    return (_ONE(pack, index), emit) if isinstance(index, types.IntegerLiteral) else None


@intrinsic
def join(_: Any, parts: Any, like: Any) -> Any:
    """A pack of the same type as `like`, from the leading items of a tuple of single components or numbers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        items = zip(parts.types[: like.size], cgutils.unpack_tuple(builder, values[0]), strict=False)
        return _packed(builder, [_parts(context, builder, kind, item, _ONE)[0] for kind, item in items])

    return (like(parts, like), emit) if len(parts) >= like.size else None


@intrinsic
def translations(_: Any, pack: Any) -> Any:
    """The first component of each group: the translation of each plane."""
    starts = np.cumsum((0, *pack.groups[:-1])).tolist()

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _packed(builder, [builder.extract_value(values[0], start) for start in starts])

    return Pack((1,) * len(starts))(pack), emit


@intrinsic
def add_to_translations(_: Any, pack: Any, amounts: Any) -> Any:
    """The pack with one amount added to the first component of each group."""
    starts = np.cumsum((0, *pack.groups[:-1])).tolist()

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts = _parts(context, builder, pack, values[0], pack)
        for start, amount in zip(
            starts, _parts(context, builder, amounts, values[1], Pack((len(starts),))), strict=True
        ):
            parts[start] = _emitter("fadd")(builder, parts[start], amount)
        return _packed(builder, parts)

    return pack(pack, amounts), emit


@intrinsic
def group_count(_: Any, pack: Any) -> Any:
    """A constant, so that a branch on it costs nothing."""
    return types.intp(pack), lambda context, *_: context.get_constant(types.intp, len(pack.groups))


@intrinsic
def any_positive(_: Any, pack: Any) -> Any:
    """Whether any lane of any component is above zero or NaN."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts = _parts(context, builder, pack, values[0], pack)
        masks = [builder.fcmp_unordered(">", vector, pack.vector(None)) for vector in parts]
        bits = builder.bitcast(reduce(builder.or_, masks), ir.IntType(pack.vector.count))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(pack), emit


@intrinsic
def where_positive(_: Any, test: Any, chosen: Any, otherwise: Any) -> Any:
    """Lane by lane, `chosen` where the single component `test` is above zero, else `otherwise`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        mask = builder.fcmp_ordered(">", builder.extract_value(values[0], 0), _VECTOR(None))
        sides = [_parts(context, builder, signature.args[i], values[i], chosen) for i in (1, 2)]
        return _packed(builder, [builder.select(mask, *pair) for pair in zip(*sides, strict=True)])

    return chosen(test, chosen, otherwise), emit
