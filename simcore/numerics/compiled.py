"""The one way kernels are compiled: lazily, without the GIL, cached where the disk allows."""

import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import overload
from platformdirs import user_cache_path

_config_lock = threading.Lock()
# `contract` allows fused multiply-add and, unlike full fastmath, keeps NaN detectable.
_OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, **_OPTIONS}


class _OptionalCache(FunctionCache):
    """A damaged file or a full disk costs a compilation, and never the run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Numba's own method would first import all that it can compile, which takes a quarter of a second.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def kernel(function: Callable[..., Any], *modules: str, allocates: bool = True) -> Any:
    """Compile a function that Python calls. Its cache follows its own module, and the `modules` of any `hook`.

    A kernel that makes no arrays needs no reference counts, which would otherwise slow its inlined helpers.
    """
    compiled = numba.njit(function, _nrt=allocates, **_OPTIONS)
    with _config_lock:
        users_folder = numba.config.CACHE_DIR
        # Numba watches only the kernel's own file. A folder named after its callees' sources covers the rest.
        digest = _source_digest(function.__module__, *modules)
        numba.config.CACHE_DIR = str(Path(users_folder or _cache_root(), digest))
        with suppress(RuntimeError, OSError):  # nowhere is writable: compile on every run
            compiled._cache = _OptionalCache(function)
        numba.config.CACHE_DIR = users_folder
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper that only kernels call, merged into its caller."""
    return numba.njit(function, **_INLINED)


def hook(name: str) -> Any:
    """A function `(items, arguments)` for kernels, which calls the method `name` of each NamedTuple that has one.

    The tuple of items is unrolled at compile time. The result is true if any of the methods returned true.
    """

    def call(items: tuple, arguments: tuple) -> bool:
        raise TypeError("only kernels can call this")

    @overload(call, jit_options=_INLINED)
    def unrolled(items, arguments):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202 (Numba compares signatures)
        if not len(items):
            return lambda items, arguments: False
        method = _compiled_method(getattr(items[0].instance_class, name, None))
        if method is None:
            return lambda items, arguments: call(items[1:], arguments)
        return lambda items, arguments: bool(method(items[0], *arguments)) | call(items[1:], arguments)

    return call


@cache
def _compiled_method(method: Callable[..., Any] | None) -> Any:
    return method and inlined(method)


@cache
def _cache_root() -> Path:
    package = Path(__file__).parents[1]
    return package / "__pycache__" / "kernels" if os.access(package, os.W_OK) else user_cache_path("simcore")


@cache
def _source_digest(*module_names: str) -> str:
    """Digest of these modules and of every module that they take compiled code from."""
    sources = {*module_names, __name__}
    waiting = list(module_names)
    while waiting:
        for value in list(vars(sys.modules[waiting.pop()]).values()):
            owner = getattr(value, "__module__", None)
            is_compiled = type(value).__module__.startswith("numba")
            if is_compiled and isinstance(owner, str) and owner.startswith("simcore.") and owner not in sources:
                sources.add(owner)
                waiting.append(owner)
    digest = hashlib.sha256()
    for name in sorted(sources):
        digest.update(Path(str(sys.modules[name].__file__)).read_bytes())
    return digest.hexdigest()[:16]
