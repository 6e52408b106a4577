"""The quick way to `compiled.inlined` and `compiled.hook`, by private names of Numba.

Numba would optimise each helper and turn it into machine code, and do so again in every helper above it. Here a helper
stays in LLVM's intermediate form until a kernel takes it in, so all code is optimised once.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.compiler import compile_extra
from numba.core.registry import cpu_target
from numba.core.targetconfig import ConfigStack
from numba.extending import intrinsic


def inlined(function: Callable[..., Any]) -> Any:
    def call(_: Any, *kinds: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return _emit_call(context, builder, _lowered(function, kinds), cgutils.unpack_tuple(builder, values[0]))

        return _lowered(function, kinds).signature.return_type(types.StarArgTuple(kinds)), emit

    call.__name__ = function.__name__  # for Numba's error messages
    helper = intrinsic(call)
    helper.py_func = function
    return helper


def hook(name: str) -> Any:
    def call(_: Any, items: Any, arguments: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            found, passed = cgutils.false_bit, cgutils.unpack_tuple(builder, values[1])
            for kind, item in zip(items, cgutils.unpack_tuple(builder, values[0]), strict=True):
                if method := getattr(kind.instance_class, name, None):
                    helper = _lowered(method, (kind, *arguments))
                    result = _emit_call(context, builder, helper, [item, *passed])
                    if (returned := helper.signature.return_type) != types.none:
                        found = builder.or_(found, context.is_true(builder, returned, result))
            return found

        return types.boolean(items, arguments), emit

    return intrinsic(call)


def _emit_call(context: Any, builder: Any, helper: Any, values: Sequence[Any]) -> Any:
    context.add_linking_libs([helper.library])
    return context.call_internal(builder, helper.fndesc, helper.signature, values)


def _lowered(function: Callable[..., Any], kinds: tuple[Any, ...]) -> Any:
    """A helper for these types of argument, under the options of the kernel that is being compiled."""
    flags = ConfigStack().top().copy()
    flags.forceinline = flags.no_compile = flags.no_cpython_wrapper = True
    return _lowered_with(function, kinds, flags)


@cache
def _lowered_with(function: Callable[..., Any], kinds: tuple[Any, ...], flags: Any) -> Any:
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = target.codegen().create_library(function.__qualname__)
    # Should Numba rename these two steps, they would run again, which only costs time.
    library._optimize_final_module = lambda: None
    library._finalize_final_module = lambda: setattr(library, "_finalized", True)
    return compile_extra(typing, target, function, kinds, None, flags, {}, library)
