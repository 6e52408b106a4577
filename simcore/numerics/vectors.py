"""More for kernels that work in lanes: vectors in space, and tables that each lane reads at a place of its own."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from simcore.arrays import Array
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import LANES, Pack, join, layout, load, part, zeros

ROW = 4  # numbers in a row of a table
_FUSED = ("contract",)
_NUMBER, _VECTOR = layout(1), layout(3)
_INDEX, _DOUBLES = ir.IntType(32), ir.VectorType(ir.DoubleType(), LANES)


@inlined
def number(value: float) -> Any:
    """The same value in every lane."""
    return join((value,), zeros(_NUMBER))


@inlined
def vector(x: Any, y: Any, z: Any) -> Any:
    return join((x, y, z), zeros(_VECTOR))


@inlined
def number_at(array: Array, row: int, slot: int) -> Any:
    return load(array, row, slot, zeros(_NUMBER))


@inlined
def vector_at(array: Array, row: int, slot: int) -> Any:
    return load(array, row, slot, zeros(_VECTOR))


@inlined
def components(a: Any) -> tuple[Any, Any, Any]:
    return part(a, 0), part(a, 1), part(a, 2)


@inlined
def dot(a: Any, b: Any) -> Any:
    x, y, z = components(a * b)
    return x + y + z


@inlined
def cross(a: Any, b: Any) -> Any:
    (ax, ay, az), (bx, by, bz) = components(a), components(b)
    return vector(ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx)


@inlined
def turned(a: Any, rotation: Any) -> Any:
    """A vector after a small rotation."""
    return a + cross(rotation, a)


@inlined
def into(axes: tuple[Any, Any, Any], a: Any) -> Any:
    """The components of a vector along three unit vectors."""
    return vector(dot(axes[0], a), dot(axes[1], a), dot(axes[2], a))


@inlined
def out_of(axes: tuple[Any, Any, Any], a: Any) -> Any:
    """The vector that has these components along three unit vectors."""
    return axes[0] * part(a, 0) + axes[1] * part(a, 1) + axes[2] * part(a, 2)


@intrinsic
def whole_part(_: Any, pack: Any) -> Any:
    """The floor of a single component, lane by lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES])
        floor = cgutils.get_or_insert_function(builder.module, kind, f"llvm.floor.v{LANES}f64")
        return cgutils.pack_array(builder, [builder.call(floor, [builder.extract_value(values[0], 0)])])

    return pack(pack), emit


@intrinsic
def row_numbers(_: Any, place: Any, count: Any) -> Any:
    """Each lane's place as a whole number. One that is not from 0 to below `count`, such as a NaN, gives 0."""
    numbers = types.UniTuple(types.uint32, LANES)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = builder.fptosi(builder.extract_value(values[0], 0), ir.VectorType(_INDEX, LANES))
        limit = context.cast(builder, values[1], count, types.uint32)
        rows = (builder.extract_element(whole, _INDEX(lane)) for lane in range(LANES))
        return cgutils.pack_array(
            builder, [builder.select(builder.icmp_unsigned("<", row, limit), row, _INDEX(0)) for row in rows]
        )

    return numbers(place, count), emit


def as_rows(values: Array) -> Array:
    """A table for `interpolated`, from [..., up to `ROW` values]."""
    rows = np.zeros((*values.shape[:-1], ROW), np.float32)
    rows[..., : values.shape[-1]] = values
    return rows.reshape(-1, ROW)


@intrinsic
def interpolated(_: Any, table: Any, rows: Any, offset: Any, strides: Any, fractions: Any) -> Any:
    """A pack of `ROW` components, from table[rows + offset] and linear along any number of axes.

    Along each axis, the next point lies one of the `strides` further in the table, and is weighted by the fraction in
    each lane. All the lanes' rows are blended as one vector, in single precision. The table is [row, `ROW`].
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def picked(left: Any, right: Any, order: Iterable[int]) -> Any:
            mask = list(order)
            return builder.shuffle_vector(left, right, ir.VectorType(_INDEX, len(mask))(mask))

        def joined(parts: list[Any]) -> Any:
            half = len(parts) // 2
            return picked(joined(parts[:half]), joined(parts[half:]), range(ROW * len(parts))) if half else parts[0]

        def blended(start: Any, axes: list[tuple[Any, Any]]) -> Any:
            if not axes:
                return joined([builder.load(builder.gep(start, [row]), align=4) for row in numbers])
            (stride, fraction), *others = axes
            low, high = blended(start, others), blended(builder.gep(start, [stride]), others)
            weight = builder.fptrunc(builder.extract_value(fraction, 0), ir.VectorType(ir.FloatType(), LANES))
            weight = picked(weight, weight, np.repeat(range(LANES), ROW).tolist())
            return builder.fadd(low, builder.fmul(weight, builder.fsub(high, low), flags=_FUSED), flags=_FUSED)

        data = context.make_array(table)(context, builder, values[0]).data
        first = builder.bitcast(data, ir.VectorType(ir.FloatType(), ROW).as_pointer())
        first = builder.gep(first, [context.cast(builder, values[2], offset, types.intp)])
        numbers = [builder.zext(row, ir.IntType(64)) for row in cgutils.unpack_tuple(builder, values[1])]
        found = blended(first, list(zip(*(cgutils.unpack_tuple(builder, value) for value in values[3:]), strict=True)))
        columns = (picked(found, found, range(column, ROW * LANES, ROW)) for column in range(ROW))
        return cgutils.pack_array(builder, [builder.fpext(column, _DOUBLES) for column in columns])

    is_table = isinstance(table, types.Array) and (table.dtype, table.layout, table.ndim) == (types.float32, "C", 2)
    return (Pack((ROW,))(table, rows, offset, strides, fractions), emit) if is_table else None
