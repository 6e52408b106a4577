"""The one way kernels are compiled: lazily, without the GIL, cached where the disk allows."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.extending import overload

from simcore.numerics.kernel_cache import CacheEntries

try:
    import simcore.numerics.lowering as lowering
except ImportError:  # This Numba lacks a private name. Its public way gives the same kernels in twice the time.
    lowering = None  # type: ignore[assignment]

# `contract` allows fused multiply-add and, unlike full fastmath, keeps NaN detectable.
_OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, **_OPTIONS}


def kernel(function: Callable[..., Any], allocates: bool = True) -> Any:
    """Compile a function that Python calls.

    A kernel that makes no arrays needs no reference counts, which slow both it and its compilation.
    """
    known = dir(getattr(numba.core.cpu, "CPUTargetOptions", None))
    options = _OPTIONS | ({"_nrt": allocates} if "_nrt" in known else {})
    compiled = numba.njit(function, **options)
    with suppress(AttributeError):  # Without Numba's private cache, every process compiles for itself.
        entries = CacheEntries(function, options)
        compiled._cache.load_overload, compiled._cache.save_overload = entries.load, entries.save
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper into each kernel that calls it. Its arguments go by position."""
    return lowering.inlined(function) if lowering else numba.njit(function, **_INLINED)


def hook(name: str) -> Any:
    """A function `(items, arguments)` for kernels, which calls the method `name` of each NamedTuple that has one.

    The tuple of items is unrolled at compile time. The result is true if any of the methods returned true.
    """
    return lowering.hook(name) if lowering else _public_hook(name)


def _public_hook(name: str) -> Any:
    def call(items: tuple, arguments: tuple) -> bool:
        raise TypeError(f"only kernels can call {name}")

    @overload(call, jit_options=_INLINED)
    def unrolled(items, arguments):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202 (Numba compares signatures)
        if not len(items):
            return lambda items, arguments: False
        if (method := getattr(items[0].instance_class, name, None)) is None:
            return lambda items, arguments: call(items[1:], arguments)
        helper = inlined(method)
        return lambda items, arguments: bool(helper(items[0], *arguments)) | call(items[1:], arguments)

    return call
