"""The decorators for compiled loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock

from jikkyo.base.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_njit: Any = numba.njit


def kernel(function: Function) -> Function:
    """Compile on first use, and cache the machine code on disk."""
    return _cached(function)


def vector_kernel(function: Function) -> Function:
    """As `kernel`, but sums may be reordered so that they vectorise. Infinities still work."""
    return _cached(function, "reassoc", "contract", "nsz", "arcp")


def subkernel(function: Function) -> Function:
    """A part of other kernels. It compiles sooner, because Python cannot call it."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, _njit(error_model="numpy", **options)(function))


def _cached(function: Function, *fastmath: str) -> Function:
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = _njit(fastmath=set(fastmath) or False, **options)(function)
    if dispatcher is function:  # NUMBA_DISABLE_JIT
        return function
    cache = dispatcher._cache = KernelCache(function, fastmath)
    compile_ = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        with global_compiler_lock, cache.turn():  # in this order, or threads could deadlock
            return compile_(signature)

    dispatcher.compile = compile_in_turn
    return cast(Function, dispatcher)
