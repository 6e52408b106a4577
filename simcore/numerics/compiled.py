"""The one way kernels are compiled: lazily, without the GIL, cached where the disk allows."""

import hashlib
import os
import sys
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

_config_lock = threading.Lock()


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    with _config_lock:
        users_folder = numba.config.CACHE_DIR
        # Numba watches only the kernel's own file. A folder named after its callees' sources covers the rest.
        numba.config.CACHE_DIR = str(Path(users_folder or _cache_root(), _source_digest(function.__module__)))
        try:
            return numba.njit(function, cache=True, **_OPTIONS)
        except RuntimeError:  # nowhere is writable: compile on every run
            return numba.njit(function, **_OPTIONS)
        finally:
            numba.config.CACHE_DIR = users_folder


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper that only kernels call, merged into its caller."""
    return numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)


# `contract` allows fused multiply-add and, unlike full fastmath, keeps NaN detectable.
_OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _cache_root() -> Path:
    package = Path(__file__).parents[1]
    return package / "__pycache__" / "kernels" if os.access(package, os.W_OK) else user_cache_path("simcore")


@cache
def _source_digest(module_name: str) -> str:
    """Digest of a module and of every module that it takes compiled code from."""
    found = {module_name, __name__}
    waiting = [module_name]
    while waiting:
        for value in list(vars(sys.modules[waiting.pop()]).values()):
            owner = getattr(value, "__module__", None)
            is_compiled = type(value).__module__.startswith("numba")
            if is_compiled and isinstance(owner, str) and owner.startswith("simcore.") and owner not in found:
                found.add(owner)
                waiting.append(owner)
    digest = hashlib.sha256()
    for name in sorted(found):
        digest.update(Path(str(sys.modules[name].__file__)).read_bytes())
    return digest.hexdigest()[:16]
